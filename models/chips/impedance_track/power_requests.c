/* Says what became of a power mode that the host asked for. It changes nothing that gauges. */
#include <stdlib.h>

#include "models/chips/impedance_track/firmware.h"
#include "models/core/decision.h"

/* A host asks first, and then switches its load off. */
#define GRACE_NS (10 * NS_PER_S)

static const struct {
    const char *name;
    enum it_flag flag;
    enum it_mode mode;
} requests[IT_REQUESTS] = {
    [REQUESTED_HIBERNATE] = {"HIBERNATE", FLAG_HIBERNATE, IT_HIBERNATE},
    [REQUESTED_FULLSLEEP] = {"FULLSLEEP", FLAG_FULLSLEEP, IT_FULLSLEEP},
};

void it_note_request(struct it *it, int64_t now_ns, enum it_action action)
{
    if (action != DO_SET_HIBERNATE && action != DO_SET_FULLSLEEP)
        return;
    unsigned which = action == DO_SET_HIBERNATE ? REQUESTED_HIBERNATE : REQUESTED_FULLSLEEP;
    if (!(it->ram.pending_requests >> which & 1))
        it->ram.requests[which] = (struct it_request){.at_ns = now_ns};
    it->ram.pending_requests |= 1U << which;
}

static const char *name_of(const struct it *it, uint16_t setting, const char *usual)
{
    const struct parameter *parameter = it_parameter(it, setting);
    return parameter ? parameter->name : usual;
}

static struct decision too_much_current(const struct it *it, const char *limit, double limit_a)
{
    return (struct decision){POWER_MODE_CURRENT, EVIDENCE_DOCUMENTED,
                             "{name} was not entered: the current was {a}, and it must be under "
                             "{name} ({a}). Switch the load off, or raise that limit",
                             .values = {abs(it->ram.measured.current_ma) * 1e-3, limit_a},
                             .names = {NULL, limit}};
}

/* Here and below, the text is NULL if nothing is in the way. The caller adds the first name. */
static struct decision against_sleep(const struct it *it)
{
    const struct it_settings *settings = &it->settings;
    if (!settings->may_sleep)
        return (struct decision){POWER_MODE_DISABLED, EVIDENCE_DOCUMENTED,
                                 "{name} was not entered: it is reached from SLEEP, and the SLEEP "
                                 "bit of the configuration is clear. Set that bit"};
    if (it->mode == IT_CONFIG_UPDATE || it->mode == IT_CALIBRATION || !it->ram.gauging)
        return (struct decision){POWER_MODE_DISABLED, EVIDENCE_ASSUMED,
                                 "{name} was not entered: the gauge is in {name} mode, in which it "
                                 "does not sleep. Let it start gauging first",
                                 .names = {NULL, it->chip.part->modes[it->chip.mode]}};
    if (abs(it->ram.measured.current_ma) >= settings->sleep_ma + it_asleep(it))
        return too_much_current(it, name_of(it, IT_SETTING(sleep_a), "Sleep Current"),
                                settings->sleep_a);
    if (it_comparator_trips(it))
        return (struct decision){POWER_MODE_CURRENT, EVIDENCE_DOCUMENTED,
                                 "{name} was not entered: the load trips the wake comparator. "
                                 "Raise its threshold with IWAKE and RSNS, or stop the load"};
    return (struct decision){0};
}

static struct decision against_hibernation(const struct it *it)
{
    const struct it_settings *settings = &it->settings;
    const char *limit = name_of(it, IT_SETTING(hibernate_a), "Hibernate Current");
    if (it->commands.interface != BUS_I2C)
        return (struct decision){POWER_MODE_DISABLED, EVIDENCE_DOCUMENTED,
                                 "{name} was not entered: the gauge has it on I2C only"};
    if (it_milli(settings->hibernate_a) <= 0)
        return (struct decision){POWER_MODE_DISABLED, EVIDENCE_DOCUMENTED,
                                 "{name} was not entered: {name} is 0, and no current is under "
                                 "that. Raise it",
                                 .names = {NULL, limit}};
    if (abs(it->ram.measured.current_ma) >= it_milli(settings->hibernate_a))
        return too_much_current(it, limit, settings->hibernate_a);
    struct decision obstacle = against_sleep(it);
    if (obstacle.text || it->gauging.report.rested)
        return obstacle;
    return (struct decision){POWER_MODE_NO_RESTED_READING, EVIDENCE_DOCUMENTED,
                             "{name} has to wait: the gauge has taken no open-circuit reading "
                             "since the last load. Let the cell rest until it has"};
}

static void explain(struct it *it, int64_t now_ns, unsigned which, bool is_last_chance)
{
    struct it_request *request = &it->ram.requests[which];
    const struct notice_sink *sink = &it->chip.notices;
    bool entered = it->mode == requests[which].mode;
    if (entered)
        DECIDE(sink, now_ns, POWER_MODE_REQUESTED, EVIDENCE_DOCUMENTED,
               "{name} was entered, {s} after the host asked for it",
               .values = {ns_to_s(now_ns - request->at_ns)}, .names = {requests[which].name});
    if (entered || !it_flag(it, requests[which].flag)) {
        it->ram.pending_requests &= ~(1U << which);
        return;
    }
    if (now_ns - request->at_ns < GRACE_NS && !is_last_chance)
        return;
    struct decision obstacle =
        which == REQUESTED_HIBERNATE ? against_hibernation(it) : against_sleep(it);
    if (!obstacle.text)
        return;
    bool *told = obstacle.reason == POWER_MODE_CURRENT    ? &request->told_current
                 : obstacle.reason == POWER_MODE_DISABLED ? &request->told_disabled
                                                          : &request->told_unrested;
    obstacle.names[0] = requests[which].name;
    if (!*told)
        sink->decide(sink->context, now_ns, &obstacle);
    *told = true;
}

void it_explain_requests(struct it *it, int64_t now_ns, bool is_last_chance)
{
    for (unsigned which = 0; which < IT_REQUESTS; which++)
        if (it->ram.pending_requests >> which & 1)
            explain(it, now_ns, which, is_last_chance);
}
