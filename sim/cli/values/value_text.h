/* A stored value as people read it. */
#pragma once

#include "models/chips/part.h"

struct value_text {
    char text[UINT8_MAX + 3];
};

/* "1051 mAh", "0x297F" or a text in quotes. With `sense_ohm` 0, what depends on it stays raw. */
struct value_text value_text(const struct parameter *parameter, const uint8_t *bytes,
                             double sense_ohm);
/* "04 1B" */
struct value_text value_bytes_text(const struct parameter *parameter, const uint8_t *bytes);
