/*
 * Reads a chemistry table of layout 1, which the first release's states and golden images hold.
 * Their Ra leaves out the drop from diffusion, for which the table has terms of its own. Those
 * become Rb and a gain on each Ra point, as they act under the load of a learning cycle.
 */
#include <string.h>

#include "models/chips/impedance_track/gauging/internal.h"

enum { TEMPS = 8, COLDEST_C = -20, STEP_K = 10, RATES = 6, RATE_OF_1C = 3, LAGS = 2 };
enum { ZERO_CODE = 128, CODES_PER_OCTAVE = 32 };

/* What follows the OCV. Rate k is (k / RATE_OF_1C) squared, in C. */
struct layout1 {
    uint8_t past_empty_mv[2], flat_low[2], flat_high[2];
    uint8_t drop_at_1c[2]; /* of the last coarse point at 0 C, in tenths of a millivolt */
    uint8_t load_factor[TEMPS][RATES];
    uint8_t own_slope[RA_POINTS], ra_shape[RA_POINTS];
    struct {
        uint8_t lead_s[2], tau_s[2], slowing[TEMPS];
    } lags[LAGS];
};

static double word_at(const uint8_t bytes[2])
{
    return bytes[0] << 8 | bytes[1];
}

static double factor_of(double code)
{
    return exp2((code - ZERO_CODE) / CODES_PER_OCTAVE);
}

static double between(double first, double second, double share)
{
    return first + share * (second - first);
}

static double code_at(const uint8_t *codes, struct grid_place place)
{
    return between(codes[place.index], codes[place.index + 1], place.share);
}

/* The whole drop at that point and temperature, over the drop that Ra alone gives. */
static double gain_at(const struct profile *profile, const struct layout1 *old, int point,
                      double temp_c)
{
    const double rate_c = 1 / CHEMISTRY_LEARNING_HOURS, slope_unit = 2e-4;
    struct grid_place temp = grid_place_of((temp_c - COLDEST_C) / STEP_K, TEMPS);
    struct grid_place rate = grid_place_of(RATE_OF_1C * sqrt(rate_c), RATES);
    double factor = factor_of(between(code_at(old->load_factor[temp.index], rate),
                                      code_at(old->load_factor[temp.index + 1], rate), temp.share));
    factor *= 1 + (old->own_slope[point] - ZERO_CODE) * slope_unit * temp_c;

    double dod = smaller(profile_ra_dod(point), 1), surface_dod = dod;
    for (int i = 0; i < LAGS; i++)
        surface_dod += word_at(old->lags[i].lead_s) * rate_c / SECONDS_PER_HOUR *
                       factor_of(code_at(old->lags[i].slowing, temp));
    double ocv_v = profile_ocv_v(profile, dod);
    double diffusion_v = ocv_v - profile_ocv_v(profile, surface_dod) +
                         larger(surface_dod - 1, 0) * 0.1 * word_at(old->past_empty_mv);
    double ra_v = rate_c * 1e-4 * larger(word_at(old->drop_at_1c), 1) *
                  factor_of(old->ra_shape[point]) / factor_of(old->ra_shape[LAST_COARSE_POINT]);
    return bounded(factor + smaller(diffusion_v, ocv_v) / ra_v, 0.01, 1000);
}

void layout1_decode(struct profile *profile, const uint8_t *after_ocv)
{
    struct layout1 old;
    memcpy(&old, after_ocv, sizeof old);
    encoding_find_flat_band(profile);
    for (int i = 0; i < RA_POINTS; i++) {
        double cold = gain_at(profile, &old, i, 0), warm = gain_at(profile, &old, i, ROOM_C);
        profile->ra_gain[i] = (float)cold;
        profile->rb_per_k[i] = (float)bounded(log(warm / cold) / ROOM_C, -0.1, 0.1);
    }
}
