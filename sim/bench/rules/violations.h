/* The rules that a run broke. Repeats are counted, not repeated. */
#pragma once

#include "models/chips/part.h"
#include "models/core/notice.h"
#include "sim/bench/rules/exchange.h"

enum { MESSAGES_PER_RULE = 4, MESSAGE_SIZE = 480 };

/* Later breaches of a rule are only counted. */
enum { MARKS_PER_RULE = 1000 };

struct breach {
    int64_t time_ns;
    struct notice notice;
    bool awaits_exchange;
};

struct violation {
    uint64_t count;
    int64_t first_ns;
    enum evidence basis; /* the firmest of all its breaches */
    /* The first occurrence of each different way that the rule was broken. */
    unsigned message_count;
    struct breach breaches[MESSAGES_PER_RULE];
    char messages[MESSAGES_PER_RULE][MESSAGE_SIZE];
};

struct violations {
    struct violation by_rule[RULE_COUNT];
    bool awaits_exchange;
};

enum rule_property {
    RULE_OF_WIRES = 1, /* broken by edges, before it is known what the transaction is for */
    RULE_MANGLED = 2,  /* a fault on the wires can break it for the host */
    RULE_OFF_BUS = 4   /* no transaction is to blame */
};

bool rule_has(enum rule rule, enum rule_property property);
const char *rule_name(enum rule rule);
const char *rule_summary(enum rule rule);

/* Fills in a notice's placeholders. */
void notice_format(const struct notice *notice, const struct part *part, char *text, size_t size);
/*
 * A message gives the time, the transaction, and the notice. `exchange` is NULL if no transaction
 * is to blame. One of unknown kind is left for violations_name to fill in: a host that drives the
 * pins itself breaks a timing rule before it has said what it wants.
 */
void violations_add(struct violations *violations, int64_t now_ns, const struct notice *notice,
                    const struct exchange *exchange, const struct part *part);
void violations_name(struct violations *violations, const struct exchange *exchange,
                     const struct part *part);
/* Whether the host is to blame for any: `not-modelled` does not count. */
bool violations_blame_host(const struct violations *violations);
