/* Stored data as TI ships it, and as a pack maker would. */
#include <string.h>

#include "models/chips/impedance_track/firmware.h"

static double mean_ocv_v(const struct chemistry *chemistry)
{
    double sum_v = 0;
    for (int i = 0; i < CHEMISTRY_POINTS; i++)
        sum_v += chemistry->ocv_v[i];
    return sum_v / CHEMISTRY_POINTS;
}

static void configure(struct it *it, const struct chemistry *chemistry)
{
    const struct gauging_settings factory = it->settings.gauging;
    double design_v = round(10 * mean_ocv_v(chemistry) - 1) / 10;
    double rated_ah = chemistry->rated_ah;
    /* The factory's thresholds suit an ampere-hour or more. */
    double smallness = fmin(rated_ah, 1);
    it_store(it, IT_SETTING(gauging.design_ah), rated_ah);
    it_store(it, IT_SETTING(gauging.design_wh), rated_ah * design_v);
    it_store(it, IT_SETTING(design_v), design_v);
    it_store(it, IT_SETTING(cycle_ah), 0.9 * rated_ah);
    it_store(it, IT_SETTING(gauging.charging_v), chemistry->charge_v);
    it_store(it, IT_SETTING(taper_above_v), chemistry->charge_v - factory.taper_v);
    it_store(it, IT_SETTING(gauging.taper_a), rated_ah / 10);
    it_store(it, IT_SETTING(gauging.min_taper_ah), smallness * factory.min_taper_ah);
    it_store(it, IT_SETTING(gauging.dsg_a), smallness * factory.dsg_a);
    it_store(it, IT_SETTING(gauging.chg_a), smallness * factory.chg_a);
    it_store(it, IT_SETTING(gauging.quit_a), smallness * factory.quit_a);
    it_store(it, IT_SETTING(gauging.max_sim_hours), 0); /* the load may pass 1C */
    it_store(it, IT_SETTING(gauging.max_delta_v), 0.4); /* and its spikes may be several C */
}

/* The percent of charge at which a C/2 discharge reaches that voltage. */
static double pct_at(const struct chemistry *chemistry, double voltage_v)
{
    double below_v = 0;
    for (int pct = 0; pct < CHEMISTRY_POINTS; pct++) {
        double loaded_v =
            chemistry->ocv_v[pct] - chemistry->rated_ah / 2 * chemistry->resistance_25c_ohm[pct];
        if (loaded_v > voltage_v)
            return fmax(pct - (loaded_v - voltage_v) / (loaded_v - below_v), 0);
        below_v = loaded_v;
    }
    return 100;
}

/* Flash Update OK Voltage stays: it is a limit of the chip's supply, not of the cell. */
static void choose_empty(struct it *it, const struct chemistry *chemistry)
{
    const double worthwhile_pct = 1, hibernate_below_v = 0.05, least_hibernate_v = 2.4;
    double factory_v = it->settings.gauging.terminate_v;
    double empty_v = fmax(chemistry->cutoff_v, it_variant(it)->least_terminate_v);
    if (pct_at(chemistry, factory_v) - pct_at(chemistry, empty_v) < worthwhile_pct)
        return;
    it_store(it, IT_SETTING(gauging.terminate_v), empty_v);
    it_store(it, IT_SETTING(hibernate_v),
             clamp(empty_v - hibernate_below_v, least_hibernate_v, it->settings.hibernate_v));
}

/* A production test finds this chip's own errors, though not those of the resistor fitted. */
static void calibrate(struct it *it, const struct chip_setup *setup)
{
    const struct it_variant *variant = it_variant(it);
    const struct it_analog *analog = &it->analog;
    const struct coulomb_counter *counter = &analog->counter;
    double counts_per_v = counter->counts_per_v_ns * (double)it->second_ns;
    double gain = 1000 / (counts_per_v * setup->board.sense_ohm);
    it_store(it, IT_SETTING(cc_gain), gain);
    it_store(it, IT_SETTING(cc_delta), gain * IT_DELTA_PER_GAIN * ns_to_s(it->second_ns));
    it_store(it, IT_SETTING(cc_offset),
             variant->cc_offset +
                 16 * counts_per_v * counter->offset_at_25c_v / variant->cc_offset_unit);
    it_store(it, IT_SETTING(board_offset),
             variant->board_offset +
                 16 * counts_per_v * counter->input_offset_v / variant->board_offset_unit);
    it_store(it, IT_SETTING(pack_offset_v),
             3.8 - adc_code(&analog->voltage, 3.8) * IT_VOLTAGE_STEP_V);
    it_store(it, IT_SETTING(internal_offset_k),
             25 + ZERO_CELSIUS_K - adc_die_temperature(&analog->die, 25) * IT_DIE_STEP_K);
}

static void write_chemistry(struct it *it, unsigned subclass, const struct chemistry *chemistry)
{
    if (!part_subclass(it->chip.part, subclass))
        return;
    uint8_t *bytes = it_bytes(it, subclass);
    it_put_word(bytes, it->chip.part->chem_id);
    gauging_encode_chemistry(chemistry, bytes + 2);
}

void it_preset(struct it *it, const struct chip_setup *setup)
{
    const struct it_firmware *firmware = it_firmware(it);
    memset(it->memory.bytes, 0xFF, sizeof it->memory.bytes);
    for (size_t i = 0; i < sizeof it->memory.program; i++)
        it->memory.program[i] = (uint8_t)(setup->identity.firmware + i);
    it_load_defaults(it, false);
    write_chemistry(it, IT_CHEMISTRY_SUBCLASS, &setup->chemistry);
    write_chemistry(it, IT_CHEMISTRY_SUBCLASS + 1, &setup->chemistry);
    uint8_t *hidden = it_bytes(it, IT_HIDDEN_SUBCLASS);
    it_put_word(&hidden[HIDDEN_SIGNATURE], IT_SIGNATURE);
    hidden[HIDDEN_SEALED] = setup->sealed;
    it_load_settings(it);
    if (setup->preset == PRESET_FACTORY) {
        firmware->preset(it, setup, NULL);
        return;
    }
    configure(it, &setup->chemistry);
    choose_empty(it, &setup->chemistry);
    calibrate(it, setup);
    it_load_settings(it);
    struct learned learned = gauging_golden(&setup->chemistry, &it->settings.gauging);
    it_store(it, IT_SETTING(full_v), learned.full_v);
    it_store_run(it, &learned);
    firmware->preset(it, setup, &learned);
}
