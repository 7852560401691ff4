/* Takes the firmware's decisions. */
#include "sim/bench/wiring/internal.h"

void bench_receive_decision(void *context, int64_t now_ns, const struct decision *decision)
{
    struct bench *bench = context;
    decisions_add(&bench->decisions, now_ns, decision);
}
