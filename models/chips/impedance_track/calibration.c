/* Measures the coulomb counter's offset, by itself or when told to, and gives raw readings. */
#include <stdlib.h>

#include "models/chips/impedance_track/firmware.h"

/* An offset is the sum of this many conversions. */
enum { CONVERSIONS = 16 };
enum { ABORTING_DROP_MV = 32, RECALIBRATING_MV = 256, RECALIBRATING_DK = 80, QUIET_MA = 100 };

#define DRIFT_TIME_S 60

static void restart_counter(struct it *it, int64_t now_ns, bool shorted)
{
    it_restart_counter(it, now_ns, shorted);
    it->ram.calibration.seconds = 0;
    it->ram.calibration.counts = 0;
}

void it_calibrate(struct it *it, int64_t now_ns, enum calibration kind)
{
    struct it_calibration *calibration = &it->ram.calibration;
    calibration->running = kind;
    calibration->voltage_mv = it->ram.measured.voltage_mv;
    calibration->temp_dk = it->ram.measured.temp_dk;
    calibration->drifted_s = 0;
    it_set_flag(it, FLAG_CCA, true);
    it_set_flag(it, FLAG_BCA, kind == CALIBRATION_BOARD);
    restart_counter(it, now_ns, true);
}

void it_calibration_stop(struct it *it, int64_t now_ns)
{
    it->ram.calibration.running = CALIBRATION_NONE;
    it_set_flag(it, FLAG_CCA, false);
    it_set_flag(it, FLAG_BCA, false);
    restart_counter(it, now_ns, false);
}

static void finish_board(struct it *it)
{
    const struct it_variant *variant = it_variant(it);
    const struct it_calibration *calibration = &it->ram.calibration;
    double outside = (double)calibration->counts -
                     (calibration->cc_offset - variant->cc_offset) * variant->cc_offset_unit;
    it->settings.board_offset =
        clamp(round(variant->board_offset + outside / variant->board_offset_unit), -128, 127);
    it->ram.unsaved |= UNSAVED_OFFSET;
}

void it_calibration_step(struct it *it, int64_t now_ns, int64_t counts)
{
    const struct it_variant *variant = it_variant(it);
    struct it_calibration *calibration = &it->ram.calibration;
    bool loaded = it->ram.measured.voltage_mv < calibration->voltage_mv - ABORTING_DROP_MV;
    if (calibration->running == CALIBRATION_AUTO && loaded) {
        it_calibration_stop(it, now_ns);
        return;
    }
    calibration->counts += counts;
    if (++calibration->seconds < CONVERSIONS)
        return;
    if (!it->analog.counter.shorted) {
        finish_board(it);
    } else {
        calibration->cc_offset =
            variant->cc_offset + (double)calibration->counts / variant->cc_offset_unit;
        if (calibration->running == CALIBRATION_BOARD) {
            it_set_flag(it, FLAG_CCA, false);
            restart_counter(it, now_ns, false);
            return;
        }
    }
    /* Another at once would keep CCA set for a host that waits for it to clear. */
    calibration->before_sleep = true;
    it_calibration_stop(it, now_ns);
}

/* The first quiet reading may hold the end of a load, and would stand for 16 s. */
bool it_may_calibrate(const struct it *it)
{
    const struct it_calibration *calibration = &it->ram.calibration;
    return calibration->was_quiet && abs(it->ram.measured.current_ma) <= QUIET_MA &&
           !calibration->running && !it_comparator_trips(it);
}

/* A load only puts it off. */
void it_calibrate_when_due(struct it *it, int64_t now_ns, double due_s, double *age_s, bool *done)
{
    *age_s += it->ram.reading.unmeasured_s + it->ram.reading.elapsed_s;
    if (*done || *age_s < due_s || !it_may_calibrate(it))
        return;
    *done = true;
    it_calibrate(it, now_ns, CALIBRATION_AUTO);
}

void it_calibration_watch(struct it *it, int64_t now_ns)
{
    const struct it_measured *measured = &it->ram.measured;
    struct it_calibration *calibration = &it->ram.calibration;
    bool drifted = abs(measured->temp_dk - calibration->temp_dk) > RECALIBRATING_DK;
    calibration->drifted_s = drifted ? calibration->drifted_s + it->ram.reading.elapsed_s : 0;
    if ((calibration->drifted_s >= DRIFT_TIME_S ||
         abs(measured->voltage_mv - calibration->voltage_mv) >= RECALIBRATING_MV) &&
        it_may_calibrate(it))
        it_calibrate(it, now_ns, CALIBRATION_AUTO);
    calibration->was_quiet = abs(measured->current_ma) <= QUIET_MA;
}

int32_t it_raw_reading(const struct it *it, enum it_word word)
{
    const struct it_variant *variant = it_variant(it);
    const struct it_settings *settings = &it->settings;
    const struct it_measured *measured = &it->ram.measured;
    if (it->mode != IT_CALIBRATION)
        return 0;
    if (word == WORD_RAW_COUNT)
        return measured->conversions;
    if (word == WORD_RAW_VOLTAGE)
        return measured->voltage_mv - it_milli(settings->pack_offset_v);
    if (word == WORD_RAW_TEMPERATURE) {
        double offset_k = settings->external_temperature ? settings->external_offset_k
                                                         : settings->internal_offset_k;
        return measured->temp_dk - (int32_t)lround(10 * offset_k);
    }
    double design_offset = variant->cc_offset * variant->cc_offset_unit +
                           variant->board_offset * variant->board_offset_unit;
    double sign = copysign(1, variant->cc_offset_unit);
    return (int32_t)lround(sign * (measured->counts_per_s + design_offset / CONVERSIONS));
}
