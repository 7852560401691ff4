/* What the firmware on a rig has decided. */
#pragma once

#include <string.h>

#include "tests/support/check.h"
#include "tests/support/rig.h"

static inline uint64_t rig_decided(const struct rig *rig, enum reason reason)
{
    return rig->bench->decisions.by_reason[reason].count;
}

/* The reason was given, and its latest message holds these words. */
static inline void rig_assert_decided(const struct rig *rig, enum reason reason, const char *words)
{
    const struct decision_tally *tally = &rig->bench->decisions.by_reason[reason];
    if (!tally->count) {
        fail_msg("no %s decision for the reason %s", topic_name(reason_topic(reason)),
                 reason_name(reason));
        return;
    }
    struct decision_text message = decision_text(&tally->latest.decision, rig->bench->chip->part);
    if (!strstr(message.text, words) || strchr(message.text, '{'))
        fail_msg("\"%s\" lacks \"%s\", or a value", message.text, words);
}
