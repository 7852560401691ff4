/* What is connected to the pack's terminals. Current and power are positive when charging. */
#pragma once

#include <stdint.h>

enum load_kind {
    LOAD_NONE,
    LOAD_CURRENT,    /* current_a */
    LOAD_POWER,      /* power_w */
    LOAD_RESISTANCE, /* resistance_ohm */
    LOAD_PULSE,      /* pulse_a for width_ns of each period_ns, else current_a; pulse first */
    LOAD_CHARGER,    /* current_a or, if that is 0, power_w, until voltage_v limits it */
    LOAD_HOLD        /* voltage_v, by charging or discharging */
};

struct load {
    enum load_kind kind;
    double current_a;
    double power_w;
    double resistance_ohm;
    double voltage_v;
    double pulse_a;
    int64_t width_ns, period_ns;
};
