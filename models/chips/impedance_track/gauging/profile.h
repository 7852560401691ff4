/* The chemistry table, decoded: what the gauge believes of every cell of one kind. */
#pragma once

#include <math.h>
#include <stdint.h>

#include "models/chips/chemistry.h"

enum { RA_POINTS = 15, CHEMISTRY_TABLE_BYTES = 240 };
enum { FIRST_LOAD_POINTS = RA_POINTS / 2 + 1 }; /* every second Ra point */

/* A depth of discharge (DOD) is a share of Qmax. It may lie a little beyond the table. */
#define SHALLOWEST_DOD (-0.03)
#define DEEPEST_DOD 1.05

struct profile {
    float ocv_v[CHEMISTRY_POINTS]; /* by percent of DOD; always falls */
    float past_empty_v_per_pct;
    float flat_low_v, flat_high_v;
    float load_factor[CHEMISTRY_TEMPS][CHEMISTRY_RATES]; /* multiplies Ra */
    float rb_per_k[RA_POINTS];                           /* each point's departure from that */
    float ra_shape[RA_POINTS];                           /* of a typical table, to any scale */
    float rate_c_per_v; /* the rate of the load test, from load x Ra */
    float first_load_share[FIRST_LOAD_POINTS];
    struct chemistry_lag lags[CHEMISTRY_LAGS];
};

/* Between two neighbours of a table. */
struct grid_place {
    int index;
    double share;
};

void profile_decode(struct profile *profile, const uint8_t table[CHEMISTRY_TABLE_BYTES]);
/* The search walks from near_dod. */
double profile_dod(const struct profile *profile, double ocv_v, double near_dod);
/* What a table of Ra predicts at that DOD, temperature and load. */
double profile_ohm(const struct profile *profile, const double ra_ohm[RA_POINTS], double dod,
                   double temp_c, double load_a);
/* The share of that which a load meets in its first CHEMISTRY_FIRST_LOAD_S; 0 if unknown. */
double profile_first_load_share(const struct profile *profile, double dod);
double profile_slowing(const struct chemistry_lag *lag, double temp_c);
double profile_ra_dod(int point);
/* The last Ra point at or before this DOD, and the way to the next. */
struct grid_place profile_ra_place(double dod);

/* As clamp(), but NAN gives `low`, and so does a range that is upside down. */
static inline double bounded(double value, double low, double high)
{
    double capped = value > high ? high : value;
    return capped > low ? capped : low;
}

static inline struct grid_place grid_place_of(double position, int points)
{
    double inside = bounded(position, 0, points - 1);
    int index = inside < points - 1 ? (int)inside : points - 2;
    return (struct grid_place){index, inside - index};
}

static inline double grid_value(const float *values, struct grid_place place)
{
    double first = values[place.index];
    return first + place.share * (values[place.index + 1] - first);
}

static inline double profile_ocv_v(const struct profile *profile, double dod)
{
    const float *ocv_v = profile->ocv_v;
    if (dod < 0)
        return ocv_v[0] + 100 * dod * (ocv_v[1] - ocv_v[0]);
    if (dod > 1)
        return ocv_v[CHEMISTRY_POINTS - 1] - 100 * (dod - 1) * profile->past_empty_v_per_pct;
    return grid_value(ocv_v, grid_place_of(100 * dod, CHEMISTRY_POINTS));
}

static inline double profile_ra_ohm(const double ra_ohm[RA_POINTS], struct grid_place place)
{
    return ra_ohm[place.index] + place.share * (ra_ohm[place.index + 1] - ra_ohm[place.index]);
}
