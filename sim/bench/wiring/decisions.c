/* Takes the firmware's decisions, and words them only for a listener that wants the words. */
#include "sim/bench/wiring/internal.h"

void bench_receive_decision(void *context, int64_t now_ns, const struct decision *given)
{
    struct bench *bench = context;
    struct decision scaled = *given, *decision = &scaled;
    for (unsigned i = 0; i < DECISION_VALUES; i++)
        if (given->sensed >> i & 1)
            scaled.values[i] /= bench->board.sense_ohm;
    decisions_add(&bench->decisions, now_ns, decision);
    bench->events |= BENCH_CHIP;
    if (bench->decisions.by_reason[decision->reason].count > MARKS_PER_REASON)
        return;
    for (unsigned i = 0; i < bench->listener_count; i++) {
        const struct listener *listener = &bench->listeners[i];
        if (listener->marks_decisions)
            listener->on_mark(
                listener->context,
                &(struct mark){.kind = MARK_DECISION,
                               .time_ns = now_ns,
                               .name = reason_path(decision->reason).text,
                               .text = decision_text_with_basis(decision, bench->chip->part).text});
    }
}
