#include "models/bus/hdq_master.h"

static void enter(struct hdq_master *master, enum hdq_master_state state, int64_t due_ns)
{
    master->state = state;
    master->due_ns = due_ns;
}

void hdq_master_begin(struct hdq_master *master, const struct hdq_timing *timing, int64_t now_ns,
                      const struct hdq_request *request)
{
    master->request = *request;
    master->frame = (struct hdq_frame){0};
    master->chip_pulling = false;
    master->give_up_ns = now_ns + hdq_reply_patience_ns(timing);
    enter(master, HDQ_MASTER_AWAIT_FREE, now_ns);
}

static void finish(struct hdq_master *master, int64_t now_ns, enum bus_status status)
{
    master->result = (struct bus_result){.status = status};
    if (status == BUS_OK)
        master->result.byte = (uint8_t)(master->frame.bits >> HDQ_COMMAND_BITS);
    master->ended_ns = now_ns;
    enter(master, HDQ_MASTER_IDLE, NEVER_NS);
}

static void pull(struct hdq_master *master, struct wires *wires, const struct hdq_pulses *pulses,
                 int64_t now_ns)
{
    struct hdq_request *request = &master->request;
    unsigned bits = (request->address & HDQ_ADDRESS_MASK) | (request->write ? HDQ_WRITE_BIT : 0) |
                    (unsigned)request->byte << HDQ_COMMAND_BITS;
    bool one = bits >> master->frame.count & 1;
    int64_t low_ns = one ? pulses->one_ns : pulses->zero_ns;
    master->pulse = one ? HDQ_PULSE_ONE : HDQ_PULSE_ZERO;
    if (request->send_break) {
        request->send_break = false;
        master->pulse = HDQ_PULSE_BREAK;
        low_ns = pulses->break_ns;
    }
    hdq_frame_add(&master->frame, master->pulse);
    wires_pull(wires, now_ns, LINE_HDQ, WIRE_MASTER);
    master->fell_ns = now_ns;
    enter(master, HDQ_MASTER_PULLING, now_ns + low_ns);
}

/* It waits for its own pulse to rise, so that a recovery time is what the chip gets. */
static void release(struct hdq_master *master, struct wires *wires, const struct hdq_timing *timing,
                    const struct hdq_pulses *pulses, int64_t now_ns)
{
    wires_release(wires, now_ns, LINE_HDQ, WIRE_MASTER);
    int64_t risen_ns = now_ns + wires->rise_ns;
    int64_t window_end_ns = max_ns(risen_ns, master->fell_ns + pulses->bit_ns);
    if (master->pulse == HDQ_PULSE_BREAK)
        enter(master, HDQ_MASTER_BETWEEN_PULSES, risen_ns + pulses->recovery_ns);
    else if (master->frame.count == HDQ_FRAME_BITS)
        enter(master, HDQ_MASTER_LAST_WINDOW, window_end_ns);
    else if (hdq_frame_awaits_reply(&master->frame))
        enter(master, HDQ_MASTER_LISTENING,
              max_ns(risen_ns, master->fell_ns + hdq_reply_patience_ns(timing)));
    else
        enter(master, HDQ_MASTER_BETWEEN_PULSES, window_end_ns);
}

static void await_free(struct hdq_master *master, struct wires *wires,
                       const struct bus_config *config, int64_t now_ns)
{
    const struct wire *wire = &wires->line[LINE_HDQ];
    int64_t ready_ns = max_ns(master->ended_ns, wire->changed_ns) + config->gap_ns;
    if (wire->high && now_ns >= ready_ns)
        pull(master, wires, &config->hdq, now_ns);
    else if (wire->high)
        master->due_ns = ready_ns;
    else if (now_ns >= master->give_up_ns)
        finish(master, now_ns, BUS_STUCK);
    else
        master->due_ns = master->give_up_ns;
}

void hdq_master_run(struct hdq_master *master, struct wires *wires, const struct hdq_timing *timing,
                    const struct bus_config *config, int64_t now_ns)
{
    if (master->state == HDQ_MASTER_AWAIT_FREE)
        await_free(master, wires, config, now_ns);
    else if (master->state == HDQ_MASTER_BETWEEN_PULSES)
        pull(master, wires, &config->hdq, now_ns);
    else if (master->state == HDQ_MASTER_PULLING)
        release(master, wires, timing, &config->hdq, now_ns);
    else if (!wires->line[LINE_HDQ].high)
        finish(master, now_ns, BUS_STUCK);
    else
        finish(master, now_ns, master->state == HDQ_MASTER_LISTENING ? BUS_NO_REPLY : BUS_OK);
}

void hdq_master_edge(struct hdq_master *master, const struct hdq_timing *timing,
                     const struct bus_config *config, int64_t now_ns, bool high)
{
    if (master->state == HDQ_MASTER_AWAIT_FREE) {
        master->due_ns = now_ns;
    } else if (!high) {
        master->chip_pulling = true;
        master->fell_ns = now_ns;
        master->due_ns = now_ns + hdq_reply_patience_ns(timing);
    } else if (master->chip_pulling) {
        enum hdq_pulse pulse = hdq_pulse_of(timing, now_ns - master->fell_ns);
        hdq_frame_add(&master->frame, pulse);
        if (pulse == HDQ_PULSE_BREAK)
            finish(master, now_ns, BUS_STUCK);
        else if (master->frame.count == HDQ_FRAME_BITS)
            enter(master, HDQ_MASTER_LAST_WINDOW,
                  max_ns(now_ns, master->fell_ns + config->hdq.bit_ns));
    }
}
