#include "models/bus/hdq_slave.h"

enum { ANSWER_BITS = HDQ_FRAME_BITS - HDQ_COMMAND_BITS, INTERRUPT_MESSAGE = HDQ_WRITE_BIT };

/* Over the least times of a break and its recovery. */
#define BREAK_MARGIN 1.2

static int64_t own_time_ns(struct window_ns window, int64_t typical_ns, double clock_ratio)
{
    return llround((double)(typical_ns ? typical_ns : window_middle_ns(window)) / clock_ratio);
}

void hdq_slave_set_clock(struct hdq_slave *slave, const struct hdq_timing *timing,
                         double clock_ratio)
{
    slave->response_ns = own_time_ns(timing->response, timing->typical_response_ns, clock_ratio);
    if (slave->chosen_response_ns)
        slave->response_ns = slave->chosen_response_ns;
    slave->bit_ns = own_time_ns(timing->chip_bit, timing->typical_bit_ns, clock_ratio);
    slave->one_ns = own_time_ns(timing->chip_one, 0, clock_ratio);
    slave->zero_ns = own_time_ns(timing->chip_zero, 0, clock_ratio);
    slave->break_ns = llround(BREAK_MARGIN * (double)timing->break_ns / clock_ratio);
    slave->recovery_ns = llround(BREAK_MARGIN * (double)timing->recovery_ns / clock_ratio);
}

static void enter(struct hdq_slave *slave, enum hdq_slave_state state, int64_t due_ns)
{
    slave->state = state;
    slave->due_ns = due_ns;
}

static void await_command(struct hdq_slave *slave)
{
    slave->frame = (struct hdq_frame){0};
    slave->interrupting = slave->in_break = false;
    enter(slave, HDQ_SLAVE_LISTENING, NEVER_NS);
}

void hdq_slave_reset(struct hdq_slave *slave, struct wires *wires, int64_t now_ns)
{
    wires_release(wires, now_ns, LINE_HDQ, WIRE_SLAVE);
    await_command(slave);
    slave->interrupt_wanted = false;
    slave->quiet_ns = wires->line[LINE_HDQ].high ? now_ns : NEVER_NS;
    /* The rest of a pulse that is under way is no bit. */
    slave->low_since_ns = now_ns;
    slave->ready_ns = wires->line[LINE_HDQ].high ? now_ns : now_ns + 1;
}

static void take_bit(struct hdq_slave *slave, const struct device_links *links, int64_t now_ns,
                     enum hdq_pulse pulse)
{
    hdq_frame_add(&slave->frame, pulse);
    uint8_t address = slave->frame.bits & HDQ_ADDRESS_MASK;
    if (slave->frame.count == HDQ_FRAME_BITS) {
        links->port->hdq_write(links->context, now_ns, address,
                               (uint8_t)(slave->frame.bits >> HDQ_COMMAND_BITS));
    } else if (hdq_frame_awaits_reply(&slave->frame)) {
        struct port_reply reply = links->port->hdq_read(links->context, now_ns, address);
        await_command(slave);
        slave->answer = reply.byte;
        slave->sent = 0;
        /* The response time counts from the fall of the command's last bit. */
        if (reply.ack)
            enter(slave, HDQ_SLAVE_BETWEEN_BITS,
                  max_ns(now_ns, slave->low_since_ns + slave->response_ns));
    }
}

void hdq_slave_wake(struct hdq_slave *slave, struct wires *wires, int64_t now_ns, int64_t hold_ns)
{
    wires_pull(wires, now_ns, LINE_HDQ, WIRE_SLAVE);
    slave->sent = 0;
    enter(slave, HDQ_SLAVE_WAKING, now_ns + hold_ns);
}

void hdq_slave_interrupt(struct hdq_slave *slave, int64_t now_ns)
{
    slave->interrupt_wanted = true;
    hdq_slave_plan_interrupt(slave, now_ns);
}

void hdq_slave_rise(struct hdq_slave *slave, const struct hdq_timing *timing,
                    const struct device_links *links, int64_t now_ns)
{
    enum hdq_pulse pulse = hdq_pulse_of(timing, now_ns - slave->low_since_ns);
    if (pulse == HDQ_PULSE_BREAK) {
        await_command(slave);
        slave->ready_ns = now_ns + timing->recovery_ns;
    } else if (slave->state == HDQ_SLAVE_ANSWERED) {
        await_command(slave);
    } else if (slave->state == HDQ_SLAVE_HELD_OFF) {
        enter(slave, HDQ_SLAVE_BETWEEN_BITS, now_ns + slave->bit_ns - slave->zero_ns);
    } else if (slave->state == HDQ_SLAVE_LISTENING && slave->low_since_ns >= slave->ready_ns) {
        take_bit(slave, links, now_ns, pulse);
    }
    if (slave->frame.count % HDQ_FRAME_BITS == 0)
        slave->quiet_ns = now_ns + hdq_reply_patience_ns(timing);
    hdq_slave_plan_interrupt(slave, now_ns);
}

static void begin_interrupt(struct hdq_slave *slave, struct wires *wires, int64_t now_ns)
{
    slave->interrupt_wanted = false;
    slave->interrupting = slave->in_break = true;
    slave->answer = INTERRUPT_MESSAGE;
    slave->sent = 0;
    slave->message_ends_ns =
        now_ns + slave->break_ns + slave->recovery_ns + HDQ_COMMAND_BITS * slave->bit_ns;
    wires_pull(wires, now_ns, LINE_HDQ, WIRE_SLAVE);
    enter(slave, HDQ_SLAVE_PULLING, now_ns + slave->break_ns);
}

void hdq_slave_run(struct hdq_slave *slave, struct wires *wires, int64_t now_ns)
{
    if (slave->state == HDQ_SLAVE_LISTENING) {
        begin_interrupt(slave, wires, now_ns);
    } else if (slave->state == HDQ_SLAVE_WAKING) {
        wires_release(wires, now_ns, LINE_HDQ, WIRE_SLAVE);
        await_command(slave);
    } else if (slave->state == HDQ_SLAVE_PULLING) {
        wires_release(wires, now_ns, LINE_HDQ, WIRE_SLAVE);
        slave->low_since_ns = now_ns;
        if (slave->in_break)
            enter(slave, HDQ_SLAVE_BETWEEN_BITS, now_ns + slave->recovery_ns);
        else if (++slave->sent == ANSWER_BITS)
            enter(slave, HDQ_SLAVE_ANSWERED, NEVER_NS);
        else
            enter(slave, HDQ_SLAVE_BETWEEN_BITS, slave->bit_began_ns + slave->bit_ns);
        slave->in_break = false;
    } else if (!wires->line[LINE_HDQ].high) {
        enter(slave, HDQ_SLAVE_HELD_OFF, NEVER_NS);
    } else {
        wires_pull(wires, now_ns, LINE_HDQ, WIRE_SLAVE);
        slave->bit_began_ns = now_ns;
        enter(slave, HDQ_SLAVE_PULLING,
              now_ns + (slave->answer >> slave->sent & 1 ? slave->one_ns : slave->zero_ns));
    }
}
