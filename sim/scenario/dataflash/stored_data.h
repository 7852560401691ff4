/* The stored data that a run ended with, and the file in which its folder keeps it. */
#pragma once

#include <stdio.h>

#include "models/chips/chip.h"
#include "sim/base/support/arena.h"
#include "sim/base/support/error.h"

#define STORED_DATA_FILE_NAME "stored-data.yaml"
#define STORED_DATA_TITLE "# The stored data that a run ended with, for 'bqsim image'.\n"

/* Of this file, and of a golden image. Format 1 has a part's former layout. */
enum { STORED_DATA_FORMAT = 2, SUBCLASS_IDS = 256 };

struct stored_data {
    const struct part *part;
    enum bus_kind interface;
    uint16_t device_type, firmware;
    const uint8_t *subclasses[SUBCLASS_IDS]; /* by id; NULL for those that a host cannot write */
};

/* The caller checks the stream for errors. */
void stored_data_write(FILE *stream, const struct chip *chip, const struct chip_setup *setup);
bool stored_data_read(const char *path, struct arena *memory, struct stored_data *data,
                      struct error *error);
