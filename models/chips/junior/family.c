/* The bqJUNIOR family, as the simulator sees it. */
#include "models/chips/junior/junior.h"

_Static_assert(sizeof(struct junior) <= sizeof(union any_chip), "union any_chip needs more room");

static const struct design_rules design = {
    .choices = {{"SEDV1", 0, UINT8_MAX, 16, .not_below = "SEDVF"},
                {"DCOMP.DCGN", 0, 63, 8},
                {"DCOMP.DCOFF", 0, 3, 1},
                {"TCOMP.TCGN", 0, 15, 4},
                {"TCOMP.TOFF", 0, 15, 4}},
    .load_limit = "Max Load Current",
    .load_margin = 1,
};

const struct chip_family junior_family = {
    .name = "bqJUNIOR",
    .ops = &junior_ops,
    .state = &junior_fields,
    .programming = {PROGRAM_EEPROM, .write_ms = 50, .pulse_v = 21},
    .stores_by_address = true,
    .first_valid_soc_pct = 100, /* it awaits a full charge */
    .routine_flags = JUNIOR_CALIP | JUNIOR_NOACT,
    .design = &design,
    .starter.cell = "",
    .starter.chip =
        "  config:                     # the EEPROM; what is left out suits the cell\n"
        "    Design Capacity: 1200 mAh # too high on purpose, so there is something to learn\n"
        "    EDVF: 3.0 V\n",
    .starter.polled = "VOLT, RSOC, FLAGS",
    .starter.steps = "  # Charge until the gauge sees the current taper off.\n"
                     "  - charge: {current: 0.5 C, voltage: 4.2 V, until: FLAGS.IMIN}\n"
                     "  - expect: RSOC == 100 %\n"
                     "  - rest: 30 min\n"
                     "\n"
                     "  # A discharge from full to the EDV1 threshold teaches it the capacity.\n"
                     "  - discharge: {current: 400 mA, until: FLAGS.EDV1}\n"
                     "  - read: {register: LMD, as: learned}\n"
                     "  - expect: not FLAGS.CI\n"
                     "  - expect: abs(LMD - cell.capacity) < 80 mAh\n",
};
