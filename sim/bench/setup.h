/* Everything that a bench is built from. */
#pragma once

#include "models/bus/bus.h"
#include "models/cell/pack.h"
#include "models/chips/chip.h"

struct setting {
    const struct parameter *parameter;
    double raw;
    const struct chip_bit *bit; /* not NULL: `raw` is the value of only this field */
};

/* The parameter's raw value after the setting, given the one before. */
static inline double setting_applied(const struct setting *setting, double old_raw)
{
    if (!setting->bit)
        return setting->raw;
    int64_t old = (int64_t)old_raw;
    int64_t change = (int64_t)setting->raw - chip_bit_value(setting->bit, old);
    return (double)(old + change * (INT64_C(1) << setting->bit->shift));
}

struct bench_setup {
    double ambient_c;
    struct pack_setup pack;
    const struct part *part;
    struct chip_setup chip;         /* its seed is the run's */
    const struct setting *settings; /* applied in order, after the preset */
    size_t setting_count;
    struct bus_config bus;
};
