/*
 * The CEDV family: gauges that count charge, correct the count at three end-of-discharge voltages,
 * and learn the capacity from a qualified discharge. TI's firmware is not public; the part's page
 * in docs/chips lists all that is assumed.
 *
 *   sense -> measure -> gauging, edv, smoothing -> alarms -> registers <-> host <-> command layer
 */
#pragma once

#include "models/analog/adc.h"
#include "models/chips/cedv/settings.h"
#include "models/chips/command_layer/mac.h"

enum cedv_mode {
    CEDV_OFF,
    CEDV_INITIALIZATION,
    CEDV_NORMAL,
    CEDV_SLEEP,
    CEDV_SNOOZE,
    CEDV_CONFIG_UPDATE,
    CEDV_NO_BATTERY,
    CEDV_CALIBRATION,
    CEDV_BOOT_LOADER,
    CEDV_MODE_COUNT
};

enum cedv_pin { CEDV_GPOUT, CEDV_BIN, CEDV_PIN_COUNT };

struct cedv_analog {
    struct oscillator oscillator;
    struct coulomb_counter counter;
    struct adc voltage, die, divider;
    struct thermistor thermistor;
    double bin_pullup_ohm;
    struct waveform sense_v;
    bool sense_clips, bat_clips;
};

struct cedv_measured {
    int32_t voltage_mv, current_ma, temp_dk, internal_dk;
    int32_t converted_step; /* of the temperature, when it was last converted */
    double counts_per_s, average_ma;
    double rate_mah_per_s; /* 0 within CC Deadband */
    int64_t at_ns;         /* charge is counted up to here */
    uint8_t conversions;
};

enum cedv_offset_kind { OFFSET_NONE, OFFSET_AUTO, OFFSET_CC, OFFSET_BOARD };

struct cedv_offset {
    enum cedv_offset_kind running;
    int32_t seconds;
    double counts;
    double cc_offset;            /* in use; data memory has it once it is saved */
    int32_t voltage_mv, temp_dk; /* when the latest measurement of it began */
    double drifted_s, age_s;
    bool measured, before_sleep;
};

enum cedv_direction { CEDV_RELAXATION, CEDV_CHARGE, CEDV_DISCHARGE };

struct cedv_taper {
    double window_s, window_mah;
    int32_t windows;
    bool terminated;
    int32_t least_ma, highest_mv; /* of this charge; the first only near the charging voltage */
    double falling_s;
};

struct cedv_smoothing {
    double charge_mah;
    double minute_s, sum_mv_s;
    double highest_mv, last_minute_mv, drop_mv_per_s;
};

/* Charges include Reserve Capacity, which the registers leave out. */
struct cedv_gauge {
    bool started; /* the first open-circuit reading has been taken */
    enum cedv_direction direction;
    double turning_s;
    int32_t full_mah;
    double charge_mah, discharge_count_mah, raw_count_mah;
    double charged_mah, estimated_mah; /* these two disqualify a discharge */
    bool judged;                       /* this discharge has qualified, or failed to */
    bool light_load_reported;
    int32_t edvs_reached;  /* counted from EDV2 down */
    double next_level_mah; /* of the threshold after those */
    double below_s;
    double cycle_mah;
    int32_t cycles;
    struct cedv_taper taper;
    struct cedv_smoothing smoothing;
    int32_t remaining_mah, soc_pct; /* as reported */
    bool flags_current; /* FC, FD, TCA and TDA have followed all but a new state of charge */
};

struct cedv_loads {
    double standby_ma;
    int32_t standby_run, standby_candidate_ma, max_load_ma;
    bool was_under_half;
};

enum cedv_change { CHANGE_NONE, CHANGE_ENTER, CHANGE_TIME_OUT, CHANGE_LEAVE, CHANGE_REINIT };

/* All of this is lost in a reset. */
struct cedv_ram {
    uint16_t battery_status, operation_status; /* the bits that are not worked out when read */
    bool snooze, ocv_requested;
    int32_t ocv_mv, ocv_ma; /* the last readings before OCV_CMD */
    int32_t profile;
    enum cedv_change change; /* of CONFIG UPDATE, at change_ns */
    uint16_t at_rate, timed_rate, host_temp_dk, written_temp_dk;
    uint16_t trip_discharge_mah, trip_charge_mah;
    double hot_charge_s, hot_discharge_s, low_s, idle_s, since_current_s, since_voltage_s;
    bool wrote_design_voltage, wrote_emf, wrote_coefficient; /* in this CONFIG UPDATE */
    struct cedv_measured measured;
    struct cedv_offset offset;
    struct cedv_gauge gauge;
    struct cedv_loads loads;
};

struct cedv_memory {
    uint8_t ram[CEDV_RAM_SIZE];
    uint8_t applied[CEDV_RAM_SIZE]; /* what the settings were last read from */
    uint8_t otp[CEDV_COPY_SIZE], rom[CEDV_COPY_SIZE];
};

struct cedv {
    union {
        struct chip chip;
        struct command_layer commands;
        struct mac_layer layer; /* each of these starts with the one before */
    };
    struct identity identity;
    int64_t second_ns;
    enum cedv_mode mode;
    bool first_start, starts_sealed; /* RAM holds what the set-up put there */
    bool reset_pending, battery_present;
    int64_t update_ns, change_ns, initialized_ns, pulse_ends_ns, pin_ns;
    int64_t attention_ns; /* a reset or the wake comparator */
    int64_t event_ns;     /* the first of those but update_ns */
    struct pin_drive drives[CEDV_PIN_COUNT];

    /* For the run's messages alone. */
    int32_t lost_design_mah; /* not 0: a reset has undone a configuration */
    int32_t soc_before_reset_pct;
    bool guess_reported;

    struct cedv_ram ram;
    struct cedv_settings settings;
    struct cedv_analog analog;
    struct cedv_memory memory;
};

extern const struct chip_family cedv_family;
extern const struct field_table cedv_fields;
