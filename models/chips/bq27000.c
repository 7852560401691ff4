/* bq27000: the bqJUNIOR with a delta-sigma coulomb counter, on HDQ. */
#include "models/chips/catalog.h"
#include "models/chips/junior/bq27x00.h"

static const struct hdq_timing hdq = {
    .pins = BQ27X00_PORT_PINS,
    .break_ns = 190 * NS_PER_US,
    .recovery_ns = 40 * NS_PER_US,
    .host_bit_ns = 190 * NS_PER_US,
    .host_one = {500, 50 * NS_PER_US},
    .host_zero = {86 * NS_PER_US, 145 * NS_PER_US},
    .response = {190 * NS_PER_US, 320 * NS_PER_US},
    .chip_bit = {190 * NS_PER_US, 250 * NS_PER_US},
    .chip_one = {32 * NS_PER_US, 50 * NS_PER_US},
    .chip_zero = {80 * NS_PER_US, 145 * NS_PER_US},
};

const struct part bq27000_part = {
    .name = "bq27000",
    .summary = "bqJUNIOR coulomb counter with time and energy predictions, on HDQ",
    .hdq = &hdq,
    BQ27X00_PART,
};
