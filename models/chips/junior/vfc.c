/*
 * How the bq26500 uses its VFC. Each pulse is one count of NAC, and the time between pulses gives
 * the current: a pulse an hour is one count of it.
 */
#include <stdlib.h>

#include "models/chips/junior/firmware.h"

/* A charge has ended when its next pulse is this late, and twice as late as expected. */
#define OVERDUE_NS (20 * NS_PER_S)

enum { COUNTS_PER_FILTER_STEP = 2, UPDATES_PER_HOUR = 1800 };

void junior_vfc_reset(struct junior *junior, int64_t now_ns)
{
    junior->vfc = (struct junior_vfc){.pulse_ns = now_ns, .earlier_pulse_ns = now_ns};
    junior_measure_resume(junior, now_ns);
    junior->chip.ready_ns = junior->next_ns;
}

/* An hour on the chip's own clock. */
static double hour_ns(const struct junior *junior)
{
    return UPDATES_PER_HOUR * (double)junior->update_ns;
}

static bool is_slower_than(const struct junior *junior, int64_t interval_ns, int32_t current)
{
    return (double)interval_ns * current > hour_ns(junior);
}

static bool is_filtered(const struct junior *junior, int64_t interval_ns)
{
    return is_slower_than(junior, interval_ns,
                          COUNTS_PER_FILTER_STEP * junior_filter_steps(junior));
}

static int32_t current_of(const struct junior *junior, int64_t interval_ns)
{
    return (int32_t)clamp(hour_ns(junior) / (double)max_ns(interval_ns, 1), 0, UINT16_MAX);
}

/* With no pulse, all that is known is that the current is below one pulse in the silence. */
static void note_silence(struct junior *junior, int64_t now_ns, int64_t silence_ns)
{
    if (junior->flags & JUNIOR_NOACT)
        return;
    if (is_filtered(junior, silence_ns)) {
        junior->flags |= JUNIOR_NOACT;
        junior_gauge_current(junior, now_ns, 0);
    } else if (junior->flags & JUNIOR_CHGS) {
        if (silence_ns > max_ns(OVERDUE_NS, 2 * junior->vfc.interval_ns))
            junior_gauge_current(junior, now_ns, 0);
    } else if (is_slower_than(junior, silence_ns, junior->readings.ai)) {
        junior->readings.ai = current_of(junior, silence_ns);
    }
}

double junior_vfc_update(struct junior *junior, int64_t now_ns)
{
    struct junior_vfc *vfc = &junior->vfc;
    int64_t counts = counter_take(&junior->counter, now_ns);
    if (!counts) {
        note_silence(junior, now_ns, now_ns - vfc->pulse_ns);
        return 0;
    }
    int64_t pulses = llabs(counts);
    int64_t pulse_ns = junior->counter.pulse_ns;
    vfc->interval_ns = pulse_ns - vfc->pulse_ns;
    vfc->earlier_pulse_ns = pulses > 1 ? pulse_ns : vfc->pulse_ns;
    vfc->pulse_ns = pulse_ns;
    /* Pulses that share an update are close together, however long the silence before them. */
    if (pulses > 1)
        vfc->interval_ns = min_ns(vfc->interval_ns, 2 * junior->update_ns) / pulses;

    bool filtered = is_filtered(junior, vfc->interval_ns);
    int32_t current = filtered ? 0 : current_of(junior, vfc->interval_ns);
    junior_set_bits(&junior->flags, JUNIOR_NOACT, filtered);
    junior_gauge_current(junior, now_ns, counts > 0 ? current : -current);
    return filtered ? 0 : (double)counts;
}
