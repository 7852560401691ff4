/* Stored data as a .gg.csv file, in bqStudio's short form, that reads back to the same bytes. */
#pragma once

#include "sim/scenario/dataflash/stored_data.h"

/* The caller checks the stream for errors. */
void gg_export(FILE *stream, const struct stored_data *data);

/* The bytes of a parameter, with those of its text. */
static inline unsigned parameter_size(const struct parameter *parameter)
{
    return value_type_size(parameter->type) + parameter->text_size;
}

static inline bool parameter_is_hex(const struct parameter *parameter)
{
    return parameter->type == TYPE_H1 || parameter->type == TYPE_H2 || parameter->type == TYPE_H4;
}

/* Whether it is only another name for the bytes, or some bits, of an earlier parameter. */
bool parameter_is_alias(const struct part *part, const struct parameter *parameter);
