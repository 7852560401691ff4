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

/* No converter keeps up its power all the way down: below 1 V, its current stops rising. */
static inline double load_power_a(double power_w, double voltage_v)
{
    return voltage_v > 1 ? power_w / voltage_v : power_w;
}

/* Even a dead short has the resistance of its wires. */
static inline double load_siemens(double resistance_ohm)
{
    const double least_ohm = 1e-4;
    return 1 / (resistance_ohm > least_ohm ? resistance_ohm : least_ohm);
}
