/* Plays a scenario's steps in order. */
#pragma once

#include "sim/run/bus_steps/procedure.h"
#include "sim/run/session/host_traffic.h"
#include "sim/run/session/log_player.h"
#include "sim/run/session/results.h"
#include "sim/run/session/waiting.h"

struct frame {
    const struct step_list *list;
    size_t next;
    uint64_t rounds_left; /* after this one */
};

struct script {
    /* Its owner sets these three. */
    const struct session *session; /* that a `save` saves */
    const struct host_traffic *traffic;
    const char *folder; /* from which paths count; NULL: the working folder */

    struct bench *bench;
    struct results *results;
    struct frame frames[MAX_REPEAT_DEPTH + 1];
    unsigned depth;        /* 0 when every step is done */
    uint64_t moment_steps; /* begun since moment_ns, which is never long ago */
    int64_t moment_ns;

    const struct step *step; /* that is taking time; NULL between steps */
    int64_t wake_ns;         /* when to continue it... */
    unsigned events;         /* ...unless one of these comes first */
    int64_t patience_ns;     /* until when it waits for a bus that the host holds */
    struct waiting waiting;
    struct log_player profile;
    struct procedure procedure;
};

void script_init(struct script *script, const struct step_list *steps, struct bench *bench,
                 const struct pacing *pacing, struct results *results);
void script_free(struct script *script);

/* Begins steps until one takes time, the last is done, or the run has stopped. */
void script_play(struct script *script);
/* Carries on with the step that is taking time. */
void script_continue(struct script *script);

static inline bool script_due(const struct script *script)
{
    return !script->step && script->depth > 0;
}

/* After an update of the chip: whether script_continue would only go on waiting as it does. */
static inline bool script_still_waiting(const struct script *script)
{
    return script->events == BENCH_CHIP && !(script->waiting.depends_on & DEPENDS_ON_TIME) &&
           !expression_holds(script->waiting.until, script->bench, script->results->values);
}

/* Adds the `expect` steps that have not run even once to the results. */
void script_list_unreached(const struct script *script);
/* Top-level steps that have not been completed. */
size_t script_steps_left(const struct script *script);
