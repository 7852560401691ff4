/* Keeps NAC and LMD: counting, full and empty, learning, self-discharge and ageing. */
#include <stdlib.h>

#include "models/chips/junior/firmware.h"

enum {
    CYCLES_UNTIL_INACCURATE = 32,
    CYCLES_PER_AGEING = 2,
    SELF_DISCHARGE_STEPS_PER_AGEING = 8,
    SELF_DISCHARGE_SPEED_AT_25C = 4,
    EDV_SHORTEST_DELAY_MS = 3000,
    EDV_LONGEST_DELAY_MS = 21500,
    EDV_LONGEST_DELAY_RSOC = 6,
    EDV_READING_MS = 2560
};

static const struct junior_gauge_spec *spec_of(const struct junior *junior)
{
    return &junior_variant(junior)->gauge;
}

static int32_t initial_max_load(const struct junior *junior)
{
    return JUNIOR_COUNTS_PER_IMLC * junior_stored(junior, JUNIOR_IMLC);
}

/* The 6.25 % that is taken to lie below EDV1. */
static double reserve(const struct junior *junior)
{
    return (int32_t)junior->retained.lmd >> 4;
}

static void clear_flags(struct junior *junior, unsigned flags)
{
    junior_set_bits(&junior->flags, flags, false);
}

static void disqualify(struct junior *junior, int64_t now_ns, enum reason reason)
{
    junior_refuse_learning(junior, now_ns, reason);
    clear_flags(junior, JUNIOR_VDQ);
}

void junior_gauge_reset(struct junior *junior, int64_t now_ns, bool full)
{
    double from_pct = junior_soc_pct(junior);
    junior_refuse_learning(junior, now_ns, LEARNING_RESET);
    if (full)
        junior->retained = (struct junior_retained){.lmd = junior_design_capacity(junior)};
    junior_explain_jump(junior, now_ns, JUNIOR_JUMP_RESET, from_pct);
    junior->told.charge_measurements = 0;
    junior->flags = 0;
    junior->gauge = (struct junior_gauge){.si = junior_initial_standby(junior)};
    junior->readings = (struct junior_readings){.si = junior_initial_standby(junior),
                                                .mli = initial_max_load(junior)};
    junior_compensate(junior, true);
}

static void become_full(struct junior *junior)
{
    struct junior_gauge *gauge = &junior->gauge;
    junior->retained.nac = junior->retained.lmd;
    junior->flags |= JUNIOR_VDQ;
    junior_set_bits(&junior->mode, JUNIOR_POR, false);
    if (gauge->was_under_half)
        junior->readings.mli = (junior->readings.mli + initial_max_load(junior)) / 2;
    gauge->was_under_half = false;
    gauge->discharged = gauge->recharged = 0;
    gauge->self_discharge_steps = 0;
    gauge->edv1_cold_loss = 0;
    junior->told.disqualified = false;
}

void junior_gauge_set_nac(struct junior *junior, int64_t now_ns, double nac)
{
    if (nac < floor(junior->retained.lmd))
        disqualify(junior, now_ns, LEARNING_CHARGE_WRITTEN);
    clear_flags(junior, JUNIOR_EDV1 | JUNIOR_EDVF);
    junior->gauge.edv1_readings = junior->gauge.edvf_readings = 0;
    junior->retained.nac = nac;
    if (nac >= floor(junior->retained.lmd))
        become_full(junior);
    else
        clear_flags(junior, JUNIOR_IMIN);
    junior_compensate(junior, true);
}

static bool is_tapering(const struct junior *junior, int32_t current)
{
    return current > 0 && current >= spec_of(junior)->taper_least_current &&
           current < junior_taper_current(junior) &&
           junior->readings.volt_mv >= junior_qualifying_mv(junior);
}

static void watch_taper(struct junior *junior, int64_t now_ns, int32_t current)
{
    struct junior_gauge *gauge = &junior->gauge;
    if (!is_tapering(junior, current)) {
        gauge->taper_measurements = 0;
    } else if (gauge->taper_measurements + 1 < spec_of(junior)->taper_measurements) {
        gauge->taper_measurements++;
    } else {
        junior->flags |= JUNIOR_IMIN;
        bool is_full = !spec_of(junior)->cold_taper_is_not_full || !junior_is_cold(junior);
        double from_pct = junior_soc_pct(junior);
        if (is_full)
            become_full(junior);
        junior_explain_taper(junior, now_ns, is_full);
        junior_explain_jump(junior, now_ns, JUNIOR_JUMP_TAPER, from_pct);
    }
}

static void watch_load(struct junior *junior, int32_t load)
{
    if (load > junior->readings.mli)
        junior->readings.mli = load;
    if (load <= 2 * junior_initial_standby(junior)) {
        junior->gauge.si += (load - junior->gauge.si) / 16;
        junior->readings.si = (int32_t)(junior->gauge.si + 0.5);
    }
}

void junior_gauge_current(struct junior *junior, int64_t now_ns, int32_t current)
{
    junior->readings.ai = abs(current);
    junior->readings.charging = current > 0;
    junior_set_bits(&junior->flags, JUNIOR_CHGS, current > 0);
    watch_taper(junior, now_ns, current);
    if (current > 0 || junior->told.charge_measurements)
        junior_follow_charge(junior, now_ns, current);
    if (current > 0) {
        clear_flags(junior, JUNIOR_EDV1 | JUNIOR_EDVF);
        junior->gauge.edv1_readings = junior->gauge.edvf_readings = 0;
    } else if (current < 0) {
        clear_flags(junior, JUNIOR_IMIN);
        watch_load(junior, -current);
    }
}

static void age(struct junior *junior)
{
    struct junior_retained *retained = &junior->retained;
    if (!(junior_stored(junior, JUNIOR_TAPER) & ~spec_of(junior)->taper_mask))
        return;
    retained->lmd = fmax(0, retained->lmd - junior_design_capacity(junior) / 1024.0);
    retained->nac = fmin(retained->nac, retained->lmd);
}

static uint16_t count_up(uint16_t count)
{
    return count < UINT16_MAX ? (uint16_t)(count + 1) : count;
}

static void count_cycles(struct junior *junior, double discharge)
{
    struct junior_retained *retained = &junior->retained;
    int32_t cycle = junior_design_capacity(junior);
    retained->cycle_discharge += discharge;
    if (retained->cycle_discharge < cycle || !cycle)
        return;
    retained->cycle_discharge -= cycle;
    retained->cyct = count_up(retained->cyct);
    retained->cycl = count_up(retained->cycl);
    if (retained->cycl >= CYCLES_UNTIL_INACCURATE)
        retained->learned = false;
    if (retained->cycl % CYCLES_PER_AGEING == 0)
        age(junior);
}

static void count_discharge(struct junior *junior, double discharge)
{
    struct junior_retained *retained = &junior->retained;
    /* A learning discharge waits at the reserve for EDV1. */
    double least = junior->flags & JUNIOR_VDQ ? reserve(junior) : 0;
    retained->nac = clamp(retained->nac - discharge, least, retained->lmd);
    junior->gauge.discharged += discharge;
    if (2 * retained->nac < retained->lmd)
        junior->gauge.was_under_half = true;
    if (spec_of(junior)->counts_cycles)
        count_cycles(junior, discharge);
}

static void count_charge(struct junior *junior, int64_t now_ns, double charge)
{
    if (spec_of(junior)->ignores_charge_under_edvf &&
        junior->readings.volt_mv <= junior_edv_mv(junior, JUNIOR_SEDVF))
        return;
    junior->retained.nac += charge;
    junior->gauge.discharged -= charge;
    junior->gauge.recharged += charge;
    if (junior->retained.nac >= junior->retained.lmd) {
        become_full(junior);
        junior_explain_counted_full(junior, now_ns);
    } else if (junior->gauge.recharged > JUNIOR_MAX_LEARNING_CHARGE && junior->flags & JUNIOR_VDQ) {
        disqualify(junior, now_ns, LEARNING_CHARGING);
    }
}

static void step_self_discharge(struct junior *junior, int64_t now_ns)
{
    struct junior_gauge *gauge = &junior->gauge;
    double loss = junior->retained.nac / 512;
    junior->retained.nac -= loss;
    gauge->discharged += loss;
    gauge->self_discharge_steps++;
    clear_flags(junior, JUNIOR_IMIN);
    if (gauge->self_discharge_steps >= JUNIOR_MAX_LEARNING_SELF_DISCHARGE_STEPS ||
        junior->retained.nac <= reserve(junior))
        disqualify(junior, now_ns, LEARNING_SELF_DISCHARGE);
    if (gauge->self_discharge_steps % SELF_DISCHARGE_STEPS_PER_AGEING == 0)
        age(junior);
}

static void self_discharge(struct junior *junior, int64_t now_ns, int32_t updates)
{
    int32_t period = (junior_stored(junior, JUNIOR_DMFSD) & 0x0F) * SELF_DISCHARGE_SPEED_AT_25C *
                     spec_of(junior)->self_discharge_updates;
    if (!period)
        return;
    /* The speed doubles with each ten degrees from 10 C to 60 C. */
    int32_t decade = clamp_int((junior->readings.temp_quarter_k - 4 * 273) / 40, 0, 6);
    int32_t *progress = &junior->gauge.self_discharge_progress;
    for (*progress += updates << decade; *progress >= period; *progress -= period)
        step_self_discharge(junior, now_ns);
}

void junior_gauge_slept(struct junior *junior, int64_t now_ns, int32_t updates)
{
    self_discharge(junior, now_ns, updates);
    junior_compensate(junior, false);
}

static enum reason judge_at_edv1(const struct junior *junior)
{
    const struct junior_readings *readings = &junior->readings;
    if (!(junior->flags & JUNIOR_VDQ))
        return LEARNING_NOT_FROM_FULL;
    if (junior_is_cold(junior))
        return LEARNING_TEMPERATURE;
    if (readings->ai <= 2 * junior_initial_standby(junior))
        return LEARNING_LIGHT_LOAD;
    if (readings->volt_mv <= junior_edv_mv(junior, JUNIOR_SEDV1) - JUNIOR_FAST_DROP_MV)
        return LEARNING_FAST_DROP;
    return LEARNING_QUALIFIED;
}

static void reach_edv1(struct junior *junior, int64_t now_ns)
{
    struct junior_retained *retained = &junior->retained;
    enum reason verdict = judge_at_edv1(junior);
    bool learns = verdict == LEARNING_QUALIFIED;
    double from_pct = junior_soc_pct(junior);
    if (learns) {
        int32_t lmd = (int32_t)retained->lmd;
        double measured = junior->gauge.discharged + reserve(junior);
        retained->lmd = floor(clamp(measured, lmd - (lmd >> 3), UINT16_MAX));
        retained->cycl = 0;
        retained->learned = true;
        junior_explain_learning(junior, now_ns, lmd, measured);
    } else {
        junior_refuse_learning(junior, now_ns, verdict);
    }
    if (learns || spec_of(junior)->compensates_from_edv1)
        retained->learned_rate_loss = junior_rate_loss(junior, junior->readings.ai);
    if (spec_of(junior)->compensates_from_edv1)
        junior->gauge.edv1_cold_loss = junior_cold_loss(junior);
    retained->nac = learns ? reserve(junior) : fmin(retained->nac, reserve(junior));
    clear_flags(junior, JUNIOR_VDQ | JUNIOR_IMIN);
    junior->flags |= JUNIOR_EDV1;
    junior->told.disqualified = false;
    junior_explain_jump(junior, now_ns, JUNIOR_JUMP_EDV1, from_pct);
}

/* Whether the voltage has now been at or under a threshold for long enough. */
static bool stays_under(const struct junior *junior, enum junior_address threshold, int32_t *count)
{
    if (junior->readings.volt_mv > junior_edv_mv(junior, threshold)) {
        *count = 0;
        return false;
    }
    if (!spec_of(junior)->delays_edv)
        return true;
    const struct junior_readings *readings = &junior->readings;
    int32_t rsoc = readings->lmd ? 100 * readings->nac / readings->lmd : 0;
    int32_t delay_ms = EDV_SHORTEST_DELAY_MS + (EDV_LONGEST_DELAY_MS - EDV_SHORTEST_DELAY_MS) *
                                                   clamp_int(rsoc, 0, EDV_LONGEST_DELAY_RSOC) /
                                                   EDV_LONGEST_DELAY_RSOC;
    return ++*count * EDV_READING_MS >= delay_ms;
}

static void watch_voltage(struct junior *junior, int64_t now_ns, bool discharging)
{
    struct junior_gauge *gauge = &junior->gauge;
    if (!(junior->flags & JUNIOR_EDV1) && stays_under(junior, JUNIOR_SEDV1, &gauge->edv1_readings))
        reach_edv1(junior, now_ns);
    if (junior->flags & JUNIOR_EDVF || stays_under(junior, JUNIOR_SEDVF, &gauge->edvf_readings)) {
        junior->flags |= JUNIOR_EDVF;
        double from_pct = junior_soc_pct(junior);
        disqualify(junior, now_ns, LEARNING_FAST_DROP);
        bool under = junior->readings.volt_mv <= junior_edv_mv(junior, JUNIOR_SEDVF);
        if (!spec_of(junior)->empties_only_in_discharge || (discharging && under))
            junior->retained.nac = 0;
        junior_explain_jump(junior, now_ns, JUNIOR_JUMP_EDVF, from_pct);
    }
}

void junior_gauge_update(struct junior *junior, int64_t now_ns, double charge)
{
    if (charge > 0)
        count_charge(junior, now_ns, charge);
    else if (charge < 0)
        count_discharge(junior, -charge);
    if (!(junior->flags & JUNIOR_CHGS)) {
        self_discharge(junior, now_ns, 1);
        watch_voltage(junior, now_ns, charge < 0);
    }
    junior->readings.ar = junior->ar;
    /* The first energy after a reset needs the first voltage. */
    junior_compensate(junior, !junior->gauge.has_updated);
    junior->gauge.has_updated = true;
}
