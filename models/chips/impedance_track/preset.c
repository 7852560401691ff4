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

/* The most that SOC1 Clear Threshold holds, on a part that has it in mAh. */
static double most_threshold_ah(const struct it *it)
{
    const struct parameter *parameter = it_parameter(it, IT_SETTING(soc1.clear));
    double least, most;
    parameter_range(parameter, &least, &most);
    return scale_to_quantity(&parameter->scale, most, 1);
}

/* The factory's loads and thresholds suit a cell of 1 to 5 Ah. Others get them in proportion. */
static void scale_thresholds(struct it *it, double rated_ah)
{
    const double smallest_ah = 1, largest_ah = 5, least_a = 1e-3;
    const struct it_settings factory = it->settings;
    double size = rated_ah / clamp(rated_ah, smallest_ah, largest_ah);
#define RESIZE(setting) it_store(it, IT_SETTING(setting), size *factory.setting)
#define RESIZE_CURRENT(setting)                                                                    \
    it_store(it, IT_SETTING(setting),                                                              \
             copysign(fmax(size *fabs(factory.setting), least_a), factory.setting))
    RESIZE_CURRENT(gauging.dsg_a);
    RESIZE_CURRENT(gauging.chg_a);
    RESIZE_CURRENT(gauging.quit_a);
    RESIZE_CURRENT(gauging.soh_load_a);
    RESIZE_CURRENT(gauging.max_allowed_a);
    RESIZE_CURRENT(imax_step_a);
    RESIZE_CURRENT(sleep_a);
    RESIZE_CURRENT(hibernate_a);
    RESIZE_CURRENT(initial_standby_a);
    RESIZE_CURRENT(initial_max_load_a);
    RESIZE(gauging.min_taper_ah);
    if (size < 1)
        RESIZE(gauging.deadband_a);
    if (!it_variant(it)->thresholds_in_percent) {
        size = fmin(size, most_threshold_ah(it) / factory.soc1.clear); /* they keep their order */
        RESIZE(soc1.set);
        RESIZE(soc1.clear);
        RESIZE(socf.set);
        RESIZE(socf.clear);
    }
#undef RESIZE
#undef RESIZE_CURRENT
}

/* Where Min Taper Capacity is fixed, a small cell needs more than C/10 to add it in a window. */
double it_golden_taper_a(const struct it *it)
{
    const struct gauging_settings *settings = &it->settings.gauging;
    double enough_a = 1.5 * settings->min_taper_ah * 3600 / settings->taper_window_s;
    return clamp(enough_a, settings->design_ah / 10, settings->design_ah / 2.5);
}

static void configure(struct it *it, const struct chemistry *chemistry)
{
    double design_v = round(10 * mean_ocv_v(chemistry) - 1) / 10;
    double rated_ah = chemistry->rated_ah;
    it_store(it, IT_SETTING(gauging.design_ah), rated_ah);
    it_store(it, IT_SETTING(gauging.design_wh), rated_ah * design_v);
    it_store(it, IT_SETTING(design_v), design_v);
    it_store(it, IT_SETTING(cycle_ah), 0.9 * rated_ah);
    it_store(it, IT_SETTING(gauging.charging_v), chemistry->charge_v);
    it_store(it, IT_SETTING(taper_above_v), chemistry->charge_v - it->settings.gauging.taper_v);
    scale_thresholds(it, rated_ah);
    it_load_settings(it);
    it_store(it, IT_SETTING(gauging.taper_a), it_golden_taper_a(it));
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
    if (!part_subclass(it->chip.part, subclass) || it_variant(it)->profiles_subclass)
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

size_t it_misfits(const struct chip *chip, struct misfit found[MOST_MISFITS])
{
    const double most_ohm = INT16_MAX * RA_UNIT_OHM, packing_error = 0.04;
    const double useful_share = 0.035, taper_margin = 1.25;
    const struct it *it = (const struct it *)chip;
    const struct gauging_settings *settings = &it->settings.gauging;
    size_t count = 0;

    struct learned learned;
    it_firmware(it)->load_learned(it, &learned);
    int cut = 0;
    for (int i = 0; i < RA_POINTS; i++)
        cut += learned.ra_ohm[i] >= most_ohm * (1 - packing_error);
    if (cut && !it_firmware(it)->scales_ra)
        found[count++] = (struct misfit){
            "Ra holds {ohm} at most, and {n} of its {n} points are at that limit, so the gauge "
            "reads high in the cold and near empty. Scale every capacity, energy and current up "
            "by one factor, and scale the readings down in the host",
            {round(most_ohm), cut, RA_POINTS}};

    if (!it_variant(it)->thresholds_in_percent &&
        it_milli(it->settings.soc1.clear) >= it_milli(most_threshold_ah(it)) &&
        most_threshold_ah(it) < useful_share * settings->design_ah)
        found[count++] = (struct misfit){
            "The SOC1 and SOCF thresholds hold {ah} at most, which is {pct} of Design Capacity, so "
            "their warnings come late. Have the host watch StateOfCharge() instead",
            {most_threshold_ah(it),
             round(1000 * most_threshold_ah(it) / settings->design_ah) / 10}};

    double least_a = settings->min_taper_ah * 3600 / settings->taper_window_s;
    if (!it_parameter(it, IT_SETTING(gauging.min_taper_ah)) &&
        settings->taper_a < taper_margin * least_a)
        found[count++] = (struct misfit){
            "This part ends a charge only after {s} above {a} and under Taper Current ({a}), so it "
            "may never see the taper. Raise Taper Current, or use a larger cell",
            {2 * settings->taper_window_s, least_a, settings->taper_a}};
    return count;
}
