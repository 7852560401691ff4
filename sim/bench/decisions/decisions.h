/* What the firmware decided in a run. Repeats are counted, so memory is bounded. */
#pragma once

#include "models/chips/part.h"
#include "models/core/decision.h"

enum { DECISION_TEXT_SIZE = 512 };

struct timed_decision {
    int64_t time_ns;
    struct decision decision;
};

struct decision_tally {
    uint64_t count;
    struct timed_decision shown; /* the largest, or else the first */
    struct timed_decision latest;
};

struct decisions {
    struct decision_tally by_reason[REASON_COUNT];
};

const char *topic_name(enum topic topic);
const char *decision_outcome_name(enum decision_outcome outcome);
const char *reason_name(enum reason reason);
enum topic reason_topic(enum reason reason);
enum decision_outcome reason_outcome(enum reason reason);

void decisions_add(struct decisions *decisions, int64_t now_ns, const struct decision *decision);
uint64_t decisions_count(const struct decisions *decisions, enum topic topic,
                         enum decision_outcome outcome);
/* The reasons that were given, in the order of their shown decisions. Returns how many. */
size_t decisions_in_order(const struct decisions *decisions, enum reason given[REASON_COUNT]);

struct decision_text {
    char text[DECISION_TEXT_SIZE];
};

struct decision_text decision_text(const struct decision *decision, const struct part *part);
