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
enum hdq_pulse hdq_pulse_of(const struct hdq_timing *timing, int64_t low_ns);
/* A whole frame makes room for the next. */
void hdq_frame_add(struct hdq_frame *frame, enum hdq_pulse pulse);
/* Whether a read command is complete and its answer is not. */
bool hdq_frame_awaits_reply(const struct hdq_frame *frame);
/* For how long after the last bit's fall it is worth waiting for the chip's next. */
int64_t hdq_reply_patience_ns(const struct hdq_timing *timing);

/* The line starts high. A time that misses its limit by resolution_ns or less passes. */
void hdq_monitor_init(struct hdq_monitor *monitor, const struct hdq_timing *timing,
                      int64_t resolution_ns);
enum hdq_symbol hdq_monitor_edge(struct hdq_monitor *monitor, const struct notice_sink *sink,
                                 int64_t now_ns, bool high);
/* Reports that the host pulled the line during the chip's answer, which edges may not show. */
void hdq_monitor_collision(struct hdq_monitor *monitor, const struct notice_sink *sink,
                           int64_t now_ns);
