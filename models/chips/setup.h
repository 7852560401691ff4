/* How one chip was made, programmed and mounted. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "models/bus/port.h"

enum tolerance { TOLERANCE_TYPICAL, TOLERANCE_IDEAL, TOLERANCE_RANDOM };
enum preset { PRESET_FACTORY, PRESET_GOLDEN };

enum { CHEMISTRY_POINTS = 101 };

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
};

struct board {
    double sense_ohm;       /* nominal */
    double sense_error_pct; /* of the part fitted; the bound of a draw under TOLERANCE_RANDOM */
    double sense_drift_ppm_per_k;
    double offset_v;     /* that the layout adds across SRP and SRN */
    double rbi_f;        /* 0: no capacitor */
    double rbi_ohm;      /* from RBI to VCC; 0: none */
    bool external_power; /* the chip stays up with the pack out */
};

struct chip_setup {
    enum preset preset;
    enum tolerance tolerance;
    uint64_t seed;
    bool cycle_converters;
    enum bus_kind interface;
    struct board board;
    struct chemistry chemistry;
};
