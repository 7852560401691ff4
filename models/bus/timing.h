/* The limits that several parts share, as fields of struct i2c_timing and struct hdq_timing. */
#pragma once

#include "models/bus/port.h"
#include "models/core/nanoseconds.h"

// clang-format off
#define I2C_STANDARD_MODE \
    .max_clock_hz = 100e3, .max_rise_ns = 1000, .high_ns = 4000, .low_ns = 4700, \
    .start_setup_ns = 4700, .start_hold_ns = 4000, .stop_setup_ns = 4000, \
    .data_setup_ns = 250, .bus_free_ns = 4700

/* All but the bus-free time, which gauges lengthen. */
#define I2C_FAST_MODE \
    .max_clock_hz = 400e3, .max_rise_ns = 300, .high_ns = 600, .low_ns = 1300, \
    .start_setup_ns = 600, .start_hold_ns = 600, .stop_setup_ns = 600, .data_setup_ns = 100

/* What every HDQ part asks for. */
#define HDQ_FRAMING \
    .break_ns = 190 * NS_PER_US, .recovery_ns = 40 * NS_PER_US, .host_bit_ns = 190 * NS_PER_US, \
    .chip_one = {32 * NS_PER_US, 50 * NS_PER_US}, .chip_zero = {80 * NS_PER_US, 145 * NS_PER_US}

/* With the pulses that all but the earliest accept. */
#define HDQ_USUAL_TIMING(longest_response_us) \
    HDQ_FRAMING, \
    .host_one = {500, 50 * NS_PER_US}, .host_zero = {86 * NS_PER_US, 145 * NS_PER_US}, \
    .chip_bit = {190 * NS_PER_US, 250 * NS_PER_US}, \
    .response = {190 * NS_PER_US, (longest_response_us) * NS_PER_US}
// clang-format on
