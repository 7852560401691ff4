/* Every part that can be simulated, and storage that fits any of them. */
#pragma once

#include "models/chips/chip.h"
#include "models/chips/impedance_track/it.h"
#include "models/chips/junior/junior.h"

union any_chip {
    struct chip chip;
    struct junior junior;
    struct it it;
};

extern const struct part bq26500_part, bq27000_part, bq27200_part, bq27500_part, bq27501_part,
    bq27425_g2a_part, bq27425_g2b_part, bq27542_part;

size_t part_count(void);
/* The index is below part_count(). */
const struct part *part_at(size_t index);
