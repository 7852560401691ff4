/* The Impedance Track parts on a lab supply, and a host that sends just what it is told. */
#pragma once

#include <string.h>

#include "models/chips/command_layer/commands.h"
#include "models/core/nanoseconds.h"
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/rig.h"

enum datasheet { BQ2750X, BQ27425, BQ27542 };

/* From the datasheets. */
static const struct member {
    const char *name;
    enum datasheet sheet;
    uint8_t voltage, last_command; /* addresses */
    uint8_t info_subclass;         /* the manufacturer's blocks */
    int sleep_ma;
    double normal_ua, sleep_ua, hibernate_ua;
} family[] = {
    {"bq27500", BQ2750X, 0x08, 0x6B, 57, 10, 100, 15, 1},
    {"bq27501", BQ2750X, 0x08, 0x6B, 57, 10, 100, 15, 1},
    {"bq27425-g2a", BQ27425, 0x04, 0x6B, 58, 10, 118, 23, 8},
    {"bq27425-g2b", BQ27425, 0x04, 0x6B, 58, 10, 118, 23, 8},
    {"bq27542-g1", BQ27542, 0x08, 0x7F, 58, 15, 131, 60, 6},
};

#define FOR_EACH_PART(it)                                                                          \
    for (const struct member *(it) = family; (it) < family + COUNT_OF(family); (it)++)
#define BYTES(...) (uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__})
#define SEND(rig, ...) transfer(rig, BYTES(__VA_ARGS__), NULL, 0)

/* `chip` continues the chip's keys, and `rest` the scenario's. */
static inline struct rig *powered(const struct member *part, const char *chip, const char *rest)
{
    return rig_new("cell: {model: supply, voltage: 3.9 V}\n"
                   "chip: {part: %s, preset: golden, tolerance: ideal, %s}\n%s",
                   part->name, chip, rest);
}

static inline struct rig *started(const struct member *part, const char *chip, const char *rest)
{
    struct rig *rig = powered(part, chip, rest);
    rig_wait_s(rig, 1.5);
    return rig;
}

/* HDQ takes the same packet a byte at a time. */
static inline enum bus_status hdq_transfer(struct rig *rig, const uint8_t *out, size_t out_count,
                                           uint8_t *in, size_t in_count)
{
    for (size_t i = 0; i + 1 < out_count + in_count; i++) {
        bool writes = i + 1 < out_count;
        struct bus_result result = rig_hdq(
            rig, (struct hdq_request){true, writes, (out[0] + i) & 0x7F, writes ? out[i + 1] : 0});
        if (result.status != BUS_OK)
            return result.status;
        if (!writes)
            in[i + 1 - out_count] = result.byte;
    }
    return BUS_OK;
}

static inline bool on_hdq(const struct rig *rig)
{
    return rig->scenario->bench.chip.interface == BUS_HDQ;
}

static inline enum bus_status transfer(struct rig *rig, uint8_t *out, size_t out_count, uint8_t *in,
                                       size_t in_count)
{
    if (on_hdq(rig))
        return hdq_transfer(rig, out, out_count, in, in_count);
    const struct i2c_message messages[] = {{0x55, false, out_count, out},
                                           {0x55, true, in_count, in}};
    return rig_i2c(rig, messages, in_count ? 2 : 1).status;
}

static inline unsigned word_at(struct rig *rig, uint8_t address)
{
    uint8_t bytes[2] = {0};
    assert_int_equal(transfer(rig, &address, 1, bytes, 2), BUS_OK);
    return bytes[0] | (unsigned)bytes[1] << 8;
}

static inline void control(struct rig *rig, unsigned code)
{
    assert_int_equal(SEND(rig, IT_CONTROL, (uint8_t)code, (uint8_t)(code >> 8)), BUS_OK);
}

static inline unsigned ask(struct rig *rig, unsigned code)
{
    control(rig, code);
    return word_at(rig, IT_CONTROL);
}

/* How much longer than its 0.1 ms a packet with only an address takes. */
static inline double stretch_ms(struct rig *rig, uint8_t address)
{
    double before_s = rig_now_s(rig);
    rig_i2c(rig, &(struct i2c_message){.address = address}, 1);
    return 1e3 * (rig_now_s(rig) - before_s) - 0.1;
}

static inline void load_block(struct rig *rig, uint8_t subclass, uint8_t number, uint8_t *block)
{
    assert_int_equal(SEND(rig, IT_CLASS, subclass, number), BUS_OK);
    rig_wait_s(rig, 0.001);
    assert_int_equal(transfer(rig, BYTES(IT_BLOCK_DATA), block, IT_BLOCK_SIZE), BUS_OK);
}

static inline uint8_t checksum_of(const uint8_t *block)
{
    unsigned sum = 0;
    for (int i = 0; i < IT_BLOCK_SIZE; i++)
        sum += block[i];
    return (uint8_t)(255 - sum % 256);
}

/* Changes a subclass's first byte, and returns the checksum that would commit it. */
static inline uint8_t stage(struct rig *rig, uint8_t subclass, uint8_t value)
{
    uint8_t block[IT_BLOCK_SIZE] = {0};
    load_block(rig, subclass, 0, block);
    block[0] = value;
    assert_int_equal(SEND(rig, IT_BLOCK_DATA, value), BUS_OK);
    return checksum_of(block);
}

static inline void store(struct rig *rig, const struct member *part, uint8_t value)
{
    if (part->sheet == BQ27425)
        control(rig, IT_SET_CFGUPDATE);
    uint8_t checksum = stage(rig, part->info_subclass, value);
    assert_int_equal(SEND(rig, IT_BLOCK_CHECKSUM, checksum), BUS_OK);
}

static inline uint8_t stored(struct rig *rig, const struct member *part)
{
    uint8_t block[IT_BLOCK_SIZE] = {0};
    load_block(rig, part->info_subclass, 0, block);
    return block[0];
}

static inline void dip_supply(struct rig *rig, double volts)
{
    rig_play(rig, "[{fault: {kind: brown-out, voltage: %g V, for: 100 ms}}, {wait: 2 s}]", volts);
}
