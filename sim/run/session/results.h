/* Collects what a run's steps find, into its outcome. */
#pragma once

#include "sim/run/session/session.h"

struct results {
    struct outcome outcome;
    struct arena memory;
    size_t room; /* for expectations */
    size_t not_reached_room;
    struct saved_value *values;
    uint8_t **bytes; /* by slot: the data of a saved transaction */
    size_t slot_count;
};

/* Those that return a bool fail only when memory runs out. */
bool results_init(struct results *results, size_t slot_count, const struct violations *violations);
/* At least that many, keeping what is saved. */
bool results_make_slots(struct results *results, size_t slot_count);
void results_free(struct results *results);
/* NO_SLOT saves nothing. A transaction's data is copied. */
bool results_save(struct results *results, int slot, const struct saved_value *value);
bool results_expect(struct results *results, const struct step *step, struct bench *bench);
void results_not_reached(struct results *results, const struct step *step, struct bench *bench);
/* The first reason stands. */
void results_stop(struct results *results, struct bench *bench, unsigned line,
                  const struct error *reason);
