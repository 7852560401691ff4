/* A .gg.csv or .gg file as settings: which parameter a row means, and what its value is. */
#pragma once

#include "sim/scenario/dataflash/gg_file.h"
#include "sim/scenario/reader/setting.h"

/* Set the first five fields, and zero the rest. */
struct gg_import {
    struct setting_scope scope;
    uint16_t device_type; /* what the chip answers, if not its part's */
    struct arena *memory;
    struct error *error;
    struct reader *reader; /* takes the notes; may be NULL */

    struct gg_file file;
    const struct parameter **meant; /* by row; NULL if the part has no such parameter */
    struct setting *settings;
    size_t count;
};

bool gg_import_file(struct gg_import *import, const char *path);
/* One row's value, for a setting whose parameter is filled in. */
bool gg_convert(const struct gg_import *import, const struct gg_row *row, struct setting *setting);
/* What TI's tools show a value in, for a file without units; "" where they show it raw. */
const char *gg_usual_unit(const struct parameter *parameter);
/* The part that the file says it is from, or NULL. */
const struct part *gg_file_part(const struct gg_file *file);
