/* What any host or step has asked of a gauge, and so how long a careful host waits for it. */
#pragma once

#include "models/chips/protocol.h"
#include "sim/bench/wiring/bench.h"

struct pacing {
    uint16_t subcommand;
    unsigned begun; /* bit n: the transaction in progress has made request n */
    int64_t asked_ns[REQUEST_COUNT];
};

/* Keeps it up to date with the traffic. It is zeroed at first, or restored. */
void pacing_listen(struct pacing *pacing, struct bench *bench);
/* From when `count` bytes at `address` may be read or written. */
int64_t pacing_ready_ns(const struct pacing *pacing, const struct chip *chip, bool write,
                        unsigned address, size_t count);
