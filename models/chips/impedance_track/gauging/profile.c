/* Look-ups in a decoded chemistry table. */
#include "models/chips/impedance_track/gauging/internal.h"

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
    const float *curve = profile->ocv_v;
    int i = grid_place_of(100 * near_dod, CHEMISTRY_POINTS).index;
    while (i > 0 && ocv_v > curve[i])
        i--;
    while (i < CHEMISTRY_POINTS - 2 && ocv_v < curve[i + 1])
        i++;
    return bounded((i + (curve[i] - ocv_v) / (curve[i] - curve[i + 1])) * 0.01, 0, 1);
}

static double point_ohm(const struct profile *profile, const double ra_ohm[RA_POINTS], int point,
                        double warmer_k)
{
    return larger(ra_ohm[point], LEAST_OHM) * profile->ra_gain[point] *
           expf(profile->rb_per_k[point] * (float)bounded(warmer_k, -100, 100));
}

double profile_ohm(const struct profile *profile, const double ra_ohm[RA_POINTS], double dod,
                   double warmer_k)
{
    struct grid_place place = profile_ra_place(dod);
    double first_ohm = point_ohm(profile, ra_ohm, place.index, warmer_k);
    double second_ohm = point_ohm(profile, ra_ohm, place.index + 1, warmer_k);
    return first_ohm + place.share * (second_ohm - first_ohm);
}
