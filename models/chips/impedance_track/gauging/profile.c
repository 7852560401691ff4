/* Look-ups in a decoded chemistry table. */
#include "models/chips/impedance_track/gauging/internal.h"

#define HOT_C 35.0 /* a heavy load warms the cell, so the slopes reach a little past their data */

double profile_ra_dod(int point)
{
    int fine = point > LAST_COARSE_POINT ? point - LAST_COARSE_POINT : 0;
    return (point - fine) * COARSE_STEP_DOD + fine * FINE_STEP_DOD;
}

struct grid_place profile_ra_place(double dod)
{
    double fine = dod - LAST_COARSE_POINT * COARSE_STEP_DOD;
    return grid_place_of(fine > 0 ? LAST_COARSE_POINT + fine * (1 / FINE_STEP_DOD)
                                  : dod * (1 / COARSE_STEP_DOD),
                         RA_POINTS);
}

double profile_dod(const struct profile *profile, double ocv_v, double near_dod)
{
    const int last = CHEMISTRY_POINTS - 1;
    const float *curve = profile->ocv_v;
    int i = grid_place_of(100 * near_dod, CHEMISTRY_POINTS).index;
    while (i > 0 && ocv_v > curve[i])
        i--;
    while (i < last && ocv_v < curve[i + 1])
        i++;
    double fall_v = i < last ? curve[i] - curve[i + 1] : profile->past_empty_v_per_pct;
    return bounded((i + (curve[i] - ocv_v) / fall_v) * 0.01, SHALLOWEST_DOD, DEEPEST_DOD);
}

static struct grid_place temp_place(double temp_c)
{
    return grid_place_of((temp_c - CHEMISTRY_COLDEST_C) * (1.0 / CHEMISTRY_STEP_K),
                         CHEMISTRY_TEMPS);
}

double profile_slowing(const struct chemistry_lag *lag, double temp_c)
{
    return grid_value(lag->slowing, temp_place(temp_c));
}

double profile_first_load_share(const struct profile *profile, double dod)
{
    struct grid_place point = profile_ra_place(dod);
    return grid_value(profile->first_load_share,
                      grid_place_of((point.index + point.share) / 2, FIRST_LOAD_POINTS));
}

double profile_ohm(const struct profile *profile, const double ra_ohm[RA_POINTS], double dod,
                   double temp_c, double load_a)
{
    /* A cell of twice the resistance bends as the tested one does at twice the current. */
    double rate_c = load_a * ra_ohm[LAST_COARSE_POINT] * profile->rate_c_per_v;
    struct grid_place point = profile_ra_place(dod), temp = temp_place(temp_c);
    struct grid_place rate = grid_place_of(CHEMISTRY_1C_RATE * sqrt(fabs(rate_c)), CHEMISTRY_RATES);
    double colder = grid_value(profile->load_factor[temp.index], rate);
    double warmer = grid_value(profile->load_factor[temp.index + 1], rate);
    double own = 1 + grid_value(profile->rb_per_k, point) * bounded(temp_c, -ROOM_C, HOT_C);
    return profile_ra_ohm(ra_ohm, point) * (colder + temp.share * (warmer - colder)) * own;
}
