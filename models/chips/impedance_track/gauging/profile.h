/* The chemistry table, decoded: what the gauge believes of every cell of one kind. */
#pragma once

#include <math.h>
#include <stdint.h>

#include "models/chips/chemistry.h"

enum { RA_POINTS = 15, CHEMISTRY_TABLE_BYTES = 240 };

/* A depth of discharge (DOD) is a share of Qmax. */
struct profile {
    float ocv_v[CHEMISTRY_POINTS]; /* by percent of DOD; always falls */
    float flat_low_v, flat_high_v;
    float rb_per_k[RA_POINTS]; /* R = Ra x exp(Rb x T) */
    float ra_gain[RA_POINTS];  /* 1, but for a table of layout 1, whose Ra leaves diffusion out */
};

/* Between two neighbours of a table. */
struct grid_place {
    int index;
    double share;
};

void profile_decode(struct profile *profile, const uint8_t table[CHEMISTRY_TABLE_BYTES]);
/* From 0 to 1. The search walks from near_dod. */
double profile_dod(const struct profile *profile, double ocv_v, double near_dod);
/* What a table of Ra predicts at that DOD, when warmer than its reference by so much. */
double profile_ohm(const struct profile *profile, const double ra_ohm[RA_POINTS], double dod,
                   double warmer_k);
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
    return grid_value(profile->ocv_v, grid_place_of(100 * dod, CHEMISTRY_POINTS));
}
