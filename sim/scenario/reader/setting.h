/* One line of `chip.config` or `configure`, as a raw stored value. */
#pragma once

#include "sim/base/support/error.h"
#include "sim/bench/wiring/setup.h"

/* What a quantity's conversion depends on. */
struct setting_scope {
    const struct part *part;
    double sense_ohm;
    double rated_ah; /* what 1C means */
};

/*
 * `name` is a parameter, or one of its bits or fields ("PKCFG.GPIEN"). A quantity is converted to
 * the nearest raw value. Hex is raw, and so is a bare number unless the parameter needs a unit.
 * A setting of a text points into `value`.
 */
bool setting_parse(const struct setting_scope *scope, const char *name, struct location name_at,
                   const char *value, struct location value_at, struct setting *setting,
                   struct error *error);
/* The same for a setting whose parameter and bit are filled in. */
bool setting_parse_value(const struct setting_scope *scope, const char *value,
                         struct location where, struct setting *setting, struct error *error);
/* What one part stores in mA or mAh, another may store as a share of its Design Capacity. */
bool setting_is_current_or_charge(const char *text);
/* A quantity in one of the parameter's scales, as a raw value. `text` is for the message. */
bool setting_convert(const struct setting_scope *scope, const struct parameter *parameter,
                     const struct scale *scale, double quantity, const char *text, double *raw,
                     struct location where, struct error *error);
