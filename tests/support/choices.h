/* Every part in the catalog, on each of its buses. */
#pragma once

#include "models/chips/part.h"

extern const struct chip_family junior_family, impedance_track_family;

struct chip_choice {
    const struct part *part;
    const char *keys; /* to follow "part: " in a flow mapping */
};

/* The list ends with a row that has no part. */
const struct chip_choice *chip_choices(void);

#define FOR_EACH_CHOICE(it)                                                                        \
    for (const struct chip_choice *(it) = chip_choices(); (it)->part; (it)++)
