/* Everything that a bench is built from. */
#pragma once

#include "models/bus/bus.h"
#include "models/cell/pack.h"
#include "models/chips/chip.h"
#include "sim/bench/wiring/devices.h"
#include "sim/bench/wiring/setting.h"

struct bench_setup {
    double ambient_c;
    struct pack_setup pack;
    const struct part *part;
    struct chip_setup chip;         /* its seed is the run's */
    const struct setting *settings; /* applied in order, after the preset */
    size_t setting_count;
    struct bus_config bus;
    const struct devices *devices; /* may be NULL */
};
