/* The chemistry table's bytes: from a cell, and into a profile. TI's encoding is not published. */
#include <string.h>

#include "models/chips/impedance_track/gauging/internal.h"

/* The OCV is kept for every second percent of DOD up to the knee, and for each one after it. */
enum { KNEE_PCT = 80, OCV_WORDS = KNEE_PCT / 2 + CHEMISTRY_POINTS - KNEE_PCT };

#define VOLT_UNIT 1e-4
#define FLAT_BAND_V 0.063 /* as wide as the default chemistry's, 3737 to 3800 mV */
#define RB_UNIT 2e-4
#define CODES_PER_OCTAVE 32.0
#define ZERO_CODE 128

/* Words are big-endian. A factor is one byte of logarithm. */
struct layout {
    uint8_t ocv[OCV_WORDS][2];
    uint8_t past_empty_mv[2], flat_low[2], flat_high[2], tested_drop[2];
    uint8_t load_factor[CHEMISTRY_TEMPS][CHEMISTRY_RATES];
    uint8_t rb[RA_POINTS], ra_shape[RA_POINTS];
    struct {
        uint8_t lead_s[2], tau_s[2], slowing[CHEMISTRY_TEMPS];
    } lags[CHEMISTRY_LAGS];
    uint8_t first_load_share[FIRST_LOAD_POINTS];
};
_Static_assert(sizeof(struct layout) <= CHEMISTRY_TABLE_BYTES, "the table fits its subclass");

static void put_word(uint8_t bytes[2], double value)
{
    unsigned word = (unsigned)(bounded(value, 0, UINT16_MAX) + 0.5);
    bytes[0] = (uint8_t)(word >> 8);
    bytes[1] = (uint8_t)word;
}

static float word_at(const uint8_t bytes[2], double unit)
{
    return (float)((bytes[0] << 8 | bytes[1]) * unit);
}

static uint8_t signed_code(double value)
{
    return (uint8_t)(bounded(value + ZERO_CODE, 0, UINT8_MAX) + 0.5);
}

static uint8_t factor_code(double factor)
{
    return signed_code(log2(factor) * CODES_PER_OCTAVE);
}

static float factor_of(uint8_t code)
{
    return (float)exp2((code - ZERO_CODE) / CODES_PER_OCTAVE);
}

static int pct_of_word(int word)
{
    return word <= KNEE_PCT / 2 ? 2 * word : word + KNEE_PCT / 2;
}

/* The band of voltage that holds the most charge: there a reading says least about the DOD. */
static double flat_band_low_v(const float ocv_v[CHEMISTRY_POINTS])
{
    int best = 0, most = 0;
    for (int low = 0, high = 0; low < CHEMISTRY_POINTS; low++) {
        while (high < CHEMISTRY_POINTS && ocv_v[high] <= ocv_v[low] + FLAT_BAND_V)
            high++;
        if (high - low > most) {
            most = high - low;
            best = low;
        }
    }
    return ocv_v[best];
}

static double at_ra_point(const float by_charge[CHEMISTRY_POINTS], int point)
{
    return grid_value(by_charge,
                      grid_place_of(100 * (1 - profile_ra_dod(point)), CHEMISTRY_POINTS));
}

static void encode_resistance(const struct chemistry *chemistry, struct layout *layout)
{
    double tested_ohm = chemistry->circuit_0c_ohm[CHEMISTRY_LOAD_TEST_PCT];
    double tested_warming = chemistry->circuit_25c_ohm[CHEMISTRY_LOAD_TEST_PCT] / tested_ohm;
    put_word(layout->tested_drop, chemistry->rated_ah *
                                      at_ra_point(chemistry->circuit_0c_ohm, LAST_COARSE_POINT) /
                                      VOLT_UNIT);
    for (int t = 0; t < CHEMISTRY_TEMPS; t++)
        for (int k = 0; k < CHEMISTRY_RATES; k++)
            layout->load_factor[t][k] = factor_code(chemistry->load_test_ohm[t][k] / tested_ohm);
    for (int i = 0; i < RA_POINTS; i++) {
        double warming =
            at_ra_point(chemistry->circuit_25c_ohm, i) / at_ra_point(chemistry->circuit_0c_ohm, i);
        layout->rb[i] = signed_code((warming / tested_warming - 1) / ROOM_C / RB_UNIT);
        layout->ra_shape[i] = factor_code(at_ra_point(chemistry->circuit_0c_ohm, i) / tested_ohm);
    }
    for (int i = 0; i < FIRST_LOAD_POINTS; i++)
        layout->first_load_share[i] = (uint8_t)round(
            UINT8_MAX * bounded(at_ra_point(chemistry->first_load_share, 2 * i), 0, 1));
}

void gauging_encode_chemistry(const struct chemistry *chemistry,
                              uint8_t table[CHEMISTRY_TABLE_BYTES])
{
    struct layout layout;
    for (int i = 0; i < OCV_WORDS; i++)
        put_word(layout.ocv[i], chemistry->ocv_v[100 - pct_of_word(i)] / VOLT_UNIT);
    put_word(layout.past_empty_mv, 1000 * chemistry->past_empty_v_per_pct);
    double flat_v = flat_band_low_v(chemistry->ocv_v);
    put_word(layout.flat_low, flat_v / VOLT_UNIT);
    put_word(layout.flat_high, (flat_v + FLAT_BAND_V) / VOLT_UNIT);
    encode_resistance(chemistry, &layout);
    for (int i = 0; i < CHEMISTRY_LAGS; i++) {
        put_word(layout.lags[i].lead_s, chemistry->lags[i].lead_s);
        put_word(layout.lags[i].tau_s, chemistry->lags[i].tau_s);
        for (int t = 0; t < CHEMISTRY_TEMPS; t++)
            layout.lags[i].slowing[t] = factor_code(chemistry->lags[i].slowing[t]);
    }
    memset(table, 0, CHEMISTRY_TABLE_BYTES);
    memcpy(table, &layout, sizeof layout);
}

struct learned gauging_golden(const struct chemistry *chemistry,
                              const struct gauging_settings *settings)
{
    const double learning_hours = 5, usual_delta_v = 0.002;
    struct learned learned = {
        .stage = LEARNED_RA,
        .qmax_ah = chemistry->capacity_ah,
        .full_v = chemistry->charge_v,
        .last_run_a = -chemistry->rated_ah / learning_hours,
        .last_run_w = -chemistry->rated_ah / learning_hours * chemistry->ocv_v[50],
        .delta_v = usual_delta_v,
        .heat_rise = chemistry->heating_k_per_w * chemistry->rated_ah / HEAT_RISE_UNIT,
        .heat_time_s = chemistry->heating_tau_s,
    };
    for (int i = 0; i < RA_POINTS; i++)
        learned.ra_ohm[i] =
            fmax(at_ra_point(chemistry->circuit_0c_ohm, i) - settings->trace_ohm, 0);
    return learned;
}

static void decode_ocv(struct profile *profile, const struct layout *layout)
{
    const float least_fall_v = 1e-5F; /* so that the curve has an inverse, whatever the bytes */
    float *ocv_v = profile->ocv_v;
    for (int i = 0; i < OCV_WORDS; i++)
        ocv_v[pct_of_word(i)] = word_at(layout->ocv[i], VOLT_UNIT);
    for (int pct = 1; pct < KNEE_PCT; pct += 2)
        ocv_v[pct] = (ocv_v[pct - 1] + ocv_v[pct + 1]) / 2;
    for (int pct = 1; pct < CHEMISTRY_POINTS; pct++)
        ocv_v[pct] = fminf(ocv_v[pct], ocv_v[pct - 1] - least_fall_v);
    profile->past_empty_v_per_pct = fmaxf(word_at(layout->past_empty_mv, 1e-3), least_fall_v);
    profile->flat_low_v = word_at(layout->flat_low, VOLT_UNIT);
    profile->flat_high_v = word_at(layout->flat_high, VOLT_UNIT);
}

void profile_decode(struct profile *profile, const uint8_t table[CHEMISTRY_TABLE_BYTES])
{
    struct layout layout;
    memcpy(&layout, table, sizeof layout);
    decode_ocv(profile, &layout);
    profile->rate_c_per_v = 1 / fmaxf(word_at(layout.tested_drop, VOLT_UNIT), (float)VOLT_UNIT);
    for (int t = 0; t < CHEMISTRY_TEMPS; t++)
        for (int k = 0; k < CHEMISTRY_RATES; k++)
            profile->load_factor[t][k] = factor_of(layout.load_factor[t][k]);
    for (int i = 0; i < RA_POINTS; i++) {
        profile->rb_per_k[i] = (float)((layout.rb[i] - ZERO_CODE) * RB_UNIT);
        profile->ra_shape[i] = factor_of(layout.ra_shape[i]);
    }
    for (int i = 0; i < FIRST_LOAD_POINTS; i++)
        profile->first_load_share[i] = (float)layout.first_load_share[i] / UINT8_MAX;
    for (int i = 0; i < CHEMISTRY_LAGS; i++) {
        profile->lags[i].lead_s = word_at(layout.lags[i].lead_s, 1);
        profile->lags[i].tau_s = fmaxf(word_at(layout.lags[i].tau_s, 1), 1);
        for (int t = 0; t < CHEMISTRY_TEMPS; t++)
            profile->lags[i].slowing[t] = factor_of(layout.lags[i].slowing[t]);
    }
}
