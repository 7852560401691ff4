/*
 * The Impedance Track algorithm. It sees converter readings, settings, its chemistry table and what
 * it has learned; the firmware around it owns flash, flags and power modes.
 */
#pragma once

#include <stdint.h>

#include "models/chips/chemistry.h"
#include "models/chips/impedance_track/gauging/profile.h"
#include "models/chips/impedance_track/gauging/settings.h"
#include "models/chips/impedance_track/gauging/state.h"

enum learning_stage { LEARNED_NOTHING, LEARNED_QMAX, LEARNED_RA };

/* The firmware loads this from flash, and stores the parts that the events name. */
struct learned {
    enum learning_stage stage;
    double qmax_ah;
    double ra_ohm[RA_POINTS];      /* at 0 C */
    double full_v;                 /* V at Chg Term */
    double last_run_a, last_run_w; /* negative */
    double delta_v;
    double heat_rise, heat_time_s; /* while 0, the settings stand in */
};

/* One update's measurements: each second, or less often asleep. */
struct gauging_reading {
    double elapsed_s;
    double voltage_v, temp_c;
    double current_a; /* AverageCurrent(), after the deadband */
    double passed_ah; /* from the coulomb counter, since the last reading */
    /* Loads to predict for; negative, or 0 for none. AtRate() in both of its meanings. */
    double at_rate_a, at_rate_w, max_load_a;
    double unmeasured_s; /* before `elapsed_s`: the part of a sleep that waking cut short */
};

enum gauging_event {
    GAUGING_MODE_CHANGED = 1 << 0,
    GAUGING_OCV_TAKEN = 1 << 1,
    GAUGING_QMAX_UPDATED = 1 << 2,    /* qmax_ah and stage */
    GAUGING_RA_UPDATED = 1 << 3,      /* ra_ohm and stage */
    GAUGING_DISCHARGE_ENDED = 1 << 4, /* last_run_*, delta_v and heat_* */
    GAUGING_CHARGE_TERMINATED = 1 << 5,
    GAUGING_FULL_V_UPDATED = 1 << 6,
    GAUGING_HEALTH_UPDATED = 1 << 7,
    GAUGING_IMPEDANCE_MEASURED = 1 << 8 /* only while `identifying` */
};

enum gauging_mode { GAUGING_RELAX, GAUGING_CHARGE, GAUGING_DISCHARGE };

/* What the registers show; true after every call. Capacities are never negative. */
struct gauging_report {
    enum gauging_mode mode;
    bool rested;      /* an OCV has been taken, at the start too, and the cell has relaxed since */
    bool voltage_ok;  /* VOK */
    bool ra_disabled; /* RUP_DIS */
    double remaining_ah, full_ah;                   /* unfiltered */
    double filtered_remaining_ah, filtered_full_ah; /* kept up whether or not they are shown */
    double passed_ah;                               /* since DOD0 */
    double dod0;                                    /* 0 to 1 */
    double fast_qmax_ah;
    double health_pct;       /* not capped at 100 */
    double imax_a;           /* a magnitude */
    double self_discharge_a; /* negative; 0 until a long rest has measured it */
};

/* What only a host asks for, so it is worked out then. */
struct gauging_outlook {
    double nominal_remaining_ah, nominal_full_ah;
    double remaining_wh;
    double at_rate_ah, max_load_ah; /* that remains at those loads */
    double qstart_ah;
    double dod_at_eoc; /* 0 to 1 */
};

struct gauging {
    struct gauging_settings settings;
    struct learned learned;
    struct gauging_report report;
    bool identifying;           /* while set, Ra is measured but not learned */
    bool unlimited_qmax_change; /* and the next Ra update is unfiltered */
    struct gauging_state state;
};

/* The private subclass: the OCV curve, its flat band, and Ra's change with temperature. */
void gauging_encode_chemistry(const struct chemistry *chemistry,
                              uint8_t table[CHEMISTRY_TABLE_BYTES]);
/* What learning cycles on that cell would give. `settings` has the pack's configuration. */
struct learned gauging_golden(const struct chemistry *chemistry,
                              const struct gauging_settings *settings);

/*
 * Call after changing `settings` or `learned`, and before the first start. Any bytes and any
 * settings are safe, however senseless: the host may have written them.
 */
void gauging_configure(struct gauging *gauging, const uint8_t table[CHEMISTRY_TABLE_BYTES]);
/* Works out the fields that follow from the table, `settings` and `learned`, and no others. */
void gauging_rebuild(struct gauging *gauging, const uint8_t table[CHEMISTRY_TABLE_BYTES]);
/* Forgets the past, and takes the reading for an open-circuit one, corrected for its current. */
void gauging_start(struct gauging *gauging, const struct gauging_reading *reading);
/* Returns the enum gauging_event that happened. */
unsigned gauging_update(struct gauging *gauging, const struct gauging_reading *reading);
struct gauging_outlook gauging_outlook(const struct gauging *gauging);
/* SYNC_SMOOTH. */
void gauging_synchronise(struct gauging *gauging);
/* After GAUGING_IMPEDANCE_MEASURED: the measured impedance over the one that a table predicts. */
double gauging_impedance_ratio(const struct gauging *gauging, const double ra_ohm[RA_POINTS]);
