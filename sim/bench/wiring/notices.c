/* Decides which of the models' notices are the host's doing, and lists them as violations. */
#include "models/chips/protocol.h"
#include "sim/bench/wiring/internal.h"

/* A fault on the wires mangles pulses, and so turns one access into another. */
static bool caused_by_wires(const struct bench *bench, enum rule rule)
{
    return rule_has(rule, RULE_MANGLED) && bench->now_ns <= bench->faults.wire_fault_until_ns &&
           bench->faults.wire_fault_until_ns > 0;
}

/*
 * A host cannot know when power came back, and learns it by being refused. A part that does not
 * refuse gives false readings, which is worth a message.
 */
static bool caused_by_outage(const struct bench *bench, enum rule rule)
{
    int64_t back_ns = bench->faults.power_back_ns;
    int64_t startup_ns = bench->chip->part->protocol->startup_ns;
    return rule == RULE_HOST_TOO_EARLY && startup_ns && back_ns > 0 &&
           bench->now_ns - back_ns <= startup_ns;
}

static bool caused_by_transaction(const struct bench *bench, int64_t now_ns, enum rule rule)
{
    return rule_has(rule, RULE_OF_WIRES) ||
           (now_ns == bench->transaction.heard_ns &&
            bench->transaction.heard.kind != EXCHANGE_UNKNOWN && !rule_has(rule, RULE_OFF_BUS));
}

/*
 * What the master was asked for, since a broken transfer may never get as far as its command. Of a
 * host that drives the pins there is only what the chip hears: unknown, while more is to come.
 */
static struct exchange current_exchange(const struct bench *bench, enum rule rule)
{
    const struct bus *bus = &bench->bus;
    bool hdq = bus->config.kind == BUS_HDQ;
    if (bus_busy(bus))
        return hdq ? exchange_of_hdq(&bus->hdq.master.request)
                   : exchange_of_i2c(bus->i2c.master.messages, bus->i2c.master.count);
    bool all_heard = hdq ? rule == RULE_HDQ_COLLISION || !rule_has(rule, RULE_OF_WIRES)
                         : bus->i2c.monitor.addressed && !bench->transaction.open;
    return all_heard ? bench->transaction.heard : (struct exchange){0};
}

void bench_receive_notice(void *context, int64_t now_ns, const struct notice *notice)
{
    struct bench *bench = context;
    if (caused_by_wires(bench, notice->rule) || caused_by_outage(bench, notice->rule))
        return;
    struct exchange exchange = current_exchange(bench, notice->rule);
    violations_add(&bench->violations, now_ns, notice,
                   caused_by_transaction(bench, now_ns, notice->rule) ? &exchange : NULL,
                   bench->chip->part);
    if (bench->violations.by_rule[notice->rule].count > MARKS_PER_RULE)
        return;
    char text[MESSAGE_SIZE];
    notice_format(notice, bench->chip->part, text, sizeof text);
    bench_mark(bench, &(struct mark){.kind = MARK_VIOLATION,
                                     .time_ns = now_ns,
                                     .name = rule_name(notice->rule),
                                     .text = text});
}
