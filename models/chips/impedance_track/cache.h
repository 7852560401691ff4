/*
 * What lets a routine update skip work whose result it knows. Zeroing it changes no result.
 *
 * The firmware is settled once an update has gauged without being disturbed or changing a flag.
 * Whatever depends only on flags, modes, settings and temperature then still holds, the pins too.
 */
#pragma once

#include "models/chips/impedance_track/gauging/gauging.h"

/* Only this file reads or writes the members. */
struct it_cache {
    bool settled, disturbed;
    int32_t die_code, thermistor_step;
    double self_discharge_a, imax_a;
};

static inline bool cache_holds(const struct it_cache *cache)
{
    return cache->settled;
}

/* Nothing more is skipped until an update settles again, which the present one may. */
static inline void cache_drop(struct it_cache *cache)
{
    cache->settled = false;
}

/* The mode, a setting or a pin's cause has changed, so the present update does not settle. */
static inline void cache_disturb(struct it_cache *cache)
{
    cache->disturbed = true;
}

static inline void cache_begin_update(struct it_cache *cache)
{
    cache->disturbed = false;
}

/* Returns whether the chip's outputs still hold. */
static inline bool cache_end_update(struct it_cache *cache, bool same_flags)
{
    bool held = cache->settled;
    cache->settled = same_flags && !cache->disturbed;
    return held && cache->settled;
}

/* These return whether the cache holds for those values, and keep them for the next update. */
static inline bool cache_has_temperature(struct it_cache *cache, int32_t die_code, int32_t step)
{
    if (cache->settled && die_code == cache->die_code && step == cache->thermistor_step)
        return true;
    cache->die_code = die_code;
    cache->thermistor_step = step;
    return false;
}

static inline bool cache_has_report(struct it_cache *cache, const struct gauging_report *report)
{
    if (cache->settled && report->self_discharge_a == cache->self_discharge_a &&
        report->imax_a == cache->imax_a)
        return true;
    cache->self_discharge_a = report->self_discharge_a;
    cache->imax_a = report->imax_a;
    return false;
}
