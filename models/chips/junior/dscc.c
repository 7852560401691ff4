/*
 * How the bq27000 and bq27200 use their DSCC: a sample of charge at each update, an average current
 * at every second one, and the offset calibrations in between.
 */
#include <stdlib.h>

#include "models/chips/junior/firmware.h"

#define AI_PER_STEP (JUNIOR_OFFSET_STEP_V / 3.57e-6)
#define CHARGE_PER_STEP (AI_PER_STEP * 2.56 / 3600)
#define SETTLING_NS (380 * NS_PER_MS)

enum {
    STEPS_PER_FILTER_STEP = 4,
    STEPS_PER_BOFF = 2,
    STEPS_PER_COUNT = 2,       /* in an update */
    STEPS_PER_QUICK_COUNT = 4, /* in half an update */
    UPDATES_BEFORE_CALIBRATION = 17,
    RECALIBRATION_QUARTER_K = 20,
    CTRL_SKIP_DELAY = 0x01
};

static int32_t board_offset(const struct junior *junior)
{
    int32_t bits = junior_stored(junior, JUNIOR_PKCFG) >> 2 & 7;
    return STEPS_PER_BOFF * (bits < 4 ? bits : bits - 8);
}

static bool is_filtered(const struct junior *junior, int32_t steps)
{
    return abs(steps) < STEPS_PER_FILTER_STEP * junior_filter_steps(junior);
}

static void enter(struct junior *junior, int64_t now_ns, enum junior_phase phase, bool shorted)
{
    if (!(junior->flags & JUNIOR_CALIP))
        junior->before_calibration = junior->readings;
    junior_set_bits(&junior->flags, JUNIOR_CALIP,
                    phase != JUNIOR_COUNTING && phase != JUNIOR_STARTING);
    junior->dscc.phase = phase;
    junior->dscc.second_half = false;
    counter_start(&junior->counter, now_ns, shorted);
}

void junior_dscc_reset(struct junior *junior, int64_t now_ns)
{
    junior->dscc = (struct junior_dscc){
        .calibration_due_ns = now_ns + UPDATES_BEFORE_CALIBRATION * junior->update_ns,
    };
    enter(junior, now_ns, JUNIOR_STARTING, true);
    junior->next_ns = now_ns + junior->update_ns / 2;
    junior->chip.ready_ns = now_ns + 3 * junior->update_ns;
}

void junior_dscc_resume(struct junior *junior, int64_t now_ns)
{
    enter(junior, now_ns, JUNIOR_COUNTING, false);
}

void junior_dscc_measure_offset(struct junior *junior, int64_t now_ns, bool internal)
{
    junior->dscc.commanded = true;
    enter(junior, now_ns, JUNIOR_SETTLING, internal);
    junior->next_ns = now_ns + oscillator_span_ns(&junior->oscillator, SETTLING_NS);
    if (now_ns < junior->first_volt_ns)
        junior->first_volt_ns = junior->next_ns + junior->update_ns;
    if (now_ns < junior->chip.ready_ns)
        junior->chip.ready_ns = junior->next_ns + 4 * junior->update_ns;
}

bool junior_dscc_prepare(struct junior *junior, int64_t now_ns)
{
    if (junior->dscc.phase == JUNIOR_SETTLING) {
        enter(junior, now_ns, JUNIOR_CALIBRATING, junior->counter.shorted);
        junior->next_ns = now_ns + junior->update_ns;
        return true;
    }
    if (junior->dscc.phase != JUNIOR_STARTING)
        return false;
    if (junior->ctrl & CTRL_SKIP_DELAY) {
        junior->ctrl = 0;
        junior->first_volt_ns = now_ns;
        junior->chip.ready_ns = now_ns + 2 * junior->update_ns;
        return false;
    }
    enter(junior, now_ns, JUNIOR_QUICK_CALIBRATION, true);
    junior->next_ns = now_ns + junior->update_ns / 2;
    return true;
}

static void adopt_offset(struct junior *junior, int64_t steps)
{
    junior->dscc.offset = (int32_t)steps;
    junior->dscc.calibrated_quarter_k = junior->readings.temp_quarter_k;
}

static void finish_calibration(struct junior *junior, int64_t now_ns)
{
    struct junior_dscc *dscc = &junior->dscc;
    int64_t counts = counter_take(&junior->counter, now_ns);
    if (dscc->phase != JUNIOR_CALIBRATING) {
        adopt_offset(junior, STEPS_PER_QUICK_COUNT * counts);
    } else if (dscc->commanded) {
        dscc->result = (int16_t)clamp_int(counts, INT16_MIN, INT16_MAX);
        dscc->commanded = false;
        junior_finish_command(junior);
    } else {
        adopt_offset(junior, counts);
        dscc->calibration_due_ns = NEVER_NS;
    }
    enter(junior, now_ns, JUNIOR_COUNTING, false);
}

static void finish_average(struct junior *junior, int64_t now_ns)
{
    struct junior_dscc *dscc = &junior->dscc;
    int32_t mean = (dscc->first_sample + dscc->sample) / 2;
    bool filtered = is_filtered(junior, mean);
    junior_set_bits(&junior->flags, JUNIOR_NOACT, filtered);
    junior_gauge_current(junior, now_ns, filtered ? 0 : (int32_t)(mean * AI_PER_STEP));

    int32_t drift = abs(junior->readings.temp_quarter_k - dscc->calibrated_quarter_k);
    bool is_first_pending = dscc->calibration_due_ns != NEVER_NS;
    if (is_first_pending ? now_ns >= dscc->calibration_due_ns : drift >= RECALIBRATION_QUARTER_K) {
        junior_compensate(junior, false);
        enter(junior, now_ns, JUNIOR_CALIBRATING, true);
    }
}

double junior_dscc_update(struct junior *junior, int64_t now_ns)
{
    struct junior_dscc *dscc = &junior->dscc;
    bool is_first_half = !dscc->second_half;
    dscc->second_half = is_first_half;
    if (dscc->phase == JUNIOR_COUNTING) {
        int32_t counts = (int32_t)counter_take(&junior->counter, now_ns);
        dscc->first_sample = dscc->sample;
        dscc->sample = STEPS_PER_COUNT * counts - dscc->offset - board_offset(junior);
        if (!is_first_half)
            finish_average(junior, now_ns);
    } else if (dscc->phase != JUNIOR_CALIBRATING || !is_first_half) {
        finish_calibration(junior, now_ns);
    }
    /* While the DSCC calibrates, its last sample stands in for the charge that it cannot see. */
    return is_filtered(junior, dscc->sample) ? 0 : dscc->sample * CHARGE_PER_STEP;
}
