/*
 * What has been asked of an Impedance Track gauge, by any host or step, and so how long a careful
 * host waits before it touches the result.
 */
#pragma once

#include "models/chips/chip.h"

enum request { REQUEST_SUBCOMMAND, REQUEST_BLOCK, REQUEST_DIGEST, REQUEST_COUNT };

struct pacing {
    uint16_t subcommand;
    unsigned begun; /* bit n: the transaction in progress has made request n */
    int64_t asked_ns[REQUEST_COUNT];
};

void pacing_write(struct pacing *pacing, uint8_t address, uint8_t byte);
void pacing_end_transaction(struct pacing *pacing, int64_t now_ns);
/* From when `count` bytes at `address` may be read or written. */
int64_t pacing_ready_ns(const struct pacing *pacing, const struct chip *chip, bool write,
                        unsigned address, size_t count);
