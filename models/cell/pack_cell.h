/* The part of a pack that only a modelled cell has. Private to the pack. */
#pragma once

#include "models/cell/ageing.h"
#include "models/cell/operating_point.h"
#include "models/cell/protector.h"
#include "models/cell/thermal.h"

struct pack;

struct pack_decay {
    int64_t dt_ns; /* 0: not worked out */
    struct circuit_decay circuit;
    struct thermal_decay thermal;
};

struct pack_cell {
    /* At the span's start. */
    struct circuit_state state;
    double temp_c;
    struct ageing age;
    struct protector protector;
    double short_siemens, attached_share;

    /* The plan for the span. */
    struct circuit_state end;
    double cell_a, heat_w;
    struct operating_hint hint; /* for the span after it */
    int64_t stride_ns;          /* the length to try next */
    bool continues;             /* nothing changed at its start, so the voltage does not jump */

    /* The gauge's drain changes often and is tiny, so changes are settled when the span ends. */
    struct {
        double now_a, planned_a;
        double unplanned_as; /* until since_ns */
        int64_t since_ns;
    } drain;

    /* Exponentials, kept until the temperature or the age has moved. */
    struct {
        double temp_c;
        struct ageing age;
        double capacity_ah, dead_soc;
        double self_discharge_per_s, years_per_s;
        struct circuit_factors factors;
        struct pack_decay whole, part; /* of a planned span, and of one cut short */
        double ripple[CELL_BRANCHES];  /* the share of the pulses that each branch follows */
    } cached;
};

void pack_cell_init(struct pack *pack, double soc_pct, double cycles, double temp_c);
void pack_cell_resume(struct pack *pack);
void pack_cell_commit(struct pack *pack, int64_t now_ns);
/* Plans a span from now_ns that ends by latest_ns. `changed`: not just the last one's sequel. */
void pack_cell_plan(struct pack *pack, int64_t now_ns, int64_t latest_ns, bool changed);

/* Between a commit and the next plan. */
void pack_cell_new_pulses(struct pack *pack);
void pack_cell_damage(struct pack *pack, double short_ohm, double attached_share);

/* False if the change is too large to wait for the span's end. */
bool pack_cell_defer_drain(struct pack *pack, int64_t now_ns, double drain_a);
/* The share of the capacity that the drain has taken in this span beyond the plan. */
double pack_cell_unplanned_soc(const struct pack_cell *cell, int64_t at_ns);
