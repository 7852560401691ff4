/*
 * A gauge's accuracy as a pack maker measures it: against the charge that a discharge went on to
 * deliver before the cell fell to the gauge's empty voltage. A cold or loaded cell gets there with
 * charge left in it, which a good gauge leaves out. docs/outputs.md has the definition.
 */
#pragma once

#include "models/chips/part.h"
#include "sim/bench/wiring/observe.h"

/* Reported less true state of charge. */
struct soc_error {
    bool known;
    double points;
    int64_t time_ns;
};

void soc_error_keep_worse(struct soc_error *worst, struct soc_error error);
/* Not while the gauge is off or starting, or the pack is out: its 0 % is then no reading. */
bool charge_is_reported(const struct bench *bench);

struct charge_moment {
    double soc_pct; /* the cell's; in a replay, the charge passed, in percent of replay_ah */
    int64_t time_ns;
};

/* The truth is known only at the end, so the two extremes of each reading are kept until then. */
struct discharge_record {
    bool reached_empty;
    bool began_full; /* in a replay */
    double highest_pct, lowest_pct;
    struct {
        bool seen;
        struct charge_moment fullest, emptiest;
    } by_reading[101];
};

void discharge_note_reading(struct discharge_record *discharge, int32_t reported_pct,
                            struct charge_moment now);

struct charge_error {
    const struct bench *bench;
    const struct chip_register *soc;
    const struct parameter *empty_voltage;
    int64_t started_ns, next_look_ns;
    bool has_looked, awaits_first_reading;
    double replay_ah;       /* 0 unless this is a replay, which has no true charge */
    double replay_full_pct; /* what its latest discharge from full delivered; 0 if none has */
    double nearly_full_v;
    double replay_fall_v; /* between the last two looks; a log's lowest row may lie past the last */
    struct truth last;
    struct discharge_record discharge;
    struct soc_error against_delivered, against_stored;
};

void charge_error_start(struct charge_error *error, const struct bench *bench);
/* Call it from next_look_ns on, and on both sides of a change of load. */
void charge_error_look(struct charge_error *error);
void charge_error_finish(struct charge_error *error);

/* Against the delivered charge if a discharge reached empty, else against the cell's own. */
const struct soc_error *charge_error_worst(const struct charge_error *error);
/* Which of those it is: "delivered" or "stored". */
const char *charge_error_reference(const struct charge_error *error);
