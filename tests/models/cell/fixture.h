/* A cell simple enough to solve on paper, and a pack to run it in. */
#pragma once

#include "models/cell/pack.h"
#include "models/core/nanoseconds.h"
#include "sim/cells/files/cells.h"
#include "tests/support/check.h"

#define LOAD(...) (&(struct load){__VA_ARGS__})
#define GSM_LOAD(base_a, burst_a)                                                                  \
    LOAD(.kind = LOAD_PULSE, .current_a = (base_a), .pulse_a = (burst_a), .width_ns = 577000,      \
         .period_ns = 4615000)

static inline void fill_ohms(struct cell_resistance *resistance, double empty_ohm, double full_ohm)
{
    for (int i = 0; i < CELL_OHM_POINTS; i++)
        resistance->ohm[i] = empty_ohm + (full_ohm - empty_ohm) * i / (CELL_OHM_POINTS - 1);
}

/* 1 Ah from 3.2 to 4.2 V, which makes 3600 F, behind 100 mOhm; 20 J/K and 10 K/W. Nothing else. */
static inline struct cell_model plain_cell(void)
{
    struct cell_model model = {
        .rated_ah = 1,
        .capacity_ah = 1,
        .past_empty_v_per_pct = 0.5,
        .past_full_v_per_pct = 0.01,
        .lags = {{.tau_s = 1}, {.tau_s = 1}},
        .branches = {{.tau_s = 1}, {.tau_s = 1}, {.tau_s = 1}},
        .transfer_v = 0.05,
        .heat_capacity_j_per_k = 20,
        .thermal_k_per_w = 10,
        .self_discharge_doubling_k = 10,
        .calendar_doubling_k = 10,
    };
    for (int i = 0; i < CELL_OCV_POINTS; i++)
        model.ocv_v[i] = 3.2 + i / (CELL_OCV_POINTS - 1.0);
    fill_ohms(&model.series, 0.1, 0.1);
    return model;
}

static inline struct cell_model cell_named(const char *name)
{
    struct cell_model model;
    struct error error;
    if (!cells_load(name, NULL, (struct location){0}, &model, &error))
        fail_msg("%s", error.text);
    return model;
}

static inline void start_pack(struct pack *pack, const struct cell_model *model, double soc_pct,
                              double ambient_c, const struct load *load)
{
    pack_init(pack, &(struct pack_setup){.model = *model, .soc_pct = soc_pct}, ambient_c, 0);
    pack_set_load(pack, 0, load);
}

/* Returns the time, in nanoseconds. */
static inline int64_t run_to(struct pack *pack, double time_s)
{
    int64_t at_ns = s_to_ns(time_s);
    while (pack->span.to_ns <= at_ns)
        pack_step(pack);
    return at_ns;
}

static inline double volts_at(struct pack *pack, double time_s)
{
    return pack_voltage_v(pack, run_to(pack, time_s));
}

static inline double amps_at(struct pack *pack, double time_s)
{
    return pack_current_a(pack, run_to(pack, time_s));
}

static inline double temp_at(struct pack *pack, double time_s)
{
    return pack_temp_c(pack, run_to(pack, time_s));
}

static inline double soc_at(struct pack *pack, double time_s)
{
    return pack_soc_pct(pack, run_to(pack, time_s));
}
