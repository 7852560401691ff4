/* Measures the coulomb counter's offset, by itself or when told to. */
#include "models/chips/cedv/firmware.h"

enum { ABORTING_DROP_MV = 32, RECALIBRATING_MV = 256, RECALIBRATING_DK = 80, QUIET_MA = 100 };

#define DRIFT_TIME_S 60
#define FIRST_CALIBRATION_S 60

void cedv_restart_counter(struct cedv *cedv, int64_t now_ns, bool shorted)
{
    struct cedv_measured *measured = &cedv->ram.measured;
    struct coulomb_counter *counter = &cedv->analog.counter;
    double elapsed_s = (double)(now_ns - measured->at_ns) / (double)cedv->second_ns;
    if (elapsed_s > 0 && (cedv->mode == CEDV_NORMAL || cedv_asleep(cedv)))
        cedv_count(cedv, measured->rate_mah_per_s * elapsed_s, elapsed_s);
    counter_start(counter, now_ns, shorted);
    measured->at_ns = now_ns;
    cedv->update_ns = now_ns + cedv->second_ns;
    cedv->ram.offset.seconds = 0;
    cedv->ram.offset.counts = 0;
}

void cedv_offset_begin(struct cedv *cedv, int64_t now_ns, enum cedv_offset_kind kind)
{
    struct cedv_offset *offset = &cedv->ram.offset;
    offset->running = kind;
    offset->measured = true;
    offset->voltage_mv = cedv->ram.measured.voltage_mv;
    offset->temp_dk = cedv->ram.measured.temp_dk;
    offset->drifted_s = 0;
    cedv_restart_counter(cedv, now_ns, true);
}

void cedv_offset_stop(struct cedv *cedv, int64_t now_ns)
{
    cedv->ram.offset.running = OFFSET_NONE;
    cedv_restart_counter(cedv, now_ns, false);
}

/* The board's offset is what is left with the inputs open, after the counter's own. */
void cedv_offset_step(struct cedv *cedv, int64_t now_ns, double counts_per_s)
{
    struct cedv_offset *offset = &cedv->ram.offset;
    if (offset->running == OFFSET_AUTO &&
        cedv->ram.measured.voltage_mv < offset->voltage_mv - ABORTING_DROP_MV) {
        cedv_offset_stop(cedv, now_ns);
        return;
    }
    offset->counts += counts_per_s;
    if (++offset->seconds < OFFSET_CONVERSIONS)
        return;
    bool shorted = cedv->analog.counter.shorted;
    if (shorted)
        offset->cc_offset = clamp(offset->counts, INT16_MIN, INT16_MAX);
    else
        cedv_store(cedv, CEDV_SETTING(board_offset), offset->counts - offset->cc_offset);
    offset->before_sleep = true;
    if (shorted && offset->running == OFFSET_BOARD)
        cedv_restart_counter(cedv, now_ns, false);
    else
        cedv_offset_stop(cedv, now_ns);
}

void cedv_offset_watch(struct cedv *cedv, int64_t now_ns, double elapsed_s)
{
    const struct cedv_measured *measured = &cedv->ram.measured;
    struct cedv_offset *offset = &cedv->ram.offset;
    if (!offset->measured)
        offset->age_s += elapsed_s;
    if (abs(measured->current_ma) > QUIET_MA)
        return;
    bool drifted = abs(measured->temp_dk - offset->temp_dk) > RECALIBRATING_DK;
    offset->drifted_s = drifted ? offset->drifted_s + elapsed_s : 0;
    bool due = (!offset->measured && offset->age_s >= FIRST_CALIBRATION_S) ||
               offset->drifted_s >= DRIFT_TIME_S ||
               abs(measured->voltage_mv - offset->voltage_mv) >= RECALIBRATING_MV;
    if (due && !offset->running && fabs(measured->average_ma) <= QUIET_MA)
        cedv_offset_begin(cedv, now_ns, OFFSET_AUTO);
}
