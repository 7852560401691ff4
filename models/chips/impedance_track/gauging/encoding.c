/* The chemistry table's bytes: from a cell, and into a profile. TI's encoding is not published. */
#include <stddef.h>
#include <string.h>

#include "models/chips/impedance_track/gauging/internal.h"

/* The OCV is kept for every second percent of DOD up to the knee, and for each one after it. */
enum { KNEE_PCT = 80, OCV_WORDS = KNEE_PCT / 2 + CHEMISTRY_POINTS - KNEE_PCT };
enum { LAYOUT = 2, MID_CHARGE_FROM_PCT = 30, MID_CHARGE_TO_PCT = 85 };

#define VOLT_UNIT 1e-4
#define FLAT_BAND_V 0.063 /* as wide as the default chemistry's, 3737 to 3800 mV */
#define RB_UNIT 1e-5
#define MOST_RB_PER_K 0.1

/* Words are big-endian. Layout 1 has a voltage, of 63 mV or more, in the place of `version`. */
struct layout {
    uint8_t ocv[OCV_WORDS][2];
    uint8_t flat_low[2], flat_high[2], version[2];
    uint8_t rb[RA_POINTS][2]; /* above -MOST_RB_PER_K */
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

static int pct_of_word(int word)
{
    return word <= KNEE_PCT / 2 ? 2 * word : word + KNEE_PCT / 2;
}

/* The band in mid-charge that holds the most charge: there a reading says least about the DOD. */
void encoding_find_flat_band(struct profile *profile)
{
    double most_dod = -1;
    for (int pct = MID_CHARGE_FROM_PCT; pct <= MID_CHARGE_TO_PCT; pct++) {
        double high_v = profile->ocv_v[pct], from_dod = pct * 0.01;
        double span_dod = profile_dod(profile, high_v - FLAT_BAND_V, from_dod) - from_dod;
        if (span_dod > most_dod) {
            most_dod = span_dod;
            profile->flat_high_v = (float)high_v;
            profile->flat_low_v = (float)(high_v - FLAT_BAND_V);
        }
    }
}

static double at_ra_point(const float by_charge[CHEMISTRY_POINTS], int point)
{
    double pct = 100 * (1 - profile_ra_dod(point));
    return larger(grid_value(by_charge, grid_place_of(pct, CHEMISTRY_POINTS)), 1e-9);
}

/* Where the cold cell's voltage has collapsed, nothing can be measured: the point before stands in.
 */
static double rb_per_k(const struct chemistry *chemistry, int point)
{
    const double collapsed_v = 1;
    double load_a = chemistry->rated_ah / CHEMISTRY_LEARNING_HOURS;
    while (point > 0 && at_ra_point(chemistry->ocv_v, point) -
                                load_a * at_ra_point(chemistry->learning_0c_ohm, point) <
                            collapsed_v)
        point--;
    double warming = at_ra_point(chemistry->learning_25c_ohm, point) /
                     at_ra_point(chemistry->learning_0c_ohm, point);
    return bounded(log(warming) / ROOM_C, -MOST_RB_PER_K, MOST_RB_PER_K);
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
}

void gauging_encode_chemistry(const struct chemistry *chemistry,
                              uint8_t table[CHEMISTRY_TABLE_BYTES])
{
    struct layout layout;
    struct profile profile;
    for (int i = 0; i < OCV_WORDS; i++)
        put_word(layout.ocv[i], chemistry->ocv_v[100 - pct_of_word(i)] / VOLT_UNIT);
    decode_ocv(&profile, &layout);
    encoding_find_flat_band(&profile);
    put_word(layout.flat_low, profile.flat_low_v / VOLT_UNIT);
    put_word(layout.flat_high, profile.flat_high_v / VOLT_UNIT);
    put_word(layout.version, LAYOUT);
    for (int i = 0; i < RA_POINTS; i++)
        put_word(layout.rb[i], (rb_per_k(chemistry, i) + MOST_RB_PER_K) / RB_UNIT);
    memset(table, 0, CHEMISTRY_TABLE_BYTES);
    memcpy(table, &layout, sizeof layout);
}

void profile_decode(struct profile *profile, const uint8_t table[CHEMISTRY_TABLE_BYTES])
{
    struct layout layout;
    memcpy(&layout, table, sizeof layout);
    decode_ocv(profile, &layout);
    if (word_at(layout.version, 1) != LAYOUT) {
        layout1_decode(profile, table + sizeof layout.ocv);
        return;
    }
    profile->flat_low_v = word_at(layout.flat_low, VOLT_UNIT);
    profile->flat_high_v = word_at(layout.flat_high, VOLT_UNIT);
    for (int i = 0; i < RA_POINTS; i++) {
        double rb = word_at(layout.rb[i], RB_UNIT) - MOST_RB_PER_K;
        profile->rb_per_k[i] = (float)smaller(rb, MOST_RB_PER_K);
        profile->ra_gain[i] = 1;
    }
}

struct learned gauging_golden(const struct chemistry *chemistry,
                              const struct gauging_settings *settings)
{
    const double usual_delta_v = 0.002;
    double load_a = chemistry->rated_ah / CHEMISTRY_LEARNING_HOURS;
    struct learned learned = {
        .stage = LEARNED_RA,
        .qmax_ah = chemistry->capacity_ah,
        .full_v = chemistry->charge_v,
        .last_run_a = -load_a,
        .last_run_w = -load_a * (chemistry->ocv_v[50] - load_a * chemistry->learning_25c_ohm[50]),
        .delta_v = usual_delta_v,
    };
    for (int i = 0; i < RA_POINTS; i++)
        learned.ra_ohm[i] = at_ra_point(chemistry->learning_25c_ohm, i) *
                            exp(rb_per_k(chemistry, i) * (settings->ra_reference_c - ROOM_C));
    return learned;
}
