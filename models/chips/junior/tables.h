/* The table rows that all bqJUNIOR parts share; `count` is the part's unit of current, in volts. */
#pragma once

#include "models/bus/timing.h"
#include "models/chips/catalog.h"
#include "models/chips/junior/junior.h"

extern const struct chip_bit junior_dmfsd_bits[], junior_dcomp_bits[], junior_tcomp_bits[];
extern const char *const junior_mode_names[JUNIOR_POWER_MODE_COUNT];

// clang-format off
#define JUNIOR_CURRENT(volts) {DIMENSION_CURRENT, (volts), 0, SCALE_PER_SENSE_OHM}
#define JUNIOR_CHARGE(volt_hours) {DIMENSION_CHARGE, (volt_hours), 0, SCALE_PER_SENSE_OHM}
#define JUNIOR_MINUTES {DIMENSION_TIME, 60, 0, SCALE_LINEAR}
#define JUNIOR_PERCENT {DIMENSION_PERCENT, 1, 0, SCALE_LINEAR}
#define JUNIOR_VOLTS(unit) {DIMENSION_VOLTAGE, (unit), 0, SCALE_LINEAR}
#define JUNIOR_EDV \
    {DIMENSION_VOLTAGE, JUNIOR_EDV_STEP_MV * 1e-3, JUNIOR_EDV_BASE_MV * 1e-3, SCALE_LINEAR}

#define JUNIOR_MODE_BITS \
    {"GPIEN", 7, 1, "GPIO is an input"}, \
    {"GPSTAT", 6, 1, "GPIO's level; as an output, 0 pulls it low"}, \
    {"WRTNAC", 5, 1, "Command: copy AR to NAC"}, \
    {"DONE", 4, 1, "Command: the battery is full"}, \
    {"PRST", 3, 1, "Command: reset, but keep what was learned"}, \
    {"POR", 2, 1, "A power-on reset has happened"}, \
    {"FRST", 1, 1, "Command: reset everything"}, \
    {"SHIP", 0, 1, "Command: enter ship mode once the bus is low (HDQ parts only)"}

#define JUNIOR_HIGH_FLAG_BITS \
    {"CHGS", 7, 1, "Charging"}, \
    {"NOACT", 6, 1, "The current is under the magnitude filter"}, \
    {"IMIN", 5, 1, "The charge current has tapered"}, \
    {"CI", 4, 1, "Capacity inaccurate: LMD needs a learning cycle"}

#define JUNIOR_LOW_FLAG_BITS \
    {"VDQ", 2, 1, "This discharge qualifies for learning"}, \
    {"EDV1", 1, 1, "First end-of-discharge voltage: 6.25 % is left"}, \
    {"EDVF", 0, 1, "Final end-of-discharge voltage: empty"}

#define JUNIOR_HIGH_PKCFG_BITS \
    {"GPIEN", 7, 1, "GPIO is an input after a reset"}, \
    {"QV1", 6, 1, "Adds 96 mV to the 3968 mV that a taper needs"}, \
    {"QV0", 5, 1, "Adds 48 mV to the 3968 mV that a taper needs"}

#define JUNIOR_LOW_PKCFG_BITS \
    {"DCFIX", 1, 1, "Use 0x42 in place of DCOMP"}, \
    {"TCFIX", 0, 1, "Use 0x7C in place of TCOMP"}

/* `what` names the enum junior_address whose value it shows. Only read-only registers can move. */
#define JUNIOR_REGISTER_AT(at, id, title, kind, what, ...) \
    {.address = (at), .name = (id), .long_name = (title), .type = (kind), .use = JUNIOR_##what, \
     __VA_ARGS__}
#define JUNIOR_REGISTER(id, title, kind, ...) \
    JUNIOR_REGISTER_AT(JUNIOR_##id, #id, title, kind, id, __VA_ARGS__)

#define JUNIOR_RAM_REGISTERS(count, mode_bits, flag_bits) \
    JUNIOR_REGISTER(CTRL, "Device Control", TYPE_H1, .access = ACCESS_READ_WRITE), \
    JUNIOR_REGISTER(MODE, "Device Mode", TYPE_H1, .access = ACCESS_READ_WRITE, \
                    .bits = (mode_bits)), \
    JUNIOR_REGISTER(AR, "At-Rate", TYPE_U2, .scale = JUNIOR_CURRENT(count), \
                    .access = ACCESS_READ_WRITE), \
    JUNIOR_REGISTER(ARTTE, "At-Rate Time-to-Empty", TYPE_U2, .scale = JUNIOR_MINUTES), \
    JUNIOR_REGISTER(TEMP, "Reported Temperature", TYPE_U2, .role = ROLE_TEMPERATURE, \
                    .scale = {DIMENSION_TEMPERATURE, 0.25, -ZERO_CELSIUS_K, SCALE_LINEAR}), \
    JUNIOR_REGISTER(VOLT, "Reported Voltage", TYPE_U2, .scale = JUNIOR_VOLTS(1e-3), \
                    .role = ROLE_VOLTAGE), \
    JUNIOR_REGISTER(FLAGS, "Status Flags", TYPE_H1, .bits = (flag_bits), .role = ROLE_FLAGS), \
    JUNIOR_REGISTER(RSOC, "Relative State-of-Charge", TYPE_U1, .scale = JUNIOR_PERCENT, \
                    .role = ROLE_STATE_OF_CHARGE), \
    JUNIOR_REGISTER(NAC, "Nominal Available Capacity", TYPE_U2, .scale = JUNIOR_CHARGE(count), \
                    .role = ROLE_REMAINING_CAPACITY)

#define JUNIOR_CAPACITY_REGISTERS(count) \
    JUNIOR_REGISTER(CACD, "Discharge Compensated NAC", TYPE_U2, .scale = JUNIOR_CHARGE(count)), \
    JUNIOR_REGISTER(CACT, "Temperature Compensated CACD", TYPE_U2, \
                    .scale = JUNIOR_CHARGE(count)), \
    JUNIOR_REGISTER(LMD, "Last Measured Discharge", TYPE_U2, .scale = JUNIOR_CHARGE(count), \
                    .role = ROLE_FULL_CAPACITY)

/* Each EEPROM byte is both a register and a parameter, so `row` is one of these two. */
#define JUNIOR_BYTE_REGISTER(id, title, at, kind, ...) \
    {.name = (id), .long_name = (title), .address = (at), .type = (kind), \
     .access = ACCESS_READ_WRITE, __VA_ARGS__}
#define JUNIOR_BYTE_PARAMETER(id, title, at, kind, ...) \
    {.name = (id), .long_name = (title), .offset = (at), .type = (kind), .initial = NAN, \
     __VA_ARGS__}

#define JUNIOR_ENABLE_REGISTER \
    JUNIOR_REGISTER(EE_EN, "EEPROM Program Enable", TYPE_H1, .access = ACCESS_READ_WRITE)

#define JUNIOR_FIRST_BYTES(row, count) \
    row("ILMD", "Initial Last Measured Discharge", JUNIOR_ILMD, TYPE_U1, \
        .scale = JUNIOR_CHARGE(JUNIOR_COUNTS_PER_ILMD * (count))), \
    row("SEDVF", "Scaled EDVF Threshold", JUNIOR_SEDVF, TYPE_U1, .scale = JUNIOR_EDV), \
    row("SEDV1", "Scaled EDV1 Threshold", JUNIOR_SEDV1, TYPE_U1, .scale = JUNIOR_EDV), \
    row("ISLC", "Initial Standby Load Current", JUNIOR_ISLC, TYPE_U1, \
        .scale = JUNIOR_CURRENT(JUNIOR_COUNTS_PER_ISLC * (count))), \
    row("DMFSD", "Digital Magnitude Filter and Self-Discharge", JUNIOR_DMFSD, TYPE_H1, \
        .bits = junior_dmfsd_bits)

#define JUNIOR_LAST_BYTES(row) \
    row("DCOMP", "Discharge Rate Compensation Constants", JUNIOR_DCOMP, TYPE_H1, \
        .bits = junior_dcomp_bits), \
    row("TCOMP", "Temperature Compensation Constants", JUNIOR_TCOMP, TYPE_H1, \
        .bits = junior_tcomp_bits)

#define JUNIOR_DESIGN_VALUE(id, at, ...) \
    JUNIOR_BYTE_PARAMETER(id, NULL, at, TYPE_U1, .needs_unit = true, __VA_ARGS__)

#define JUNIOR_DESIGN_VALUES(count, taper_mask, filter_step_v, self_discharge) \
    JUNIOR_DESIGN_VALUE("Design Capacity", JUNIOR_ILMD, .role = PARAMETER_DESIGN_CAPACITY, \
                        .scale = JUNIOR_CHARGE(JUNIOR_COUNTS_PER_ILMD * (count))), \
    JUNIOR_DESIGN_VALUE("EDVF", JUNIOR_SEDVF, .scale = JUNIOR_EDV, \
                        .role = PARAMETER_EMPTY_VOLTAGE), \
    JUNIOR_DESIGN_VALUE("EDV1", JUNIOR_SEDV1, .scale = JUNIOR_EDV, .role = PARAMETER_LOW_VOLTAGE), \
    JUNIOR_DESIGN_VALUE("Standby Current", JUNIOR_ISLC, \
                        .scale = JUNIOR_CURRENT(JUNIOR_COUNTS_PER_ISLC * (count))), \
    JUNIOR_DESIGN_VALUE("DMF", JUNIOR_DMFSD, .mask = 0xF0, .scale = JUNIOR_VOLTS(filter_step_v)), \
    JUNIOR_DESIGN_VALUE("Self Discharge", JUNIOR_DMFSD, .mask = 0x0F, \
        .scale = {DIMENSION_PERCENT_PER_DAY, (self_discharge), 0, SCALE_RECIPROCAL}), \
    JUNIOR_DESIGN_VALUE("Taper Current", JUNIOR_TAPER, .mask = (taper_mask), \
                        .role = PARAMETER_TAPER_CURRENT, \
                        .scale = JUNIOR_CURRENT(JUNIOR_COUNTS_PER_TAPER * (count)))

/* With half a step of rounding, the sensor stays within 3 K. */
#define JUNIOR_TEMPERATURE_SENSOR {.step = 0.25, .full_scale = 512, .offset = {0.1, -2.85, 2.85}}
// clang-format on
