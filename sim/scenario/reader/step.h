/* A scenario's steps, with every name resolved and every quantity converted. */
#pragma once

#include "sim/base/support/error.h"
#include "sim/bench/wiring/fault.h"
#include "sim/bench/wiring/setup.h"
#include "sim/cells/logs/log.h"
#include "sim/scenario/dataflash/flashstream.h"
#include "sim/scenario/expression/expression.h"

enum { NO_SLOT = -1, MAX_REPEAT_DEPTH = 32 };

enum step_kind {
    STEP_LOAD, /* discharge, charge, rest and the sentences */
    STEP_WAIT,
    STEP_PROFILE,
    STEP_SET,
    STEP_READ,
    STEP_WRITE,
    STEP_CONTROL,
    STEP_CONFIGURE,
    STEP_FLASHSTREAM,
    STEP_I2C,
    STEP_HDQ,
    STEP_PIN,
    STEP_BATTERY,
    STEP_DEVICE,
    STEP_FAULT,
    STEP_EXPECT,
    STEP_LET,
    STEP_SAVE,
    STEP_REPEAT
};

struct step_list {
    struct step *steps;
    size_t count;
};

/* How long a load, wait or profile step lasts. */
struct extent {
    int64_t for_ns;                 /* NEVER_NS if not given */
    const struct expression *until; /* NULL if not given */
    int64_t timeout_ns;
};

struct profile_step {
    const struct log_source *log;
    double scale;
};

/* NAN leaves a value as it is. */
struct set_step {
    double ambient_c, voltage_v;
    double pullup_ohm; /* INFINITY: off */
    int64_t over_ns;
};

struct register_step {
    const struct chip_register *reg;
    const struct expression *value; /* write: gives the raw number */
};

struct configure_step {
    const struct setting *settings;
    size_t count;
};

struct i2c_step {
    uint8_t address;
    const uint8_t *bytes;
    size_t write_count, read_count;
};

struct hdq_step {
    bool write;
    uint8_t address, byte;
};

struct pin_step {
    bool is_line;   /* SCL, SDA or HDQ, which can only be pulled low or let go */
    unsigned index; /* an enum line, or into part->pins */
    bool floating;
    double volts;
    int64_t over_ns;
};

struct battery_step {
    bool present;
    const struct pack_setup *swap; /* not NULL: this cell takes the place of the old one */
    double rid_ohm;                /* of that cell's pack */
};

struct device_step {
    unsigned index;
    const struct device_change *change;
};

struct repeat_step {
    uint64_t times;
    struct step_list body;
};

/* A `let` or `pin` with several names becomes a step for each. */
struct step {
    enum step_kind kind;
    struct location where;
    const char *keyword; /* "discharge" */
    const char *text;    /* the step on one line; for `expect`, the condition */
    int slot;            /* where `as` or `let` saves, or NO_SLOT */
    struct extent extent;
    union {
        struct load load;
        struct profile_step profile;
        struct set_step set;
        struct register_step access;
        uint16_t subcommand;
        struct configure_step configure;
        struct flashstream flashstream;
        struct i2c_step i2c;
        struct hdq_step hdq;
        struct pin_step pin;
        struct battery_step battery;
        struct device_step device;
        struct fault fault;
        const struct expression *expression; /* expect, let */
        const char *path;                    /* save */
        struct repeat_step repeat;
    };
};
