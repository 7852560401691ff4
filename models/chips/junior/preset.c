/* The EEPROM that a pack maker would work out from the cell and the sense resistor. */
#include <string.h>

#include "models/chips/junior/firmware.h"

/* Currents are in C. */
#define TYPICAL_LOAD_C 0.5
#define MAX_LOAD_C 1.0
#define RATE_THRESHOLD_C 0.25
#define TAPER_C 0.1
#define STANDBY_C 0.005
#define RESERVE_PCT 6.25
#define EDV_GAP_V 0.2
#define LOWEST_EDVF_V 2.8 /* the cell falls on during the EDV delay, and must stay over 2.6 V */
#define USUAL_EDVF_V 3.0
#define FILTER_V 18e-6 /* just over the converter's largest offset */
#define TAPER_MARGIN_V 0.08
#define FULL_PCT 99.5

enum { DCOFF_QUARTER_C = 2, TOFF_C = 12, LAST_POINT = CHEMISTRY_POINTS - 1 };

/* The terminal voltage at each percent of charge. */
struct curve {
    float volts[CHEMISTRY_POINTS];
};

static struct curve under_load(const struct chemistry *cell, const float *ohm, double load_c)
{
    struct curve curve;
    for (size_t i = 0; i < CHEMISTRY_POINTS; i++)
        curve.volts[i] = (float)(cell->ocv_v[i] - ohm[i] * load_c * cell->rated_ah);
    return curve;
}

static double volts_at(const struct curve *curve, double soc_pct)
{
    size_t below = (size_t)soc_pct;
    double share = soc_pct - (double)below;
    return curve->volts[below] + share * (curve->volts[below + 1] - curve->volts[below]);
}

/* The charge that is left when a discharge first reaches a voltage. */
static double soc_pct_at(const float *volts, double level_v)
{
    if (level_v >= volts[LAST_POINT])
        return 100;
    for (int i = LAST_POINT; i-- > 0;)
        if (volts[i] <= level_v)
            return i + (level_v - volts[i]) / (volts[i + 1] - volts[i]);
    return 0;
}

static double stranded_pct(const struct chemistry *cell, const float *ohm, double load_c,
                           double empty_v)
{
    struct curve curve = under_load(cell, ohm, load_c);
    return soc_pct_at(curve.volts, empty_v);
}

static int32_t nearest(double value, int32_t low, int32_t high)
{
    return (int32_t)lround(clamp(value, low, high));
}

static void program(struct junior *junior, enum junior_address address, int32_t value)
{
    junior->eeprom.bytes[address - JUNIOR_ILMD] = (uint8_t)value;
}

static int32_t scaled_edv(double threshold_v)
{
    return nearest((threshold_v * 1e3 - JUNIOR_EDV_BASE_MV) / JUNIOR_EDV_STEP_MV, 0, UINT8_MAX);
}

static void program_discharge(struct junior *junior, const struct chemistry *cell)
{
    const float *warm_ohm = cell->resistance_25c_ohm;
    struct curve typical = under_load(cell, warm_ohm, TYPICAL_LOAD_C);
    double reserve_v = volts_at(&typical, RESERVE_PCT);
    double empty_v =
        fmax(cell->cutoff_v, clamp(reserve_v - EDV_GAP_V, LOWEST_EDVF_V, USUAL_EDVF_V));
    program(junior, JUNIOR_SEDVF, scaled_edv(empty_v));
    program(junior, JUNIOR_SEDV1, scaled_edv(fmax(empty_v, reserve_v)));

    double rate_pct = stranded_pct(cell, warm_ohm, MAX_LOAD_C, empty_v) -
                      stranded_pct(cell, warm_ohm, RATE_THRESHOLD_C, empty_v);
    int32_t rate_gain = nearest(2.56 * rate_pct / (MAX_LOAD_C - RATE_THRESHOLD_C), 1, 63);
    program(junior, JUNIOR_DCOMP, rate_gain << 2 | DCOFF_QUARTER_C);

    double cold_pct = stranded_pct(cell, cell->resistance_0c_ohm, TYPICAL_LOAD_C, empty_v) -
                      soc_pct_at(typical.volts, empty_v);
    program(junior, JUNIOR_TCOMP, nearest(10.24 * cold_pct / TOFF_C, 1, 15) << 4 | TOFF_C);
}

static int32_t pack_configuration(const struct junior *junior, const struct chip_setup *setup)
{
    double taper_mv = (setup->chemistry.charge_v - TAPER_MARGIN_V) * 1e3;
    int32_t qualifier = nearest(floor((taper_mv - JUNIOR_QV_BASE_MV) / JUNIOR_QV_STEP_MV), 0, 3);
    int32_t board_offset = 0;
    if (setup->preset == PRESET_GOLDEN && junior_has_dscc(junior))
        board_offset = nearest(setup->board.offset_v / (2 * JUNIOR_OFFSET_STEP_V), -4, 3);
    return qualifier << 5 | (board_offset & 7) << 2;
}

void junior_preset_program(struct junior *junior, const struct chip_setup *setup)
{
    const struct junior_variant *variant = junior_variant(junior);
    const struct chemistry *cell = &setup->chemistry;
    double counts_per_ah = setup->board.sense_ohm / variant->count_v;
    double one_c = cell->rated_ah * counts_per_ah;

    program(junior, JUNIOR_ILMD, nearest(one_c / JUNIOR_COUNTS_PER_ILMD, 1, UINT8_MAX));
    program(junior, JUNIOR_ISLC, nearest(one_c * STANDBY_C / JUNIOR_COUNTS_PER_ISLC, 1, UINT8_MAX));
    program(junior, JUNIOR_TAPER,
            nearest(one_c * TAPER_C / JUNIOR_COUNTS_PER_TAPER, 1, variant->gauge.taper_mask));
    if (junior_has_dscc(junior))
        program(junior, JUNIOR_IMLC,
                nearest(one_c * MAX_LOAD_C / JUNIOR_COUNTS_PER_IMLC, 1, UINT8_MAX));
    double slowness =
        variant->self_discharge_pct_per_day / fmax(cell->self_discharge_pct_per_day, 1e-3);
    program(junior, JUNIOR_DMFSD,
            nearest(FILTER_V / variant->filter_step_v, 1, 15) << 4 | nearest(slowness, 1, 15));
    program(junior, JUNIOR_PKCFG, pack_configuration(junior, setup));
    program_discharge(junior, cell);

    junior->preset = (struct junior_preset){
        .pending = true,
        .golden = setup->preset == PRESET_GOLDEN,
        .lmd = nearest(cell->capacity_ah * counts_per_ah, 1, UINT16_MAX),
    };
    memcpy(junior->preset.ocv_v, cell->ocv_v, sizeof cell->ocv_v);
    double fill = one_c / JUNIOR_COUNTS_PER_ILMD / UINT8_MAX;
    if (fill > 1)
        junior->preset.largest_sense_ohm = setup->board.sense_ohm / fill;
}

void junior_preset_finish(struct junior *junior, int64_t now_ns, double bat_v)
{
    struct junior_preset *preset = &junior->preset;
    preset->pending = false;
    /* With a smaller ILMD from `config`, the gauge is not meant for this cell. */
    if (preset->largest_sense_ohm > 0 && junior_stored(junior, JUNIOR_ILMD) == UINT8_MAX)
        NOTIFY(&junior->chip.notices, now_ns, RULE_ANALOG_OUT_OF_RANGE,
               "the cell's capacity is more than ILMD and LMD can hold; use a smaller sense "
               "resistor, of {ohm} at most",
               .values = {preset->largest_sense_ohm});
    if (!preset->golden)
        return;
    double soc_pct = soc_pct_at(preset->ocv_v, bat_v);
    junior->retained.lmd = preset->lmd;
    junior->retained.learned = true;
    junior_gauge_set_nac(junior, now_ns,
                         soc_pct >= FULL_PCT ? preset->lmd : preset->lmd * soc_pct / 100);
}
