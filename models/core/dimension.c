#include "models/core/dimension.h"

double scale_to_quantity(const struct scale *scale, double raw, double sense_ohm)
{
    if (scale->dimension == DIMENSION_NONE)
        return raw;
    if (scale->law == SCALE_RECIPROCAL)
        return raw == 0 ? 0 : scale->unit / raw;
    if (scale->law == SCALE_PER_SENSE_OHM)
        return raw * scale->unit / sense_ohm;
    return raw * scale->unit + scale->offset;
}

double scale_to_raw(const struct scale *scale, double quantity, double sense_ohm)
{
    if (scale->dimension == DIMENSION_NONE)
        return quantity;
    if (scale->law == SCALE_RECIPROCAL)
        return quantity == 0 ? 0 : scale->unit / quantity;
    if (scale->law == SCALE_PER_SENSE_OHM)
        return quantity * sense_ohm / scale->unit;
    return (quantity - scale->offset) / scale->unit;
}
