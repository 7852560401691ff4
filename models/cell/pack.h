/*
 * The energy source with its load: a cell behind a protector, a lab supply, or a replayed log.
 *
 * The pack commits a step only at the end of a span or when something about it changes. Inside a
 * span everyone interpolates, so looking never changes a result.
 */
#pragma once

#include <stdbool.h>

#include "models/cell/cell.h"
#include "models/cell/load.h"
#include "models/cell/pack_cell.h"
#include "models/cell/span.h"

enum source_kind { SOURCE_CELL, SOURCE_SUPPLY, SOURCE_REPLAY };

struct pack_setup {
    enum source_kind source;
    struct cell_model model; /* already scaled */
    double soc_pct;
    double cycles;
    double supply_v;
};

struct pack {
    struct pack_span span;

    /* Private. */
    enum source_kind source;
    double span_per_ns; /* the reciprocal of its length */
    double passed_as;   /* until it began */
    struct load load;
    struct waveform pulses_a; /* of LOAD_PULSE */
    struct ramp ambient_c;
    struct {
        struct ramp voltage_v; /* in a replay, over the present row */
        struct ramp temp_c;    /* of a replay; NAN until a row has one */
        double row_a;
        double soc_pct;
        bool replaying;
    } ideal; /* a supply or a replay */
    struct pack_cell cell;
    struct cell_model model;
};

void pack_init(struct pack *pack, const struct pack_setup *setup, double ambient_c, int64_t now_ns);
/* Puts in another source, with no load. The ambient and the charge passed carry on. */
void pack_swap(struct pack *pack, int64_t now_ns, const struct pack_setup *setup);
/* Works out all that is derived, in a pack whose other fields have been restored. */
void pack_resume(struct pack *pack);
/* Commits the span, at its to_ns, and plans the next. */
void pack_step(struct pack *pack);

/* Each of these commits up to now_ns, which is inside the span, and plans a new one. */
void pack_set_load(struct pack *pack, int64_t now_ns, const struct load *load);
void pack_set_ambient(struct pack *pack, int64_t now_ns, const struct ramp *ambient_c);
void pack_set_supply(struct pack *pack, int64_t now_ns, const struct ramp *supply_v);
/*
 * The gauge's own current, which leaves the cell without crossing the sense resistor.
 * A small change leaves the span as it is.
 */
void pack_set_drain(struct pack *pack, int64_t now_ns, double drain_a);
/* An internal short (0 for none), and the share of the electrodes still attached (1 for all). */
void pack_set_damage(struct pack *pack, int64_t now_ns, double short_ohm, double attached_share);
/* The next row of a replayed log: its current lasts until to_ns. temp_c may be NAN. */
void pack_replay(struct pack *pack, int64_t now_ns, int64_t to_ns, double current_a,
                 double voltage_v, double temp_c);

/* The truth, at a time inside the span. The voltage and current follow the pulses. */
double pack_voltage_v(const struct pack *pack, int64_t at_ns);
double pack_current_a(const struct pack *pack, int64_t at_ns);
double pack_soc_pct(const struct pack *pack, int64_t at_ns);
/* Net charge through the sense resistor since the run began. */
double pack_passed_ah(const struct pack *pack, int64_t at_ns);
/* Under a sustained discharge, at the present charge and temperature. NAN without a cell. */
double pack_resistance_ohm(const struct pack *pack, int64_t at_ns, double load_a);
/* As aged. */
double pack_capacity_ah(const struct pack *pack);

/* Interpolates one of the span's pairs. */
static inline double pack_along(const struct pack *pack, const double ends[2], int64_t at_ns)
{
    if (at_ns >= pack->span.to_ns)
        return ends[1];
    return ends[0] +
           (ends[1] - ends[0]) * ((double)(at_ns - pack->span.from_ns) * pack->span_per_ns);
}

/* The voltage between a pulsed load's pulses. */
static inline double pack_level_v(const struct pack *pack, int64_t at_ns)
{
    return pack_along(pack, pack->span.voltage_v, at_ns);
}

static inline double pack_temp_c(const struct pack *pack, int64_t at_ns)
{
    return pack_along(pack, pack->span.temp_c, at_ns);
}
