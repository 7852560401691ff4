/* A seeded host and lab that put a chip through all that it can do, and pause at random. */
#pragma once

#include "sim/bench/wiring/bench.h"
#include "tests/support/choice.h"

struct ordeal {
    struct bench bench;
    struct random random;
    /* Called now and then, within transfers too. It may change the chip. */
    void (*pause)(struct ordeal *ordeal);
    void *context;
    uint64_t seen; /* a digest of all that the chip has shown */
};

/* The seed also picks the chip's set-up. */
void ordeal_init(struct ordeal *ordeal, const struct part *part, uint64_t seed);
/* Does one thing. It fails the test if time stops. */
void ordeal_step(struct ordeal *ordeal);
