/* One line of `chip.config` or `configure`, as a raw stored value. */
#pragma once

#include "sim/bench/setup.h"
#include "sim/support/error.h"

/* What a quantity's conversion depends on. */
struct setting_scope {
    const struct part *part;
    double sense_ohm;
    double rated_ah; /* what 1C means */
};

/*
 * `name` is a parameter, or one of its bits or fields ("PKCFG.GPIEN"). A quantity is converted to
 * the nearest raw value. Hex is raw, and so is a bare number unless the parameter needs a unit.
 */
bool setting_parse(const struct setting_scope *scope, const char *name, struct location name_at,
                   const char *value, struct location value_at, struct setting *setting,
                   struct error *error);
