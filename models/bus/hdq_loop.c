/* Runs an HDQ bus: hands each edge to its monitor, slave and master, in time order. */
#include "models/bus/loops.h"

void hdq_loop_host_pulls(struct bus *bus, int64_t now_ns)
{
    struct bus_hdq *hdq = &bus->hdq;
    struct bus_device *chip = bus->devices;
    if (chip->hdq.interrupting) {
        NOTIFY(&bus->links.notices, now_ns, RULE_HDQ_COLLISION,
               "the host pulled the line low with {n} of the 8 bits of the chip's interrupt "
               "message sent. While that is enabled, begin only on a quiet line",
               .values = {chip->hdq.sent});
        hdq_slave_reset(&chip->hdq, &bus->wires, now_ns);
        hdq->monitor.excused_until_ns = max_ns(hdq->monitor.excused_until_ns, now_ns);
    } else if (chip->hdq.state != HDQ_SLAVE_LISTENING && chip->hdq.state != HDQ_SLAVE_WAKING) {
        hdq_monitor_collision(&hdq->monitor, &bus->links.notices, now_ns);
    }
}

static void check_rise_time(struct bus *bus, int64_t now_ns)
{
    int64_t most_ns = bus->hdq.timing.max_rise_ns;
    if (most_ns > 0 && bus->wires.rise_ns > most_ns)
        NOTIFY(&bus->links.notices, now_ns, RULE_HDQ_BIT_TIMING,
               "with a pull-up of {ohm} the line rises in {ns}; the chip allows {ns}. Use a "
               "smaller resistor, or reduce the capacitance",
               .values = {bus->config.pullup_ohm, (double)bus->wires.rise_ns, (double)most_ns});
}

static void take_result(struct bus *bus, int64_t now_ns)
{
    if (!bus->wires.can_rise && !isinf(bus->config.pullup_ohm))
        NOTIFY(&bus->links.notices, now_ns, RULE_HDQ_BIT_TIMING,
               "a pull-up of {ohm} lifts the line only to {v}; the chip needs {v}. Use a smaller "
               "resistor",
               .values = {bus->config.pullup_ohm, bus->wires.rest_v, bus->wires.pins.high_v});
    bus->result = bus->hdq.master.result;
    bus_pause(bus);
}

/* The host cannot know of the hold, so its pulses meanwhile are not judged. */
static void wake_chip(struct bus *bus, int64_t now_ns)
{
    struct bus_device *chip = bus->devices;
    int64_t hold_ns = chip->links.port->hdq_wake(chip->links.context, now_ns);
    if (hold_ns <= 0)
        return;
    hdq_slave_wake(&chip->hdq, &bus->wires, now_ns, hold_ns);
    bus->hdq.monitor.excused_until_ns = max_ns(bus->hdq.monitor.excused_until_ns, now_ns);
    loop_check_deadline(bus, chip);
}

static inline void line_flips(struct bus *bus, int64_t now_ns, bool high)
{
    struct bus_hdq *hdq = &bus->hdq;
    struct bus_device *chip = bus->devices;
    loop_make_edge(bus, now_ns, LINE_HDQ, high);
    /* The monitor judges the host, so it is not shown the chip's own message. */
    if (!chip->hdq.interrupting &&
        hdq_monitor_edge(&hdq->monitor, &bus->links.notices, now_ns, high) == HDQ_COMMAND)
        check_rise_time(bus, now_ns);
    if (chip->enabled && high) {
        hdq_slave_rise(&chip->hdq, &hdq->timing, &chip->links, now_ns);
        loop_check_deadline(bus, chip);
    } else if (chip->enabled) {
        hdq_slave_fall(&chip->hdq, now_ns);
        if (hdq->timing.wakes_slowly && chip->hdq.frame.count % HDQ_FRAME_BITS == 0 &&
            chip->hdq.state == HDQ_SLAVE_LISTENING)
            wake_chip(bus, now_ns);
    }
    if (hdq->master.state == HDQ_MASTER_AWAIT_FREE || hdq->master.state == HDQ_MASTER_LISTENING)
        hdq_master_edge(&hdq->master, &hdq->timing, &bus->config, now_ns, high);
}

static void run_master(struct bus *bus, int64_t now_ns)
{
    struct bus_hdq *hdq = &bus->hdq;
    struct bus_device *chip = bus->devices;
    if (hdq->master.state == HDQ_MASTER_AWAIT_FREE && now_ns < chip->hdq.message_ends_ns) {
        hdq->master.due_ns = chip->hdq.message_ends_ns;
        hdq->master.give_up_ns = hdq->master.due_ns + hdq_reply_patience_ns(&hdq->timing);
        return;
    }
    hdq_master_run(&hdq->master, &bus->wires, &hdq->timing, &bus->config, now_ns);
    if (hdq->master.state == HDQ_MASTER_PULLING) {
        hdq->monitor.intent = hdq->master.pulse;
        hdq_loop_host_pulls(bus, now_ns);
    }
}

int64_t hdq_loop_run(struct bus *bus, int64_t limit_ns)
{
    struct bus_hdq *hdq = &bus->hdq;
    struct bus_device *chip = bus->devices;
    const struct wire *wire = &bus->wires.line[LINE_HDQ];
    for (;;) {
        int64_t now_ns = min_ns(chip->hdq.due_ns, hdq->master.due_ns);
        if (wire->edge_ns <= now_ns) {
            now_ns = wire->edge_ns;
            if (now_ns > limit_ns)
                return limit_ns;
            /* Two calls, so that each direction is inlined without the other's branches. */
            if (wire->high)
                line_flips(bus, now_ns, false);
            else
                line_flips(bus, now_ns, true);
        } else if (now_ns > limit_ns) {
            return limit_ns;
        } else if (now_ns == chip->hdq.due_ns) {
            hdq_slave_run(&chip->hdq, &bus->wires, now_ns);
        } else {
            run_master(bus, now_ns);
        }
        if (hdq->master.state == HDQ_MASTER_IDLE && bus_busy(bus))
            take_result(bus, now_ns);
        if (bus->paused)
            return now_ns;
    }
}
