#include "models/analog/adc.h"

#include <math.h>

void adc_init(struct adc *adc, const struct adc_spec *spec, enum tolerance tolerance,
              struct random *random)
{
    adc->codes_per_unit = (1 + spread_draw(&spec->gain, tolerance, random)) / spec->step;
    adc->offset_codes = spread_draw(&spec->offset, tolerance, random) / spec->step;
    adc->largest_code = round(spec->full_scale / spec->step);
    adc->conversion_ns = spec->conversion_ns;
    adc->noise = noise_of(spec->noise_steps, tolerance, random, 0);
}
