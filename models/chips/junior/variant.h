/* What differs between the bqJUNIOR parts. Times are nominal: the oscillator stretches them. */
#pragma once

#include "models/analog/adc.h"
#include "models/analog/coulomb_counter.h"
#include "models/bus/port.h"

/* The bq26500 has no JUNIOR_RETAINING: it hibernates for as long as RBI lasts. */
enum junior_power_mode {
    JUNIOR_OFF,
    JUNIOR_ACTIVE,
    JUNIOR_ASLEEP,
    JUNIOR_SHIPPING,
    JUNIOR_HIBERNATING,
    JUNIOR_RETAINING,
    JUNIOR_POWER_MODE_COUNT
};

enum junior_pin { JUNIOR_PIN_GPIO, JUNIOR_PIN_PGM, JUNIOR_PIN_COUNT };

struct junior_power_spec {
    double supply_a[JUNIOR_POWER_MODE_COUNT];
    double por_v, por_hysteresis_v;
    struct spread por_error_v;
    int64_t bus_low_ns; /* before sleep or ship */
    int64_t sleep_ns;   /* from one wake-up to the next */
    int64_t awake_ns;
    /* Not 0: only the first wake-up and every third look at the current, and last this long. */
    int64_t activity_check_ns;
    bool reset_after_ship;
    bool has_retention_mode;
};

struct junior_program_spec {
    struct window_ns edge;
    double min_temp_c;
    bool clears_por;
};

struct junior_gauge_spec {
    int32_t self_discharge_updates; /* between two steps at 25 C, for each unit of SD */
    uint8_t taper_mask;             /* a bit outside it enables ageing */
    int32_t taper_least_current;
    int32_t taper_measurements;
    bool delays_edv;
    bool empties_only_in_discharge; /* and not whenever EDVF is set */
    bool counts_cycles;
    bool cold_taper_is_not_full;
    bool ignores_charge_under_edvf;
    /* The rate threshold follows LMD, and every EDV1 rebases both compensations. */
    bool compensates_from_edv1;
};

struct junior_variant {
    struct oscillator_spec oscillator;
    struct counter_spec counter;
    struct adc_spec voltage, temperature;
    int64_t update_ns;
    double count_v; /* of current; in Vh, of capacity */
    double filter_step_v;
    double self_discharge_pct_per_day; /* when SD is 1 */
    struct junior_power_spec power;
    struct junior_program_spec program;
    struct junior_gauge_spec gauge;
};
