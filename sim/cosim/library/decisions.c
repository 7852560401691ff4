/* What the gauge has decided. */
#include "sim/cosim/library/handle.h"

int bqsim_decision_count(bqsim_bench *bench)
{
    LIBRARY_CALL();
    enum reason given[REASON_COUNT];
    return library_settle(bench) ? (int)decisions_in_order(&bench->bench->decisions, given)
                                 : BQSIM_ERROR;
}

const struct bqsim_decision *bqsim_get_decision(bqsim_bench *bench, int index)
{
    LIBRARY_CALL();
    if (!library_settle(bench))
        return NULL;
    const struct decisions *decisions = &bench->bench->decisions;
    enum reason given[REASON_COUNT];
    if (index < 0 || (size_t)index >= decisions_in_order(decisions, given)) {
        library_fail(BQSIM_ERROR, "there is no decision number %d", index);
        return NULL;
    }
    enum reason reason = given[index];
    const struct decision_tally *tally = &decisions->by_reason[reason];
    bench->decision_text = decision_text(&tally->shown.decision, bench->bench->chip->part);
    bench->decision = (struct bqsim_decision){
        .topic = topic_name(reason_topic(reason)),
        .outcome = decision_outcome_name(reason_outcome(reason)),
        .reason = reason_name(reason),
        .basis = evidence_name(tally->shown.decision.basis),
        .count = tally->count,
        .time_ns = (uint64_t)tally->shown.time_ns,
        .message = bench->decision_text.text,
    };
    return &bench->decision;
}
