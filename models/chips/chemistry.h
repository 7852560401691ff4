/* A cell as a pack maker describes it to a gauge. */
#pragma once

enum { CHEMISTRY_POINTS = 101, CHEMISTRY_TEMPS = 8, CHEMISTRY_RATES = 6, CHEMISTRY_LAGS = 2 };

/* The grid of a load test. Rate k is (k / CHEMISTRY_1C_RATE) squared, times the rated capacity. */
enum { CHEMISTRY_COLDEST_C = -20, CHEMISTRY_STEP_K = 10, CHEMISTRY_1C_RATE = 3 };
enum { CHEMISTRY_LOAD_TEST_PCT = 25 };

/* The first moments of a load. */
#define CHEMISTRY_FIRST_LOAD_S 30.0

/* Diffusion: under a steady current, the surface runs ahead of the bulk by lead_s of it. */
struct chemistry_lag {
    float lead_s, tau_s;            /* at 0 C */
    float slowing[CHEMISTRY_TEMPS]; /* of both */
};

/* What a pack maker knows of the cell when programming the gauge. It need not be true. */
struct chemistry {
    double rated_ah;
    double capacity_ah; /* between 0 and 100 % of the tables */
    double charge_v, cutoff_v;
    double self_discharge_pct_per_day;
    /* Indexed by percent of charge. Resistances are those under a sustained C/2 load. */
    float ocv_v[CHEMISTRY_POINTS];
    float resistance_25c_ohm[CHEMISTRY_POINTS];
    float resistance_0c_ohm[CHEMISTRY_POINTS];
    /* The same without diffusion, and that at one charge over the grid of a load test. */
    float circuit_25c_ohm[CHEMISTRY_POINTS], circuit_0c_ohm[CHEMISTRY_POINTS];
    /* The share of that at 25 C which a load meets, on average, in its first moments. */
    float first_load_share[CHEMISTRY_POINTS];
    float load_test_ohm[CHEMISTRY_TEMPS][CHEMISTRY_RATES];
    struct chemistry_lag lags[CHEMISTRY_LAGS];
    double past_empty_v_per_pct;
    double heating_k_per_w, heating_tau_s;
};
