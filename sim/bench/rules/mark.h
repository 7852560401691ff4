/* A moment of a run that its timeline shows. */
#pragma once

#include <stdint.h>

enum mark_kind {
    MARK_STEP,        /* a scenario's step begins */
    MARK_EXPECTATION, /* one failed */
    MARK_VIOLATION,   /* a rule was broken */
    MARK_FAILURE,     /* the run stops: a time-out, or the host failed */
    MARK_NOTE,        /* a host's log line, or the protector acting */
    MARK_DECISION     /* the firmware's; reason_at_path() takes its name */
};

enum { MARK_KINDS = MARK_DECISION + 1 };

struct mark {
    enum mark_kind kind;
    int64_t time_ns;
    unsigned line;    /* of the scenario; 0 if none */
    const char *name; /* the rule's, or the step's keyword; may be "" */
    const char *text;
};
