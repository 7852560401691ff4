/* Every part in the catalog, on each of its buses. */
#pragma once

#include "models/chips/part.h"

#include "models/chips/impedance_track/tables.h"
#include "models/chips/junior/junior.h"

struct chip_choice {
    const struct part *part;
    const char *keys; /* to follow "part: " in a flow mapping */
};

/* The list ends with a row that has no part. */
const struct chip_choice *chip_choices(void);

#define FOR_EACH_CHOICE(it)                                                                        \
    for (const struct chip_choice *(it) = chip_choices(); (it)->part; (it)++)
