/* What a person would note while watching a run, in constant memory and at little cost. */
#pragma once

#include "models/chips/part.h"
#include "sim/bench/wiring/listener.h"
#include "sim/bench/wiring/observe.h"
#include "sim/run/report/charge_error.h"

enum {
    HISTORY_FLAG_BITS = 16,
    HISTORY_EVENTS_KEPT = 4,
    HISTORY_NOTE_SIZE = 160,
    HISTORY_LEARNED = 4,
    HISTORY_WATCHED_BYTES = (HISTORY_LEARNED + 1) * sizeof(uint32_t)
};

/* Tracks below HISTORY_FLAG_BITS follow the bit of the flags register at that position. */
enum {
    TRACK_MODE = HISTORY_FLAG_BITS,
    TRACK_CAPACITY,
    TRACK_NOTE,
    TRACK_LEARNED,
    TRACK_COUNT = TRACK_LEARNED + HISTORY_LEARNED
};

struct history_event {
    int64_t time_ns;
    int32_t value; /* the bit, the mode, a raw capacity or parameter, or an index into notes */
    int32_t reported_soc;
    struct truth truth;
};

struct history_track {
    uint64_t count;
    int64_t latest_ns;
    struct history_event first[HISTORY_EVENTS_KEPT];
};

struct history_state {
    int32_t flags, capacity;
    unsigned mode;
    int32_t learned[HISTORY_LEARNED]; /* Qmax in mAh */
};

/* The latest unbroken series of changes to a learned value that had one kind of cause. */
struct history_change {
    int32_t from, to;
    int64_t time_ns;
};

struct history_learning {
    struct history_change by_gauge, by_others; /* the others are the host and a reset */
    uint64_t updates;                          /* that the gauge has reported */
    bool is_due; /* an update is not stored yet, as under Flash Update OK Voltage */
};

struct history_byte {
    const uint8_t *at;
    uint8_t seen;
};

struct history {
    const struct bench *bench;
    const struct chip *chip;
    const struct chip_register *flags, *soc, *capacity; /* NULL if the part has none */
    const struct parameter *learned[HISTORY_LEARNED]; /* Qmax and Update Status, of each profile */
    const struct parameter *design_capacity;
    unsigned learned_count;
    struct history_learning learning[HISTORY_LEARNED];
    struct history_byte watched[HISTORY_WATCHED_BYTES]; /* what the learned values come from */
    unsigned watched_count;
    double seen_design; /* a new Design Capacity rescales a relative Qmax */
    int32_t noted_capacity;
    int64_t started_ns, next_check_ns;
    struct history_state start, now; /* `start` is as the chip's start-up left it */
    struct history_track tracks[TRACK_COUNT];
    char notes[HISTORY_EVENTS_KEPT][HISTORY_NOTE_SIZE];
    struct soc_error worst, worst_since_full;
    struct charge_error charge_error;
};

/* The history must stay where it is while the listener is in use. */
struct listener history_start(struct history *history, const struct bench *bench);
void history_finish(struct history *history);
