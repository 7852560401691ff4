/* The converter for voltage and for the die's temperature sensor: one struct for each channel. */
#pragma once

#include "models/analog/noise.h"
#include "models/core/numbers.h"
#include "models/core/waveform.h"

/* In the channel's unit: volts, or kelvins. */
struct adc_spec {
    double step;
    double full_scale;
    struct spread offset;  /* what the chip's own correction leaves */
    struct spread gain;    /* as a fraction */
    int64_t conversion_ns; /* the input is averaged for this long */
    double noise_steps;    /* its peak, in adc_convert */
};

struct adc {
    double codes_per_unit, offset_codes, largest_code;
    int64_t conversion_ns;
    struct noise noise;
};

void adc_init(struct adc *adc, const struct adc_spec *spec, enum tolerance tolerance,
              struct random *random);

/* The nearest code, in steps. */
static inline int32_t adc_code(const struct adc *adc, double input)
{
    double codes = input * adc->codes_per_unit + adc->offset_codes;
    return (int32_t)clamp(codes + 0.5, 0, adc->largest_code);
}

/* The result of a conversion that ends at now_ns. */
static inline int32_t adc_convert(const struct adc *adc, const struct waveform *input_v,
                                  int64_t now_ns)
{
    double mean_v = input_v->period_ns ? waveform_mean(input_v, now_ns - adc->conversion_ns, now_ns)
                                       : input_v->level;
    double codes = mean_v * adc->codes_per_unit + adc->offset_codes + noise_at(&adc->noise, now_ns);
    return (int32_t)clamp(codes + 0.5, 0, adc->largest_code);
}

/* The die dissipates well under a milliwatt, so it is as warm as what it touches. */
static inline int32_t adc_die_temperature(const struct adc *adc, double temp_c)
{
    return adc_code(adc, temp_c + ZERO_CELSIUS_K);
}
