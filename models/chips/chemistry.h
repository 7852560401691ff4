/* A cell as a pack maker describes it to a gauge. */
#pragma once

enum { CHEMISTRY_POINTS = 101 };

/* A learning cycle discharges the rated capacity in this many hours. */
#define CHEMISTRY_LEARNING_HOURS 5.0

/* What a pack maker measures at the cell's terminals. It need not be true of the cell in use. */
struct chemistry {
    double rated_ah;
    double capacity_ah; /* between 0 and 100 % of the tables */
    double charge_v, cutoff_v;
    double self_discharge_pct_per_day;
    /* Indexed by percent of charge. Resistances are those under a sustained C/2 load. */
    float ocv_v[CHEMISTRY_POINTS];
    float resistance_25c_ohm[CHEMISTRY_POINTS];
    float resistance_0c_ohm[CHEMISTRY_POINTS];
    /* The same under the load of a learning cycle. */
    float learning_25c_ohm[CHEMISTRY_POINTS], learning_0c_ohm[CHEMISTRY_POINTS];
};
