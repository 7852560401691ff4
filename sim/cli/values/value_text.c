#include "sim/cli/values/value_text.h"

#include "sim/base/units/units.h"
#include "sim/scenario/reader/gg_export.h"

struct value_text value_text(const struct parameter *parameter, const uint8_t *bytes,
                             double sense_ohm)
{
    struct value_text value;
    struct buffer text = BUFFER_OVER(value.text);
    double raw = parameter_decode(parameter, bytes);
    const struct scale *scale = parameter->shown.dimension ? &parameter->shown : &parameter->scale;
    int digits = parameter->type == TYPE_F4 ? 7 : 5;
    if (parameter->text_size)
        buffer_add(&text, "\"%.*s\"",
                   bytes[0] < parameter->text_size ? bytes[0] : parameter->text_size,
                   (const char *)bytes + 1);
    else if (parameter_is_hex(parameter))
        buffer_add(&text, "0x%0*X", 2 * (int)value_type_size(parameter->type), (unsigned)raw);
    else if (!scale->dimension || (scale->law == SCALE_PER_SENSE_OHM && sense_ohm == 0))
        units_format_number(&text, raw, digits);
    else
        units_format_digits(&text, scale_to_quantity(scale, raw, sense_ohm), scale->dimension,
                            digits);
    make_printable(value.text);
    return value;
}

struct value_text value_bytes_text(const struct parameter *parameter, const uint8_t *bytes)
{
    struct value_text value;
    struct buffer text = BUFFER_OVER(value.text);
    for (unsigned i = 0; i < parameter_size(parameter); i++)
        buffer_add(&text, "%s%02X", i ? " " : "", bytes[i]);
    return value;
}
