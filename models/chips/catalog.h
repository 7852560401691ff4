/* Every part that can be simulated, and storage that fits any of them. */
#pragma once

#include "models/chips/chip.h"

union any_chip {
    struct chip chip;
    unsigned char room[2048];
};

size_t part_count(void);
/* The index is below part_count(). */
const struct part *part_at(size_t index);
