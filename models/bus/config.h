/* The board's side of the bus: its wiring and the timing of the host's master. */
#pragma once

#include "models/bus/port.h"

struct hdq_pulses {
    int64_t one_ns, zero_ns; /* how long the host holds the line low */
    int64_t bit_ns;          /* from one bit's falling edge to the next */
    int64_t break_ns, recovery_ns;
};

struct bus_config {
    enum bus_kind kind;
    double speed_hz;          /* I2C */
    int64_t gap_ns;           /* the master's pause between two transfers */
    int64_t stretch_limit_ns; /* I2C: the master gives up on a clock held low for longer */
    double pullup_ohm;        /* INFINITY: off */
    double pullup_v;
    double capacitance_f; /* of each line */
    struct hdq_pulses hdq;
};

/* Settings that suit a part. Only the table of that kind is read; the other may be NULL. */
struct bus_config bus_default_config(enum bus_kind kind, const struct i2c_timing *i2c,
                                     const struct hdq_timing *hdq);
