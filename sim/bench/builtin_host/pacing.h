/* What any host or step has asked of a gauge, and so how long a careful host waits for it. */
#pragma once

#include "models/chips/chip.h"
#include "models/chips/protocol.h"

struct pacing {
    uint16_t subcommand;
    unsigned begun; /* bit n: the transaction in progress has made request n */
    int64_t asked_ns[REQUEST_COUNT];
};

void pacing_write(struct pacing *pacing, const struct protocol *protocol, uint8_t address,
                  uint8_t byte);
void pacing_end_transaction(struct pacing *pacing, int64_t now_ns);
/* From when `count` bytes at `address` may be read or written. */
int64_t pacing_ready_ns(const struct pacing *pacing, const struct chip *chip, bool write,
                        unsigned address, size_t count);
