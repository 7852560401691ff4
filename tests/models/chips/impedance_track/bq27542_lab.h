/* A bq27542-G1 on the bus that a test's state names. */
#pragma once

#include "tests/support/check.h"
#include "tests/support/rig.h"

#define expect(rig, ...) rig_play(rig, "- expect: " __VA_ARGS__)

#define SUPPLY "{model: supply, voltage: 3.9 V}"
#define CELL(soc) "{model: lco-4v35, soc: " #soc " %}"
#define NO_TRIP_POINTS "Pack Configuration C: 0xB8"

static inline struct rig *start(void **state, const char *cell, const char *preset,
                                const char *config)
{
    struct rig *rig =
        rig_new("cell: %s\nchip: {part: bq27542-g1, interface: %s, tolerance: ideal, preset: %s, "
                "config: {%s}}",
                cell, (const char *)*state, preset, config);
    rig_wait_s(rig, 2);
    return rig;
}

static inline struct rig *factory(void **state, const char *config)
{
    return start(state, SUPPLY, "factory", config);
}

static inline void send(struct rig *rig, const char *subcommand)
{
    rig_play(rig, "- control: %s", subcommand);
}

static inline void supply(struct rig *rig, double voltage_v, double seconds)
{
    rig_play(rig, "[{set: {voltage: %g V}}, {wait: %g s}]", voltage_v, seconds);
}
