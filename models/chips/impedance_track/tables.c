#include "models/chips/impedance_track/tables.h"

const struct i2c_timing it_standard_i2c = {
    .pins = IT_PORT_PINS,
    I2C_STANDARD_MODE,
    .min_clock_hz = 10e3,
    .timeout_ns = 19250 * NS_PER_MS,
};

const struct i2c_timing it_fast_i2c = {
    .pins = IT_PORT_PINS,
    I2C_FAST_MODE,
    .bus_free_ns = 66 * NS_PER_US,
    .timeout_ns = 2 * NS_PER_S,
};
