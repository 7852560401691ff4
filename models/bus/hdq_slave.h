/*
 * The chip's HDQ engine. Its own pulses lie in the middle of the table's windows at the nominal
 * clock. It cannot see the line while it pulls it, so a break that begins then counts only from the
 * end of that pulse.
 *
 * It can also master one message, the host interrupt: a break and the command byte 0x80, with no
 * data. It sends that only between commands, once the line has been quiet.
 */
#pragma once

#include "models/bus/hdq_monitor.h"
#include "models/bus/links.h"
#include "models/bus/wire.h"

enum hdq_slave_state {
    HDQ_SLAVE_LISTENING,
    HDQ_SLAVE_BETWEEN_BITS, /* of its answer or message */
    HDQ_SLAVE_PULLING,
    HDQ_SLAVE_HELD_OFF, /* a bit is due, but the line is low */
    HDQ_SLAVE_ANSWERED, /* its last pulse has yet to rise */
    HDQ_SLAVE_WAKING    /* it holds the line low, and hears nothing */
};

struct hdq_slave {
    int64_t due_ns;
    enum hdq_slave_state state;
    struct hdq_frame frame;
    uint8_t answer;
    unsigned sent;
    int64_t bit_began_ns;
    int64_t low_since_ns;       /* as far as it can tell */
    int64_t ready_ns;           /* the end of a break's recovery */
    int64_t chosen_response_ns; /* not 0: exactly this, whatever its clock */
    int64_t response_ns, bit_ns, one_ns, zero_ns, break_ns, recovery_ns;

    bool interrupt_wanted, interrupting, in_break;
    int64_t quiet_ns;        /* from when a message may begin; NEVER_NS within a command */
    int64_t message_ends_ns; /* unless the line is held */
};

void hdq_slave_set_clock(struct hdq_slave *slave, const struct hdq_timing *timing,
                         double clock_ratio);
/* Lets go of the line and forgets the command. */
void hdq_slave_reset(struct hdq_slave *slave, struct wires *wires, int64_t now_ns);
void hdq_slave_rise(struct hdq_slave *slave, const struct hdq_timing *timing,
                    const struct device_links *links, int64_t now_ns);
/* Holds the line low from a fall, which makes a break of it. */
void hdq_slave_wake(struct hdq_slave *slave, struct wires *wires, int64_t now_ns, int64_t hold_ns);
void hdq_slave_interrupt(struct hdq_slave *slave, int64_t now_ns);
/* Call at due_ns. */
void hdq_slave_run(struct hdq_slave *slave, struct wires *wires, int64_t now_ns);

static inline void hdq_slave_plan_interrupt(struct hdq_slave *slave, int64_t now_ns)
{
    if (slave->interrupt_wanted && slave->state == HDQ_SLAVE_LISTENING)
        slave->due_ns = max_ns(now_ns, slave->quiet_ns);
}

static inline void hdq_slave_fall(struct hdq_slave *slave, int64_t now_ns)
{
    slave->low_since_ns = now_ns;
    slave->quiet_ns = NEVER_NS;
    hdq_slave_plan_interrupt(slave, now_ns);
}
