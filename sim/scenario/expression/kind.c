#include "sim/base/units/units.h"
#include "sim/scenario/expression/syntax_tree.h"

struct value_kind kind_of_form(enum form form)
{
    return (struct value_kind){.form = form, .unit = 1, .multiplier = 1};
}

struct value_kind kind_of_dimension(enum dimension dimension)
{
    struct value_kind kind = kind_of_form(dimension ? FORM_QUANTITY : FORM_NUMBER);
    kind.powers = unit_of(dimension).powers;
    kind.temp_kind = dimension == DIMENSION_TEMPERATURE        ? TEMP_ABSOLUTE
                     : dimension == DIMENSION_TEMPERATURE_STEP ? TEMP_DIFFERENCE
                                                               : TEMP_EITHER;
    return kind;
}

struct value_kind kind_of_scale(const struct scale *scale, double sense_ohm)
{
    struct value_kind kind = kind_of_dimension(scale->dimension);
    if (scale->dimension == DIMENSION_NONE) {
        kind.is_flag = true;
        return kind;
    }
    double base = unit_of(scale->dimension).factor;
    kind.form = FORM_RAW;
    kind.unit = scale->unit * base / (scale->law == SCALE_PER_SENSE_OHM ? sense_ohm : 1);
    kind.offset = scale->law == SCALE_LINEAR ? scale->offset * base : 0;
    kind.reciprocal = scale->law == SCALE_RECIPROCAL;
    return kind;
}

struct value_kind kind_of_register(const struct chip_register *reg, double sense_ohm)
{
    struct value_kind kind = kind_of_scale(&reg->scale, sense_ohm);
    kind.reg = reg;
    return kind;
}

enum dimension kind_dimension(const struct value_kind *kind)
{
    enum dimension dimension = powers_dimension(kind->powers);
    return dimension == DIMENSION_TEMPERATURE && kind->temp_kind == TEMP_DIFFERENCE
               ? DIMENSION_TEMPERATURE_STEP
               : dimension;
}

double kind_shown_unit(const struct value_kind *kind)
{
    enum dimension dimension = kind_dimension(kind);
    return kind->form == FORM_QUANTITY && dimension != DIMENSION_COUNT ? unit_of(dimension).factor
                                                                       : 1;
}

const char *kind_name(const struct value_kind *kind)
{
    if (kind->form == FORM_BOOLEAN)
        return "a condition";
    if (kind->form == FORM_MODE)
        return "a mode";
    if (kind->form == FORM_TRANSACTION)
        return "a transaction";
    if (kind->is_c_rate)
        return "a C-rate";
    enum dimension dimension = kind_dimension(kind);
    return dimension == DIMENSION_COUNT ? "a quantity of another kind"
                                        : units_dimension_name(dimension);
}
