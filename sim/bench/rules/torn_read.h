/*
 * host.torn-read: a word was read a byte at a time, it changed in between, and the host kept the
 * mixture. A host that reads the register again at once is following the datasheet.
 */
#pragma once

#include "models/chips/chip.h"

#define TORN_READ_CURE                                                                             \
    "Read high, low, high, and the low byte again if the high bytes differ; on I2C, read both "    \
    "bytes in one transaction"

struct torn_read {
    uint8_t address; /* of the last byte read alone */
    uint8_t byte;
    uint16_t word; /* the register at that moment */
    unsigned run;  /* reads of this register in a row */
    int64_t last_ns;
    bool torn;
    uint16_t mixture, word_before;
};

/* A transaction that read a single byte. */
void torn_read_byte(struct torn_read *check, const struct chip *chip, int64_t now_ns,
                    uint8_t address, uint8_t byte);
/* The host has done something else, or the run is over. */
void torn_read_settle(struct torn_read *check, const struct chip *chip);
