#include "models/bus/config.h"

#include "models/core/nanoseconds.h"

#define STANDARD_MODE_HZ 100e3
#define HDQ_MARGIN_NS (10 * NS_PER_US)

struct bus_config bus_default_config(enum bus_kind kind, const struct i2c_timing *i2c,
                                     const struct hdq_timing *hdq)
{
    struct bus_config config = {
        .kind = kind,
        .speed_hz = STANDARD_MODE_HZ,
        .stretch_limit_ns = NS_PER_S,
        .pullup_ohm = 4700,
        .pullup_v = 3.3,
        .capacitance_f = 30e-12,
    };
    if (kind == BUS_I2C) {
        config.speed_hz = fmin(STANDARD_MODE_HZ, i2c->max_clock_hz);
        config.gap_ns = i2c->bus_free_ns;
        return config;
    }
    config.hdq = (struct hdq_pulses){
        .one_ns = window_middle_ns(hdq->host_one),
        .zero_ns = window_middle_ns(hdq->host_zero),
        .bit_ns = max_ns(hdq->host_bit_ns + HDQ_MARGIN_NS, hdq->turnaround_ns),
        .break_ns = hdq->break_ns + HDQ_MARGIN_NS,
        .recovery_ns = hdq->recovery_ns + HDQ_MARGIN_NS,
    };
    /* A line that has been low for long gave a break, so a transfer must leave time to recover. */
    config.gap_ns = config.hdq.recovery_ns;
    return config;
}
