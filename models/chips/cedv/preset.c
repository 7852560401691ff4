/* Data memory as TI ships it, and as a pack maker would fill it from tests of the cell. */
#include <string.h>

#include "models/chips/cedv/firmware.h"

/* The load that the capacity and the fixed thresholds suit, as a share of the rating each hour. */
#define TYPICAL_RATE 0.2
#define LEAST_EMPTY_V 2.6

#define STORE(member, raw) cedv_store(cedv, CEDV_SETTING(member), raw)

static double at_pct(const float table[CHEMISTRY_POINTS], double pct)
{
    int below = clamp_int((int)pct, 0, CHEMISTRY_POINTS - 2);
    return table[below] + (table[below + 1] - table[below]) * (pct - below);
}

static double loaded_v(const struct chemistry *chemistry, double pct)
{
    return at_pct(chemistry->ocv_v, pct) -
           TYPICAL_RATE * chemistry->rated_ah * at_pct(chemistry->resistance_25c_ohm, pct);
}

static double pct_at(const struct chemistry *chemistry, double voltage_v)
{
    double pct = 0;
    for (int step = 1; step < 500 && loaded_v(chemistry, pct) < voltage_v; step++)
        pct = 0.1 * step;
    return pct;
}

/* Solves the guessed formula of edv.c for the cell's voltage and resistance at EDV2 and EDV1. */
static void compensate(struct cedv *cedv, const struct chemistry *chemistry, double high_pct,
                       double low_pct)
{
    const struct cedv_settings *settings = &cedv->settings;
    const double warm_dk = ZERO_CELSIUS_DK + 250, cold_k = 23;
    const double *knee = settings->knee, *log_knee = settings->log_knee;
    double high_v = at_pct(chemistry->ocv_v, high_pct), low_v = at_pct(chemistry->ocv_v, low_pct);
    double slope_v = larger(high_v - low_v, 0) / (log_knee[EDV1] - log_knee[EDV2]);
    double c0 = round(slope_v / (high_v + slope_v * log_knee[EDV2]) * 0x1p24 / warm_dk);
    STORE(c0, c0);
    STORE(emf_mv, 1e3 * high_v / (1 - c0 * warm_dk * log_knee[EDV2] * 0x1p-24));

    double ohm = larger(at_pct(chemistry->resistance_25c_ohm, high_pct), 1e-4);
    double rise = clamp(at_pct(chemistry->resistance_25c_ohm, low_pct) / ohm, 1, 2);
    double r1 = (rise - 1) / (knee[EDV1] - rise * knee[EDV2]);
    double per_dk = settings->t0 * 0x1p-24, warm = 1 - per_dk * warm_dk;
    double cold = warm * at_pct(chemistry->resistance_0c_ohm, high_pct) / ohm;
    STORE(r1, r1 * 16384);
    STORE(r0, 4096 * ohm / ((1 + r1 * knee[EDV2]) * warm));
    STORE(tc, (cold - 1 + per_dk * ZERO_CELSIUS_DK) / (per_dk * cold_k));
}

static void describe_cell(struct cedv *cedv, const struct chemistry *chemistry)
{
    double empty_v = larger(chemistry->cutoff_v, LEAST_EMPTY_V);
    double empty_pct = pct_at(chemistry, empty_v), usable = 1 - empty_pct / 100;
    double level_pct[EDV_COUNT], sum_v = 0;
    for (int edv = 0; edv < EDV_COUNT; edv++)
        level_pct[edv] = empty_pct + usable * cedv_edv_pct(&cedv->settings, edv);
    for (size_t i = 0; i < DOD_POINTS; i++) {
        double ocv_v = at_pct(chemistry->ocv_v, 100 - usable * 10 * (double)i);
        cedv_store(cedv, (uint16_t)(CEDV_SETTING(dod_mv) + i * sizeof(int32_t)), 1e3 * ocv_v);
        sum_v += ocv_v;
    }
    STORE(design_mah, 1e3 * chemistry->rated_ah);
    STORE(design_mv, 100 * round(10 * sum_v / DOD_POINTS));
    STORE(full_mah, 1e3 * chemistry->capacity_ah * usable);
    STORE(self_discharge, chemistry->self_discharge_pct_per_day / 0.0025);
    STORE(fixed_edv_mv[EDV0], 1e3 * empty_v);
    STORE(fixed_edv_mv[EDV1], 1e3 * loaded_v(chemistry, level_pct[EDV1]));
    STORE(fixed_edv_mv[EDV2], 1e3 * loaded_v(chemistry, level_pct[EDV2]));
    compensate(cedv, chemistry, level_pct[EDV2], level_pct[EDV1]);
}

static void choose_limits(struct cedv *cedv, const struct chemistry *chemistry)
{
    const struct cedv_settings *factory = &cedv->settings;
    double rated_mah = 1e3 * chemistry->rated_ah;
    /* The factory's thresholds suit an ampere-hour or more. */
    double smallness = smaller(chemistry->rated_ah, 1);
    double lower_mv = smaller(1e3 * larger(chemistry->cutoff_v, LEAST_EMPTY_V) - 3000, 0);
    STORE(charging_mv, 1e3 * chemistry->charge_v);
    STORE(charging_ma, smaller(rated_mah / 2, 1000));
    STORE(taper_ma, clamp(rated_mah / 10, 30, 1000));
    STORE(dsg_ma, smallness * factory->dsg_ma);
    STORE(chg_ma, smallness * factory->chg_ma);
    STORE(quit_ma, smallness * factory->quit_ma);
    STORE(overload_ma, 2.5 * rated_mah);
    STORE(near_full_mah, rated_mah * factory->near_full_mah / factory->design_mah);
    STORE(system_down.set, factory->system_down.set + lower_mv);
    STORE(system_down.clear, factory->system_down.clear + lower_mv);
}

/* A production test finds this chip's own errors, though not those of the resistor fitted. */
static void calibrate(struct cedv *cedv, const struct chip_setup *setup)
{
    const struct cedv_analog *analog = &cedv->analog;
    double counts_per_v = analog->counter.counts_per_v_ns * (double)cedv->second_ns;
    double gain = 1000 / (counts_per_v * setup->board.sense_ohm);
    STORE(cc_gain, gain);
    STORE(cc_delta, gain * CEDV_DELTA_PER_GAIN * ns_to_s(cedv->second_ns));
    STORE(cc_offset, OFFSET_CONVERSIONS * counts_per_v * analog->counter.offset_at_25c_v);
    STORE(board_offset, OFFSET_CONVERSIONS * counts_per_v * analog->counter.input_offset_v);
    STORE(pack_offset_mv, 3800 - 1e3 * adc_code(&analog->voltage, 3.8) * CEDV_VOLTAGE_STEP_V);
    STORE(internal_offset_dk,
          10 * (25 + ZERO_CELSIUS_K - adc_die_temperature(&analog->die, 25) * CEDV_DIE_STEP_K));
}

void cedv_preset(struct cedv *cedv, const struct chip_setup *setup)
{
    cedv_fill_rom(cedv);
    memcpy(cedv->memory.otp, cedv->memory.rom, sizeof cedv->memory.otp);
    cedv_load_memory(cedv);
    cedv_apply_settings(cedv);
    if (setup->preset == PRESET_FACTORY)
        return;
    describe_cell(cedv, &setup->chemistry);
    choose_limits(cedv, &setup->chemistry);
    calibrate(cedv, setup);
    cedv_apply_settings(cedv);
}
