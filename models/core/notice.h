/* How a model says that the host broke a rule. Models do no formatting: sim/bench/rules does. */
#pragma once

#include <stdint.h>

#include "models/core/evidence.h"

enum rule {
    RULE_I2C_CLOCK_RATE,
    RULE_I2C_BIT_TIMING,
    RULE_I2C_RISE_TIME,
    RULE_I2C_BUS_FREE,
    RULE_I2C_STRETCH_IGNORED,
    RULE_I2C_MULTI_BYTE_WRITE,
    RULE_HDQ_BIT_TIMING,
    RULE_HDQ_BREAK,
    RULE_HDQ_COLLISION,
    RULE_HOST_TOO_EARLY,
    RULE_HOST_POLL_RATE,
    RULE_HOST_TORN_READ,
    RULE_ACCESS_READ_ONLY,
    RULE_ACCESS_RESERVED,
    RULE_ACCESS_SEALED,
    RULE_FLASH_BAD_CHECKSUM,
    RULE_FLASH_UNCOMMITTED,
    RULE_FLASH_LOW_VOLTAGE,
    RULE_FLASH_WEAR,
    RULE_CONFIG_NOT_IN_UPDATE_MODE,
    RULE_CONFIG_TIMEOUT,
    RULE_CONFIG_LOST,
    RULE_ANALOG_OUT_OF_RANGE,
    RULE_NOT_MODELLED,
    RULE_COUNT
};

enum { NOTICE_VALUES = 5 };

/*
 * The text is a string literal that says what was measured, the limit, and what to change. Each
 * placeholder takes the next value: {ns} a duration, {hz}, {v} volts, {a} amperes, {ohm}, {c}
 * degrees Celsius, {ah} ampere-hours, {w} watts, {pct} percent, {s} a long time in seconds, {n} a
 * plain number, {byte} and {word} hex, {register} the name of the register at an address. {name} is
 * `name`.
 */
struct notice {
    enum rule rule;
    const char *text;
    double values[NOTICE_VALUES];
    const char *name;
    enum evidence basis; /* of the limit; documented unless given */
    const char *key;     /* that changes an assumed limit in a scenario; may be NULL */
};

struct decision;

struct notice_sink {
    void (*receive)(void *context, int64_t now_ns, const struct notice *notice);
    void *context;
    /* Only a chip's sink needs it. See decision.h. */
    void (*decide)(void *context, int64_t now_ns, const struct decision *decision);
};

/* NOTIFY(&sink, now_ns, RULE_..., "text", .values = {...}) */
#define NOTIFY(sink, now_ns, which, ...)                                                           \
    (sink)->receive((sink)->context, now_ns, &(struct notice){.rule = (which), .text = __VA_ARGS__})
