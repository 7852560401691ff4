/* bq27200: the bqJUNIOR with a delta-sigma coulomb counter, on I2C. It has no ship mode. */
#include "models/chips/catalog.h"
#include "models/chips/junior/bq27x00.h"

static const struct i2c_timing i2c = {
    .pins = BQ27X00_PORT_PINS,
    .max_clock_hz = 100e3,
    .max_rise_ns = 1000,
    .high_ns = 4000,
    .low_ns = 4700,
    .start_setup_ns = 4700,
    .start_hold_ns = 4000,
    .stop_setup_ns = 4000,
    .data_setup_ns = 250,
    .data_hold_ns = 300,
    .bus_free_ns = 4700,
    .timeout_ns = 18 * NS_PER_S,
};

const struct part bq27200_part = {
    .name = "bq27200",
    .summary = "bqJUNIOR coulomb counter with time and energy predictions, on I2C",
    .i2c = &i2c,
    BQ27X00_PART,
};
