/*
 * bq27542-G1: a pack-side Impedance Track gauge with authentication, on I2C or HDQ. Its layout is
 * that of the bq27546-G1's manual, but where its own datasheet or a real block differs.
 *
 * Pins: REGIN, BAT, SRP and SRN, TS, SCL and SDA, HDQ (on I2C, the interrupt), SE.
 *
 * Known inaccuracies: its checksums are not TI's; ROM mode is on I2C only; the thermistor's curve
 * is always the 103AT's.
 */
#include "models/chips/impedance_track/parts/bq27542_tables.h"

#define FLASH_OK_EVIDENCE ASSUMED /* its siblings' default */

static const struct parameter parameters[] = {
#include "models/chips/impedance_track/parts/bq27542_parameters.inc"
    QUANTITY(80, 90, "Ra Max Delta", I2, 43, gauging.ra_max_delta_ohm, MOHM),
    QUIT_RELAX_PARAMETER,
    QUANTITY(81, 10, "Max IR Correct", I2, 400, gauging.max_ir_correct_v, MV, OBSERVED),
    CC_PARAMETERS(0.9536, 1119000, 1432, 88, 34),
};

static const struct it_variant variant = {
    BQ27542_VARIANT(0),
    .power_on_v = USUAL_POWER_ON_V,
    .least_write_v = 2.7,
    .cc_offset = 1432,
    .board_offset = 88,
    .fullsleep_waking_ns = 4 * NS_PER_MS,
    .supply_a = {[IT_NORMAL] = 131e-6,
                 [IT_SLEEP] = 60e-6,
                 [IT_FULLSLEEP] = 21e-6,
                 [IT_HIBERNATE] = 6e-6,
                 [IT_CALIBRATION] = 131e-6,
                 [IT_ROM] = 131e-6},
};

static const struct hdq_timing hdq = {BQ27542_HDQ, .turnaround_ns = 210 * NS_PER_US};

const struct part bq27542_part = {
    .name = "bq27542-g1",
    .summary = "Pack-side Impedance Track gauge with SHA-1 authentication, on I2C or HDQ",
    BQ27542_PART,
    .variant = &variant,
    PART_PARAMETERS(parameters),
    .former = &bq27542_former_layout,
    .pin_count = PIN_CE,
    .mode_count = COUNT_OF(bq27542_modes) - 1,
    .protocol = &bq27542_protocol,
    .hdq = &hdq,
    .identity = {0x0542, 0x0201, 0x0060},
    .sense_ohm = GAIN_OHM / 0.9536,
};
