#include "models/chips/junior/tables.h"

const struct chip_bit junior_dmfsd_bits[] = {
    {"DMF", 4, 4, "Magnitude filter threshold; 0 turns it off"},
    {"SD", 0, 4, "Time between self-discharge steps; 0 turns them off"},
    {0},
};

const struct chip_bit junior_dcomp_bits[] = {
    {"DCGN", 2, 6, "Capacity lost, in 1/256 h times the current over the threshold"},
    {"DCOFF", 0, 2, "Threshold: 0, C/2, C/4 or C/8"},
    {0},
};

const struct chip_bit junior_tcomp_bits[] = {
    {"TCGN", 4, 4, "Capacity lost, in 1/1024 of the design capacity per degree under TOFF"},
    {"TOFF", 0, 4, "Threshold in degrees Celsius, also for learning"},
    {0},
};

const char *const junior_mode_names[] = {
    [JUNIOR_OFF] = "off",
    [JUNIOR_ACTIVE] = "active",
    [JUNIOR_ASLEEP] = "sleep",
    [JUNIOR_SHIPPING] = "ship",
    [JUNIOR_HIBERNATING] = "hibernate",
    [JUNIOR_RETAINING] = "data retention",
};
