/* TI's FlashStream files (.gm.fs, .dffs, .bqfs): writes, compares and waits, one on a line. */
#pragma once

#include <stdint.h>

#include "models/bus/port.h"
#include "sim/base/support/arena.h"
#include "sim/base/support/error.h"

/* TI's note says 96, but its own files have a program row and four bytes more. */
enum { FLASHSTREAM_LONGEST_LINE = 128 };

enum flash_action { FLASH_WRITE, FLASH_COMPARE, FLASH_READ, FLASH_WAIT };

struct flash_command {
    enum flash_action action;
    unsigned line;
    uint8_t device; /* 7-bit I2C address */
    uint8_t address;
    size_t count;
    const uint8_t *bytes; /* to write or to compare with */
    int64_t wait_ns;
};

struct flashstream {
    const char *path;
    struct flash_command *commands;
    size_t count;
};

/* Checks every line. Either form of file plays on either bus, but ROM mode needs I2C. */
bool flashstream_read(const char *path, enum bus_kind bus, struct arena *memory,
                      struct flashstream *stream, struct error *error);
