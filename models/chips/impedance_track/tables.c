#include "models/chips/impedance_track/tables.h"

const struct i2c_timing it_fast_i2c = {
    .pins = IT_PORT_PINS,
    .max_clock_hz = 400e3,
    .max_rise_ns = 300,
    .high_ns = 600,
    .low_ns = 1300,
    .start_setup_ns = 600,
    .start_hold_ns = 600,
    .stop_setup_ns = 600,
    .data_setup_ns = 100,
    .bus_free_ns = 66 * NS_PER_US,
    .timeout_ns = 2 * NS_PER_S,
};
