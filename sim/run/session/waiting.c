#include "sim/run/session/waiting.h"

static int64_t after(int64_t now_ns, int64_t length_ns)
{
    return length_ns == NEVER_NS ? NEVER_NS : now_ns + length_ns;
}

void waiting_begin(struct waiting *waiting, const struct extent *extent, int64_t now_ns,
                   int64_t otherwise_ns)
{
    bool open = extent->for_ns == NEVER_NS && !extent->until;
    unsigned depends_on = extent->until ? expression_depends_on(extent->until) : 0;
    *waiting = (struct waiting){
        .until = extent->until,
        .depends_on = depends_on,
        .ends_ns = after(now_ns, open ? otherwise_ns : extent->for_ns),
        .timeout_ns = extent->until ? after(now_ns, extent->timeout_ns) : NEVER_NS,
        .events = (depends_on & DEPENDS_ON_CHIP ? BENCH_CHIP : 0U) |
                  (depends_on & DEPENDS_ON_CELL ? BENCH_CELL : 0U) |
                  (depends_on & DEPENDS_ON_BUS ? BENCH_LINE : 0U) |
                  (depends_on & DEPENDS_ON_OUTPUT ? BENCH_OUTPUT : 0U),
    };
}

/* The cell's span says what the truth will be, as long as nothing else happens first. */
static bool will_hold(const struct waiting *waiting, struct bench *bench, int64_t at_ns,
                      const struct saved_value *values)
{
    int64_t now_ns = bench->now_ns;
    bench->now_ns = at_ns;
    bool holds = expression_holds(waiting->until, bench, values);
    bench->now_ns = now_ns;
    return holds;
}

/* Finds where a threshold on the cell or on time is crossed, so a long span cannot overshoot it. */
static int64_t next_test_ns(const struct waiting *waiting, struct bench *bench,
                            const struct saved_value *values)
{
    int64_t early_ns = bench->now_ns;
    int64_t late_ns = bench->pack.span.to_ns;
    if (waiting->depends_on & DEPENDS_ON_TIME)
        late_ns = min_ns(late_ns, (early_ns / NS_PER_S + 1) * NS_PER_S);
    if (late_ns == NEVER_NS || !will_hold(waiting, bench, late_ns, values))
        return late_ns;
    while (late_ns - early_ns > 1) {
        int64_t middle_ns = early_ns + (late_ns - early_ns) / 2;
        if (will_hold(waiting, bench, middle_ns, values))
            late_ns = middle_ns;
        else
            early_ns = middle_ns;
    }
    return late_ns;
}

enum progress waiting_continue(struct waiting *waiting, struct bench *bench,
                               const struct saved_value *values)
{
    /* `until: VOLT < 3 V` must not end a step because the chip has not measured yet. */
    int64_t ready_ns = bench->chip->ready_ns;
    bool starting = (waiting->depends_on & DEPENDS_ON_REGISTERS) && ready_ns != NEVER_NS &&
                    bench->now_ns < ready_ns;
    if (bench->now_ns >= waiting->ends_ns ||
        (waiting->until && !starting && expression_holds(waiting->until, bench, values)))
        return PROGRESS_DONE;
    if (bench->now_ns >= waiting->timeout_ns)
        return PROGRESS_FAILED;
    if (waiting->depends_on & DEPENDS_ON_PINS)
        bench_watch_pulses(bench);
    waiting->wake_ns = min_ns(waiting->ends_ns, waiting->timeout_ns);
    if (starting)
        waiting->wake_ns = min_ns(waiting->wake_ns, ready_ns);
    else if (waiting->depends_on & (DEPENDS_ON_CELL | DEPENDS_ON_TIME))
        waiting->wake_ns = min_ns(waiting->wake_ns, next_test_ns(waiting, bench, values));
    return PROGRESS_BUSY;
}
