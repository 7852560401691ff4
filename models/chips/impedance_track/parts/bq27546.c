/*
 * bq27546-G1: the bq27542-G1 in a smaller package, with a chip enable.
 *
 * Pins: the bq27542-G1's, and CE.
 *
 * Known inaccuracies: the bq27542-G1's. No block of a real one has been compared.
 */
#include "models/chips/impedance_track/parts/bq27542_tables.h"

#define FLASH_OK_EVIDENCE DOCUMENTED

static const struct parameter parameters[] = {
#include "models/chips/impedance_track/parts/bq27542_parameters.inc"
    QUANTITY(80, 90, "Ra Max Delta", I2, 54, gauging.ra_max_delta_ohm, MOHM),
    QUANTITY(81, 9, "Max IR Correct", I2, 400, gauging.max_ir_correct_v, MV),
    CC_PARAMETERS(0.47095, 559500, -1200, 0, 17),
};

static const struct it_variant variant = {
    BQ27542_VARIANT(7),
    .power_on_v = {2.15, 2.05, 2.20},
    .least_write_v = 2.8,
    .least_terminate_v = 2.8,
    .cc_offset = -1200,
    .fullsleep_waking_ns = 7 * NS_PER_MS,
    .supply_a = {[IT_NORMAL] = 118e-6,
                 [IT_SLEEP] = 62e-6,
                 [IT_FULLSLEEP] = 23e-6,
                 [IT_HIBERNATE] = 8e-6,
                 [IT_CALIBRATION] = 118e-6,
                 [IT_ROM] = 118e-6},
};

static const struct hdq_timing hdq = {BQ27542_HDQ};

const struct part bq27546_part = {
    .name = "bq27546-g1",
    .summary = "The bq27542-G1 in a smaller package, with a chip enable, on I2C or HDQ",
    BQ27542_PART,
    .variant = &variant,
    PART_PARAMETERS(parameters),
    .pin_count = COUNT_OF(bq27542_pins),
    .mode_count = COUNT_OF(bq27542_modes),
    .protocol = &bq27546_protocol,
    .hdq = &hdq,
    .identity = {0x0546, 0x0200, 0x0060},
    .sense_ohm = GAIN_OHM / 0.47095,
};
