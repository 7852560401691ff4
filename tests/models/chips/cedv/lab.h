/* A bq27220 on a lab supply. Expected numbers are from its manual, SLUUBD4A, unless said otherwise.
 */
#pragma once

#include <string.h>

#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/rig.h"

/* Fixed thresholds of 3501, 3385 and 3031 mV, and no estimate of self-discharge. */
#define PLAIN "Gauging Configuration: 0x0002, Self Discharge Rate: 0"

enum { GAUGING_STATUS = 0x0056, ENTER_CFG_UPDATE = 0x0090, REINIT = 0x0091, EXIT = 0x0092 };

static inline struct rig *just_powered(double volts, const char *config)
{
    return rig_new("cell: {model: supply, voltage: %g V}\nchip: {part: bq27220, tolerance: ideal, "
                   "timing: {poll-window: 0 s}, config: {%s}}",
                   volts, config);
}

static inline struct rig *lab(double volts, const char *config)
{
    struct rig *rig = just_powered(volts, config);
    rig_wait_s(rig, 2.5);
    return rig;
}

static inline void hold_current(struct rig *rig, double current_ma, double seconds)
{
    rig_set_current(rig, current_ma * 1e-3);
    rig_wait_s(rig, seconds);
}

/* At 1 A, which is left on. */
static inline void pass_charge(struct rig *rig, double charge_mah)
{
    hold_current(rig, copysign(1000, charge_mah), fabs(charge_mah) * 3.6);
}

static inline void hold_voltage(struct rig *rig, double volts, double seconds)
{
    bench_set_supply(rig->bench, volts, 0);
    rig_wait_s(rig, seconds);
}

static inline void soak(struct rig *rig, double temp_c, double seconds)
{
    bench_set_ambient(rig->bench, temp_c, 0);
    rig_wait_s(rig, seconds);
}

static inline void send(struct rig *rig, uint16_t word)
{
    rig_write(rig, "Control", word);
}

static inline int ask(struct rig *rig, uint16_t subcommand)
{
    uint8_t bytes[2];
    send(rig, subcommand);
    rig_read_bytes(rig, 0x40, bytes, sizeof bytes);
    return bytes[1] << 8 | bytes[0];
}

static inline int stored_word(struct rig *rig, uint16_t address)
{
    uint8_t bytes[2];
    rig_write(rig, "MAC", address);
    rig_read_bytes(rig, 0x40, bytes, sizeof bytes);
    return bytes[0] << 8 | bytes[1];
}

/* One packet, at once and whatever the rules, and then a pause. */
#define RAW_WRITE(rig, pause_us, ...)                                                              \
    raw_write(rig, pause_us, (uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))

static inline bool raw_write(struct rig *rig, int pause_us, uint8_t *bytes, size_t count)
{
    bool ok = rig_i2c(rig, &(struct i2c_message){0x55, false, count, bytes}, 1).status == BUS_OK;
    rig_wait_ns(rig, pause_us * NS_PER_US);
    return ok;
}

/* Low byte first; -1 if the gauge refuses. */
static inline int raw_read(struct rig *rig, uint8_t address, size_t count)
{
    uint8_t bytes[2] = {0};
    struct i2c_message messages[] = {{0x55, false, 1, &address}, {0x55, true, count, bytes}};
    bool ok = rig_i2c(rig, messages, 2).status == BUS_OK;
    rig_wait_ns(rig, 100 * NS_PER_US);
    return ok ? bytes[1] << 8 | bytes[0] : -1;
}

static inline void write_word(struct rig *rig, uint16_t address, uint16_t value)
{
    uint8_t bytes[] = {(uint8_t)address, (uint8_t)(address >> 8), (uint8_t)(value >> 8),
                       (uint8_t)value};
    rig_write_bytes(rig, 0x3E, bytes, sizeof bytes);
    rig_write_bytes(rig, 0x60,
                    (uint8_t[]){(uint8_t)(255 - bytes[0] - bytes[1] - bytes[2] - bytes[3]), 6}, 2);
}

static inline bool pin_is_high(const struct rig *rig, unsigned pin)
{
    return rig->bench->chip->pin_levels >> pin & 1;
}

#define assert_decided(rig, reason, times)                                                         \
    assert_int_equal((rig)->bench->decisions.by_reason[reason].count, times)
