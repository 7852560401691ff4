/* An ELF or Intel HEX file, as the bytes that a programmer would write. */
#pragma once

#include <stdint.h>

#include "sim/base/support/error.h"

enum { LARGEST_FLASH_BYTES = 256 << 10, LARGEST_EEPROM_BYTES = 4 << 10 };

struct firmware {
    char mcu[32]; /* empty if the file does not say */
    uint32_t flash_bytes, eeprom_bytes;
    uint8_t flash[LARGEST_FLASH_BYTES], eeprom[LARGEST_EEPROM_BYTES];
};

bool firmware_read(struct firmware *firmware, const char *path, struct error *error);
