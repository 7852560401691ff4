/* Scales the count near empty, so that it meets each threshold's level when the voltage does. */
#include "models/chips/cedv/firmware.h"

#define MINUTE_S 60

static void follow_voltage(struct cedv *cedv, double elapsed_s)
{
    struct cedv_smoothing *smoothing = &cedv->ram.gauge.smoothing;
    double voltage_mv = cedv->ram.measured.voltage_mv;
    smoothing->minute_s += elapsed_s;
    smoothing->sum_mv_s += voltage_mv * elapsed_s;
    smoothing->highest_mv = larger(smoothing->highest_mv, voltage_mv);
    if (smoothing->minute_s < MINUTE_S)
        return;
    double minute_mv = cedv->settings.smoothing & CONFIG_VAVG
                           ? smoothing->sum_mv_s / smoothing->minute_s
                           : smoothing->highest_mv;
    smoothing->drop_mv_per_s = (smoothing->last_minute_mv - minute_mv) / smoothing->minute_s;
    smoothing->last_minute_mv = minute_mv;
    smoothing->minute_s = smoothing->sum_mv_s = smoothing->highest_mv = 0;
}

/* The threshold that smoothing aims for, or less than EDV0 for none. */
static int target(const struct cedv *cedv)
{
    const struct cedv_settings *settings = &cedv->settings;
    const struct cedv_measured *measured = &cedv->ram.measured;
    int edv = EDV2 - cedv->ram.gauge.edvs_reached;
    if (edv < EDV0 || measured->current_ma >= 0 ||
        measured->voltage_mv >= settings->smoothing_start_mv)
        return EDV0 - 1;
    double edv_mv = cedv_edv_mv(cedv, edv);
    if (edv == EDV2 && measured->voltage_mv - edv_mv >= settings->smoothing_delta_mv)
        return EDV0 - 1;
    if (settings->gauging & CONFIG_SME0 && edv != EDV0 && edv_mv <= cedv_edv_mv(cedv, EDV0))
        return EDV0;
    return edv == EDV2 || settings->smoothing & CONFIG_SMEXT ? edv : EDV0 - 1;
}

void cedv_smooth(struct cedv *cedv, double used_mah, double floor_mah, double elapsed_s)
{
    struct cedv_smoothing *smoothing = &cedv->ram.gauge.smoothing;
    follow_voltage(cedv, elapsed_s);
    int edv = target(cedv);
    double level_mah = cedv_edv_mah(cedv, edv);
    bool active = edv >= EDV0 && smoothing->drop_mv_per_s > 0 && smoothing->charge_mah > level_mah;
    set_bits(&cedv->ram.operation_status, OPERATION_SMTH, active);
    if (active) {
        double left_s =
            (cedv->ram.measured.voltage_mv - cedv_edv_mv(cedv, edv)) / smoothing->drop_mv_per_s;
        double rate_mah_per_s = (smoothing->charge_mah - level_mah) / larger(left_s, 1);
        used_mah = elapsed_s * clamp(cedv->settings.smoothing_most_ma / 3600.0, 0, rate_mah_per_s);
        floor_mah = level_mah;
    }
    smoothing->charge_mah =
        larger(smoothing->charge_mah - used_mah, smaller(floor_mah, smoothing->charge_mah));
}
