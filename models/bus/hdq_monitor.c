#include "models/bus/hdq_monitor.h"

enum check {
    CHECK_ONE,
    CHECK_ZERO,
    CHECK_NEITHER,
    CHECK_BIT_WINDOW,
    CHECK_BREAK,
    CHECK_RECOVERY,
    CHECK_TURNAROUND,
    CHECK_MISSING_BREAK,
    CHECK_COLLISION
};

static const struct {
    enum rule rule;
    const char *text;
} checks[] = {
    [CHECK_ONE] = {RULE_HDQ_BIT_TIMING, "a 1 was low for {ns}; the chip needs {ns} to {ns}. Change "
                                        "the pulse, allowing for the line's rise time"},
    [CHECK_ZERO] = {RULE_HDQ_BIT_TIMING, "a 0 was low for {ns}; the chip needs {ns} to {ns}. "
                                         "Change the pulse, allowing for the line's rise time"},
    [CHECK_NEITHER] = {RULE_HDQ_BIT_TIMING,
                       "a bit was low for {ns}; the chip needs {ns} to {ns} for a 1, and {ns} to "
                       "{ns} for a 0. Change the pulse, or a UART's baud rate"},
    [CHECK_BIT_WINDOW] = {RULE_HDQ_BIT_TIMING, "a bit began {ns} after the one before; the chip "
                                               "needs {ns}. Send the bits more slowly"},
    [CHECK_BREAK] = {RULE_HDQ_BREAK, "a break was low for {ns}; the chip needs {ns}, and took it "
                                     "for a bit. Hold the line low for longer"},
    [CHECK_RECOVERY] = {RULE_HDQ_BREAK, "a bit began {ns} after a break; the chip needs {ns} to "
                                        "recover, and missed it. Wait longer after the break"},
    [CHECK_TURNAROUND] = {RULE_HDQ_BREAK, "a break began {ns} after the last data bit did; the "
                                          "chip needs {ns}. Leave a longer gap between commands"},
    [CHECK_MISSING_BREAK] = {RULE_HDQ_BREAK,
                             "the first command, or the one after an unanswered read, had no "
                             "break before it. Send one to reset the chip's engine"},
    [CHECK_COLLISION] = {RULE_HDQ_COLLISION,
                         "the host pulled the line low with {n} of the 8 bits of the chip's answer "
                         "sent. Wait for all of them, or for {ns} without any"},
};

void hdq_monitor_init(struct hdq_monitor *monitor, const struct hdq_timing *timing,
                      int64_t resolution_ns)
{
    *monitor = (struct hdq_monitor){
        .timing = *timing,
        .resolution_ns = resolution_ns,
        .fell_ns = BUS_LONG_AGO_NS,
        .rose_ns = BUS_LONG_AGO_NS,
        .excused_until_ns = 2 * BUS_LONG_AGO_NS,
    };
}

__attribute__((cold)) static void report(struct hdq_monitor *monitor,
                                         const struct notice_sink *sink, int64_t now_ns,
                                         enum check check, int64_t measured,
                                         struct window_ns limits)
{
    if (monitor->reported & 1U << check || monitor->previous_fell_ns <= monitor->excused_until_ns)
        return;
    monitor->reported |= 1U << check;
    struct window_ns second =
        check == CHECK_NEITHER ? monitor->timing.host_zero : (struct window_ns){0};
    NOTIFY(sink, now_ns, checks[check].rule, checks[check].text,
           .values = {(double)measured, (double)limits.min, (double)limits.max, (double)second.min,
                      (double)second.max});
}

static void judge(struct hdq_monitor *monitor, const struct notice_sink *sink, int64_t now_ns,
                  enum check check, int64_t measured_ns, struct window_ns limits)
{
    if (measured_ns + monitor->resolution_ns < limits.min ||
        measured_ns - monitor->resolution_ns > limits.max)
        report(monitor, sink, now_ns, check, measured_ns, limits);
}

static struct window_ns at_least(int64_t least_ns)
{
    return (struct window_ns){least_ns, NEVER_NS};
}

void hdq_monitor_collision(struct hdq_monitor *monitor, const struct notice_sink *sink,
                           int64_t now_ns)
{
    unsigned count = monitor->frame.count;
    unsigned sent = count > HDQ_COMMAND_BITS ? count - HDQ_COMMAND_BITS : 0;
    report(monitor, sink, now_ns, CHECK_COLLISION, sent, at_least(monitor->timing.response.max));
}

/* Where nobody says what a pulse was for: one too long for a bit, between commands, is a break. */
static enum hdq_pulse likely_intent(const struct hdq_monitor *monitor, int64_t low_ns)
{
    if (monitor->intent != HDQ_PULSE_UNKNOWN)
        return monitor->intent;
    if (monitor->frame.count % HDQ_FRAME_BITS == 0 && monitor->previous != HDQ_PULSE_BREAK &&
        low_ns - monitor->resolution_ns > monitor->timing.host_zero.max)
        return HDQ_PULSE_BREAK;
    return hdq_pulse_of(&monitor->timing, low_ns + monitor->resolution_ns);
}

static void judge_host_pulse(struct hdq_monitor *monitor, const struct notice_sink *sink,
                             int64_t now_ns)
{
    const struct hdq_timing *timing = &monitor->timing;
    int64_t low_ns = now_ns - monitor->fell_ns;
    int64_t cycle_ns = monitor->fell_ns - monitor->previous_fell_ns;
    enum hdq_pulse intent = likely_intent(monitor, low_ns);
    if (intent == HDQ_PULSE_BREAK) {
        judge(monitor, sink, now_ns, CHECK_BREAK, low_ns, at_least(timing->break_ns));
        if (monitor->frame.count == HDQ_FRAME_BITS)
            judge(monitor, sink, now_ns, CHECK_TURNAROUND, cycle_ns,
                  at_least(timing->turnaround_ns));
        monitor->needs_break = false;
        return;
    }
    if (monitor->intent == HDQ_PULSE_UNKNOWN && low_ns > timing->host_one.max &&
        low_ns + monitor->resolution_ns < timing->host_zero.min)
        judge(monitor, sink, now_ns, CHECK_NEITHER, low_ns, timing->host_one);
    else if (intent == HDQ_PULSE_ONE)
        judge(monitor, sink, now_ns, CHECK_ONE, low_ns, timing->host_one);
    else
        judge(monitor, sink, now_ns, CHECK_ZERO, low_ns, timing->host_zero);

    if (monitor->previous == HDQ_PULSE_BREAK)
        judge(monitor, sink, now_ns, CHECK_RECOVERY, monitor->fell_ns - monitor->rose_ns,
              at_least(timing->recovery_ns));
    else if (!(monitor->reported & 1U << CHECK_BREAK))
        judge(monitor, sink, now_ns, CHECK_BIT_WINDOW, cycle_ns, at_least(timing->host_bit_ns));
    if (monitor->needs_break)
        report(monitor, sink, now_ns, CHECK_MISSING_BREAK, 0, at_least(0));
    monitor->needs_break = false;
}

/* A pulse that comes sooner than the chip could send it is the host's. */
static void judge_reply_pulse(struct hdq_monitor *monitor, const struct notice_sink *sink,
                              int64_t now_ns)
{
    const struct hdq_timing *timing = &monitor->timing;
    bool first = monitor->frame.count == HDQ_COMMAND_BITS;
    if (monitor->fell_ns - monitor->previous_fell_ns + monitor->resolution_ns <
        (first ? timing->response.min : timing->chip_bit.min))
        hdq_monitor_collision(monitor, sink, now_ns);
}

enum hdq_symbol hdq_monitor_rise(struct hdq_monitor *monitor, const struct notice_sink *sink,
                                 int64_t now_ns)
{
    enum hdq_pulse pulse =
        hdq_pulse_of(&monitor->timing, now_ns - monitor->fell_ns + monitor->resolution_ns);
    if (monitor->intent == HDQ_PULSE_UNKNOWN && pulse != HDQ_PULSE_BREAK &&
        hdq_frame_awaits_reply(&monitor->frame))
        judge_reply_pulse(monitor, sink, now_ns);
    else
        judge_host_pulse(monitor, sink, now_ns);

    hdq_frame_add(&monitor->frame, pulse);
    monitor->previous = pulse;
    monitor->intent = HDQ_PULSE_UNKNOWN;
    monitor->rose_ns = now_ns;
    if (pulse == HDQ_PULSE_BREAK) {
        monitor->reported = 0;
        return HDQ_BREAK;
    }
    if (monitor->frame.count == HDQ_COMMAND_BITS)
        return HDQ_COMMAND;
    return monitor->frame.count == HDQ_FRAME_BITS ? HDQ_DATA : HDQ_NOTHING;
}
