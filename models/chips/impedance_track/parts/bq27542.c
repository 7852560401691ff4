/*
 * bq27542-G1: a pack-side Impedance Track gauge with authentication, on I2C or HDQ. Its layout is
 * the bq27742's.
 *
 * Pins: REGIN, BAT, SRP and SRN, TS, SCL and SDA, HDQ (on I2C, the interrupt), SE.
 *
 * Known inaccuracies: its checksums are not TI's; ROM mode is on I2C only; asleep, it answers HDQ
 * at once; the thermistor's curve is always the 103AT's.
 */
#include "models/chips/impedance_track/parts/bq27542_tables.h"

static const struct hdq_timing hdq = {
    .pins = IT_PORT_PINS,
    HDQ_USUAL_TIMING(950),
    /* Inferred: hosts that read this family's packs listen from about 0.39 ms to 0.45 ms. */
    .typical_response_ns = 410 * NS_PER_US,
    .typical_bit_ns = 205 * NS_PER_US,
    .max_rise_ns = 950,
    .turnaround_ns = 210 * NS_PER_US,
};

const struct part bq27542_part = {
    .name = "bq27542-g1",
    .summary = "Pack-side Impedance Track gauge with SHA-1 authentication, on I2C or HDQ",
    .notes = "bq27542-notes.md",
    IT_FAMILY,
    .variant = &bq27542_variant,
    PART_REGISTERS(bq27542_registers),
    PART_SUBCOMMANDS(bq27542_subcommands),
    PART_SUBCLASSES(bq27542_subclasses),
    PART_PARAMETERS(bq27542_parameters),
    PART_MODES(bq27542_modes),
    PART_PINS(bq27542_pins),
    .protocol = &bq27542_protocol,
    .i2c = &it_fast_i2c,
    .hdq = &hdq,
    .chemistry = "lco-4v35",
    .chem_id = 0x0354,
    .identity = {0x0542, 0x0201, 0x0060},
    .board_inputs = BOARD_THERMISTOR,
    .sense_ohm = GAIN_OHM / 0.9536,
};
