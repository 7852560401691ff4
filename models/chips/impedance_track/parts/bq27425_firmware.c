/* What only the bq27425 does. Its Qmax and Ra are stored relative to Design Capacity. */
#include <string.h>

#include "models/chips/impedance_track/firmware.h"

enum { RA_NVM = 88, RA_RAM = 89, WHOLE_CAPACITY = 16384, BIE = 1 << 13 };
enum update_status { STAGE_BITS = 0x03, LEARNING_ENABLED = 0x04 };

#define PULSE_NS (1 * NS_PER_MS)
#define FIRST_CALIBRATION_S 225

static double at_hour_rate(const struct it_settings *settings, double tenths)
{
    return settings->gauging.design_ah * 10 / fmax(tenths, 1);
}

/* What the bq27441's manual gives for the parameters that the bq27425 does not list. */
static void take_sibling_defaults(struct gauging_settings *gauging)
{
    gauging->settled_v_per_s = 1e-6;
    gauging->max_qmax_change_pct = 20;
    gauging->qmax_bound_pct = 120;
    gauging->fast_qmax = gauging->fast_qmax_at_full = true;
    gauging->fast_qmax_buffer_v = 0;
    gauging->ra_max_delta_ohm = 0.044 / fmax(gauging->design_ah, 1e-3);
    gauging->max_sim_hours = 1;
    gauging->delta_v_step_v = 0.1;
    gauging->reserve_at_no_load = true;
}

static void adjust(const struct it *it, struct it_settings *settings)
{
    (void)it;
    struct gauging_settings *gauging = &settings->gauging;
    gauging->dsg_a = at_hour_rate(settings, settings->dsg_rate);
    gauging->chg_a = at_hour_rate(settings, settings->chg_rate);
    gauging->quit_a = at_hour_rate(settings, settings->quit_rate);
    gauging->charging_v = settings->taper_above_v + gauging->taper_v;
    gauging->learns = (settings->update_status[0] & LEARNING_ENABLED) != 0;
    take_sibling_defaults(gauging);
    gauging->fast_ra_once = true; /* it sets RES_UP, which ends fast learning */
    gauging->constant_power = true;
    gauging->relax_smoothing = true;
    settings->last_run_a = -gauging->design_ah / 5;
    settings->last_run_w = -gauging->design_wh / 5;
    settings->low_hibernate_a = settings->sleep_a;
    /* Op Config has its siblings' wake bits, as reserved ones. */
    settings->wake_sense = settings->configuration >> 8 & 3;
}

/* The table is that of a cell of one ampere-hour. */
static double ra_unit_ohm(double capacity_ah)
{
    return RA_UNIT_OHM / fmax(capacity_ah, 1e-3);
}

static void load_learned(const struct it *it, struct learned *learned)
{
    double design_ah = it->settings.gauging.design_ah;
    learned->qmax_ah = it->settings.qmax[0] / WHOLE_CAPACITY * design_ah;
    unsigned stage = it->settings.update_status[0] & STAGE_BITS;
    learned->stage = stage < LEARNED_RA ? (enum learning_stage)stage : LEARNED_RA;
    it_read_ra_words(it_bytes(it, RA_RAM), ra_unit_ohm(design_ah), learned->ra_ohm);
}

static void store_qmax(struct it *it, const struct learned *learned)
{
    it_store(it, IT_SETTING(qmax[0]),
             WHOLE_CAPACITY * learned->qmax_ah / fmax(it->settings.gauging.design_ah, 1e-3));
    unsigned status = it->settings.update_status[0];
    if (learned->stage > (status & STAGE_BITS))
        it_store(it, IT_SETTING(update_status[0]),
                 (status & ~(unsigned)STAGE_BITS) | learned->stage);
}

static void store_ra(struct it *it, const struct learned *learned)
{
    double unit_ohm = ra_unit_ohm(it->settings.gauging.design_ah);
    it_write_ra_words(it_bytes(it, RA_RAM), unit_ohm, learned->ra_ohm);
    it_write_ra_words(it_bytes(it, RA_NVM), unit_ohm, learned->ra_ohm);
}

static void preset(struct it *it, const struct chip_setup *setup, const struct learned *learned)
{
    struct learned typical =
        learned ? *learned : gauging_golden(&setup->chemistry, &it->settings.gauging);
    it_write_ra_words(it_bytes(it, RA_NVM), ra_unit_ohm(setup->chemistry.rated_ah), typical.ra_ohm);
    if (!learned)
        return;
    store_qmax(it, learned);
    it_store(it, IT_SETTING(configuration), it->settings.configuration | BIE);
}

static void reset(struct it *it)
{
    /* The table in RAM is empty, but for points that the set-up has given. */
    for (size_t at = 0; at < sizeof(uint16_t) * RA_POINTS; at += sizeof(uint16_t))
        if (it_get_word(it_bytes(it, RA_RAM) + at) == 0)
            memcpy(it_bytes(it, RA_RAM) + at, it_bytes(it, RA_NVM) + at, sizeof(uint16_t));
    it_set_flag(it, FLAG_ITPOR, true);
    it_set_flag(it, FLAG_RUP_DIS, true);
}

/* With no pull-up, BIN stays low when the pack has gone. */
static bool bin_is_high(const struct it *it, int64_t now_ns)
{
    bool pulled_up =
        isfinite(it->analog.bin_pullup_ohm) || (it->settings.bin_pullup && it->chip.port_enabled);
    return it_pin_high(it, PIN_BIN, now_ns, pulled_up && !it->battery_present);
}

static bool has_battery(const struct it *it, int64_t now_ns)
{
    return !it->settings.senses_bin ? it->ram.gauging : !bin_is_high(it, now_ns);
}

void bq27425_pulse(struct it *it, int64_t now_ns)
{
    cache_disturb(&it->cache);
    if (!it->settings.gpout_is_bat_low)
        it->pulse_ends_ns = now_ns + oscillator_span_ns(&it->analog.oscillator, PULSE_NS);
}

static void battery_changed(struct it *it, int64_t now_ns, bool present)
{
    if (present) {
        it_set_flag(it, FLAG_QMAX_UP, false);
        it_set_flag(it, FLAG_RES_UP, false);
    } else if (it->settings.senses_bin) {
        bq27425_pulse(it, now_ns);
    }
    it->ram.bq27425 = (struct bq27425_state){.signalled_soc = -1};
}

/* The points lie at 100 % and at whole steps below it, and at 0 %. */
static bool passes_a_point(int32_t old_pct, int32_t new_pct, int32_t step_pct)
{
    return (100 - old_pct) / step_pct != (100 - new_pct) / step_pct || new_pct == 0 ||
           new_pct == 100;
}

static void signal_changes(struct it *it, int64_t now_ns, unsigned events)
{
    struct bq27425_state *state = &it->ram.bq27425;
    int32_t step_pct = (int32_t)it->settings.soc_step_pct;
    int32_t soc_pct = it->ram.soc_pct;
    bool begins = (events & GAUGING_MODE_CHANGED) && it->gauging.report.mode != GAUGING_RELAX;
    bool moved = state->signalled_soc >= 0 && soc_pct != state->signalled_soc;
    if (step_pct && (begins || (moved && passes_a_point(state->signalled_soc, soc_pct, step_pct))))
        bq27425_pulse(it, now_ns);
    state->signalled_soc = soc_pct;
}

static void watch_temperature(struct it *it)
{
    const struct it_settings *settings = &it->settings;
    int32_t temp_mc = it_milli(it_temp_c(it)), margin_mk = it_milli(settings->hysteresis_k);
    int32_t over_mc = it_milli(settings->inhibit_high_c);
    int32_t under_mc = it_milli(settings->inhibit_low_c);
    it_steer_flag(it, FLAG_HOT, temp_mc >= over_mc, temp_mc < over_mc - margin_mk);
    it_steer_flag(it, FLAG_COLD, temp_mc <= under_mc, temp_mc > under_mc + margin_mk);
}

static void update(struct it *it, int64_t now_ns, unsigned events)
{
    if (events) {
        bool relaxes = (events & GAUGING_MODE_CHANGED) && it->gauging.report.mode == GAUGING_RELAX;
        it_steer_flag(it, FLAG_OCV_TAKEN, events & GAUGING_OCV_TAKEN, relaxes);
        if ((events & GAUGING_RA_UPDATED) && it_flag(it, FLAG_QMAX_UP))
            it_set_flag(it, FLAG_RES_UP, true);
        if (events & GAUGING_QMAX_UPDATED)
            it_set_flag(it, FLAG_QMAX_UP, true);
        it->gauging.unlimited_qmax_change = !it_flag(it, FLAG_QMAX_UP);
    }
    signal_changes(it, now_ns, events);
    struct bq27425_state *state = &it->ram.bq27425;
    it_calibrate_when_due(it, now_ns, FIRST_CALIBRATION_S, &state->age_s, &state->calibrated);
}

static uint32_t pin_levels(struct it *it, int64_t now_ns)
{
    const struct it_settings *settings = &it->settings;
    bool active =
        settings->gpout_is_bat_low ? it_flag(it, FLAG_SOC1) : it->pulse_ends_ns != NEVER_NS;
    bool gpout = !it->chip.port_enabled || active == settings->gpout_polarity;
    return (uint32_t)(gpout << PIN_GPOUT | bin_is_high(it, now_ns) << PIN_BIN);
}

const struct it_firmware bq27425_firmware = {
    .adjust = adjust,
    .load_learned = load_learned,
    .store_qmax = store_qmax,
    .store_ra = store_ra,
    .preset = preset,
    .scales_ra = true,
    .reset = reset,
    .has_battery = has_battery,
    .battery_changed = battery_changed,
    .follow_temperature = watch_temperature,
    .update = update,
    .pin_levels = pin_levels,
};
