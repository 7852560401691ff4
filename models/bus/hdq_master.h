/* The host's HDQ controller. It times its own pulses blindly, and measures the chip's. */
#pragma once

#include "models/bus/hdq_monitor.h"
#include "models/bus/transfer.h"
#include "models/bus/wire.h"

enum hdq_master_state {
    HDQ_MASTER_IDLE,
    HDQ_MASTER_AWAIT_FREE,
    HDQ_MASTER_PULLING,
    HDQ_MASTER_BETWEEN_PULSES,
    HDQ_MASTER_LISTENING,
    HDQ_MASTER_LAST_WINDOW /* a transfer ends with its last bit's window */
};

struct hdq_master {
    int64_t due_ns;
    enum hdq_master_state state;
    struct hdq_request request; /* send_break is cleared once it has been sent */
    struct hdq_frame frame;     /* what has been sent or heard */
    enum hdq_pulse pulse;       /* the last one sent */
    bool chip_pulling;
    int64_t fell_ns, give_up_ns, ended_ns;
    struct bus_result result;
};

void hdq_master_begin(struct hdq_master *master, const struct hdq_timing *timing, int64_t now_ns,
                      const struct hdq_request *request);
/* Call in HDQ_MASTER_AWAIT_FREE and HDQ_MASTER_LISTENING. */
void hdq_master_edge(struct hdq_master *master, const struct hdq_timing *timing,
                     const struct bus_config *config, int64_t now_ns, bool high);
/* Call at due_ns. */
void hdq_master_run(struct hdq_master *master, struct wires *wires, const struct hdq_timing *timing,
                    const struct bus_config *config, int64_t now_ns);
