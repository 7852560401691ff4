/* A change to a stored value, and what it does to the stored bytes. */
#pragma once

#include "models/chips/chip.h"

struct setting {
    const struct parameter *parameter;
    double raw;
    const struct chip_bit *bit; /* not NULL: `raw` is the value of only this field */
    const char *text;           /* of a parameter that is a text; `raw` is its length */
};

/* The offset that follows the parameter's last byte. */
unsigned setting_end(const struct setting *setting);
/* A stored byte after the settings, which apply in order, given what it was before. */
uint8_t settings_applied(const struct setting *settings, size_t count, unsigned subclass,
                         unsigned offset, uint8_t byte);
/* For set-up, before the chip has power. */
void setting_store(const struct setting *setting, struct chip *chip);
