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

/* A subclass that a host can write, or else one of size 0. An EEPROM counts as subclass 0. */
struct subclass stored_data_subclass(const struct part *part, unsigned id);
/* NULL if the data does not hold the parameter. */
const uint8_t *stored_data_bytes(const struct stored_data *data, const struct parameter *parameter);
/* What a chip holds now. */
bool stored_data_of_chip(const struct chip *chip, struct arena *memory, struct stored_data *data,
                         struct error *error);

/* The caller checks the stream for errors. */
void stored_data_write(FILE *stream, const struct chip *chip, const struct chip_setup *setup);
/* `path` is the file, or a run's folder. */
bool stored_data_read(const char *path, struct arena *memory, struct stored_data *data,
                      struct error *error);
