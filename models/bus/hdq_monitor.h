/*
 * Turns HDQ edges into breaks, reads and writes, and holds the host's pulses to a part's table. It
 * needs nothing but the edges, so it serves a recorded capture as well as a simulated bus. Each
 * limit is reported at most once in a command.
 */
#pragma once

#include "models/bus/port.h"
#include "models/core/nanoseconds.h"
#include "models/core/notice.h"

/* A frame goes lowest bit first: seven of address, the write bit, then eight of data. */
enum { HDQ_COMMAND_BITS = 8, HDQ_FRAME_BITS = 16, HDQ_WRITE_BIT = 0x80, HDQ_ADDRESS_MASK = 0x7F };

enum hdq_pulse { HDQ_PULSE_UNKNOWN, HDQ_PULSE_ONE, HDQ_PULSE_ZERO, HDQ_PULSE_BREAK };

enum hdq_symbol {
    HDQ_NOTHING,
    HDQ_BREAK,
    HDQ_COMMAND, /* `frame` has its low byte */
    HDQ_DATA     /* `frame` is whole: a write, or a read and its answer */
};

struct hdq_frame {
    unsigned count, bits;
};

struct hdq_monitor {
    struct hdq_timing timing;
    int64_t resolution_ns;
    struct hdq_frame frame;
    int64_t fell_ns, rose_ns, previous_fell_ns;
    enum hdq_pulse previous;
    unsigned reported;

    /* Optional: what a simulation knows and a capture does not. */
    enum hdq_pulse intent;    /* what the host means the current pulse to be */
    bool needs_break;         /* nothing has reset the chip's engine yet */
    int64_t excused_until_ns; /* pulses begun by then, and the next, are not judged */
};

/* What a receiver makes of a low pulse. */
static inline enum hdq_pulse hdq_pulse_of(const struct hdq_timing *timing, int64_t low_ns)
{
    if (low_ns >= timing->break_ns)
        return HDQ_PULSE_BREAK;
    int64_t longest_one_ns = max_ns(timing->host_one.max, timing->chip_one.max);
    int64_t shortest_zero_ns = min_ns(timing->host_zero.min, timing->chip_zero.min);
    return 2 * low_ns < longest_one_ns + shortest_zero_ns ? HDQ_PULSE_ONE : HDQ_PULSE_ZERO;
}

/* A whole frame makes room for the next. */
static inline void hdq_frame_add(struct hdq_frame *frame, enum hdq_pulse pulse)
{
    if (pulse == HDQ_PULSE_BREAK || frame->count == HDQ_FRAME_BITS)
        *frame = (struct hdq_frame){0};
    if (pulse != HDQ_PULSE_BREAK)
        frame->bits |= (unsigned)(pulse == HDQ_PULSE_ONE) << frame->count++;
}

/* Whether a read command is complete and its answer is not. */
static inline bool hdq_frame_awaits_reply(const struct hdq_frame *frame)
{
    return frame->count >= HDQ_COMMAND_BITS && frame->count < HDQ_FRAME_BITS &&
           !(frame->bits & HDQ_WRITE_BIT);
}

/* For how long after the last bit's fall it is worth waiting for the chip's next. */
static inline int64_t hdq_reply_patience_ns(const struct hdq_timing *timing)
{
    return timing->response.max + timing->host_bit_ns;
}

/* The line starts high. A time that misses its limit by resolution_ns or less passes. */
void hdq_monitor_init(struct hdq_monitor *monitor, const struct hdq_timing *timing,
                      int64_t resolution_ns);
/* The longer half of hdq_monitor_edge. */
enum hdq_symbol hdq_monitor_rise(struct hdq_monitor *monitor, const struct notice_sink *sink,
                                 int64_t now_ns);
/* Reports that the host pulled the line during the chip's answer, which edges may not show. */
void hdq_monitor_collision(struct hdq_monitor *monitor, const struct notice_sink *sink,
                           int64_t now_ns);

static inline enum hdq_symbol hdq_monitor_edge(struct hdq_monitor *monitor,
                                               const struct notice_sink *sink, int64_t now_ns,
                                               bool high)
{
    if (high)
        return hdq_monitor_rise(monitor, sink, now_ns);
    monitor->previous_fell_ns = monitor->fell_ns;
    monitor->fell_ns = now_ns;
    if (monitor->frame.count == HDQ_FRAME_BITS)
        monitor->reported = 0;
    if (hdq_frame_awaits_reply(&monitor->frame) &&
        now_ns - monitor->previous_fell_ns > hdq_reply_patience_ns(&monitor->timing)) {
        monitor->frame = (struct hdq_frame){0};
        monitor->reported = 0;
        monitor->needs_break = true;
    }
    return HDQ_NOTHING;
}
