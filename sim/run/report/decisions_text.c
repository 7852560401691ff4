#include "sim/run/report/decisions_text.h"

#include <inttypes.h>

#include "sim/run/report/paragraph.h"

enum { MOST_REFUSALS_IN_FULL = 5 };

static struct units_text times_text(uint64_t count)
{
    struct units_text times = {"once"};
    if (count != 1)
        snprintf(times.text, sizeof times.text, "%" PRIu64 " times", count);
    return times;
}

/* NULL if the topic was never done. */
static const struct timed_decision *latest_done(const struct decisions *decisions, enum topic topic)
{
    const struct timed_decision *latest = NULL;
    for (enum reason reason = 0; reason < REASON_COUNT; reason++) {
        const struct decision_tally *tally = &decisions->by_reason[reason];
        if (tally->count && reason_topic(reason) == topic &&
            reason_outcome(reason) == DECISION_DONE &&
            (!latest || tally->latest.time_ns > latest->time_ns))
            latest = &tally->latest;
    }
    return latest;
}

void decisions_print_learning(FILE *stream, const struct bench *bench)
{
    static const struct {
        enum topic topic;
        const char *what;
    } learned[] = {{TOPIC_QMAX, "Qmax"}, {TOPIC_LEARNING, "the capacity"}, {TOPIC_RA, "Ra"}};
    struct paragraph updates = {stream, "updated", 0};
    for (size_t i = 0; i < COUNT_OF(learned); i++) {
        uint64_t count = decisions_count(&bench->decisions, learned[i].topic, DECISION_DONE);
        if (count)
            paragraph_add(
                &updates, "%s %s (%sat %s)", learned[i].what, times_text(count).text,
                count > 1 ? "last " : "",
                paragraph_clock(latest_done(&bench->decisions, learned[i].topic)->time_ns).text);
    }
    paragraph_end(&updates);
}

static void print_in_full(FILE *stream, const struct bench *bench, const char *label,
                          const struct timed_decision *timed, const char *which)
{
    enum reason reason = timed->decision.reason;
    uint64_t count = bench->decisions.by_reason[reason].count;
    struct paragraph heading = {stream, label, 0};
    paragraph_add(&heading, "%s: %s", topic_name(reason_topic(reason)), reason_name(reason));
    if (count > 1)
        paragraph_add(&heading, "%s", times_text(count).text);
    paragraph_add(&heading, "%sat %s", count > 1 ? which : "",
                  paragraph_clock(timed->time_ns).text);
    paragraph_end(&heading);
    paragraph_prose(stream, "", "%s",
                    decision_text_with_basis(&timed->decision, bench->chip->part).text);
}

/* A refusal gets its message unless the gauge has since done what it refused. */
void decisions_print_refusals(FILE *stream, const struct bench *bench)
{
    const struct decisions *decisions = &bench->decisions;
    enum reason given[REASON_COUNT], brief[REASON_COUNT];
    size_t count = decisions_in_order(decisions, given), brief_count = 0, in_full = 0;
    for (enum topic topic = 0; topic < TOPIC_COUNT; topic++) {
        const struct timed_decision *done = latest_done(decisions, topic);
        for (size_t i = 0; i < count; i++) {
            const struct timed_decision *latest = &decisions->by_reason[given[i]].latest;
            if (reason_topic(given[i]) != topic || reason_outcome(given[i]) != DECISION_REFUSED)
                continue;
            if ((done && done->time_ns > latest->time_ns) || in_full++ >= MOST_REFUSALS_IN_FULL)
                brief[brief_count++] = given[i];
            else
                print_in_full(stream, bench, "refused", latest, "last ");
        }
    }
    struct paragraph others = {stream, in_full ? "also refused" : "refused", 0};
    for (size_t i = 0; i < brief_count; i++)
        paragraph_add(&others, "%s: %s (%s)", topic_name(reason_topic(brief[i])),
                      reason_name(brief[i]), times_text(decisions->by_reason[brief[i]].count).text);
    paragraph_end(&others);
}

void decisions_print_jumps(FILE *stream, const struct bench *bench)
{
    enum reason given[REASON_COUNT];
    size_t count = decisions_in_order(&bench->decisions, given);
    for (size_t i = 0; i < count; i++)
        if (reason_topic(given[i]) == TOPIC_JUMP)
            print_in_full(stream, bench, "jump", &bench->decisions.by_reason[given[i]].shown,
                          "most ");
}
