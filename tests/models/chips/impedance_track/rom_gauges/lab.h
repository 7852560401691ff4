/* The ROM gauges on a lab supply. */
#pragma once

#include "tests/models/chips/impedance_track/family.h"

#define FIRMWARE_1 "bq27441-g1a", "bq27441-g1b", "bq27421-g1a"
#define FIRMWARE_2 "bq27426", "bq27427"
#define ROM_GAUGES FIRMWARE_1, FIRMWARE_2

enum { FLAGS_AT = 0x06, CFGUPMODE = 1 << 4, ITPOR = 1 << 5, KEY = 0x8000 };
enum { SHUTDOWN_ENABLE = 0x1B, SHUTDOWN = 0x1C, EXIT_CFGUPDATE = 0x43, EXIT_RESIM = 0x44 };

/* As TI ships it, unless `chip` says otherwise, and past its start. */
static inline struct rig *lab(const char *part, const char *chip)
{
    struct rig *rig =
        rig_new("cell: {model: supply, voltage: 3.9 V}\nchip: {part: %s, tolerance: ideal, %s}",
                part, chip);
    rig_wait_s(rig, 2.5);
    return rig;
}

/* The manuals allow a second for each change of mode. */
static inline void change_mode(struct rig *rig, unsigned code)
{
    control(rig, code);
    rig_wait_s(rig, 1.01);
}

static inline bool sealed(struct rig *rig)
{
    return ask(rig, IT_CONTROL_STATUS) & IT_STATUS_SS;
}

static inline void send_keys(struct rig *rig)
{
    control(rig, KEY);
    control(rig, KEY);
}

static inline unsigned stored_word(struct rig *rig, uint8_t subclass, unsigned offset)
{
    uint8_t block[IT_BLOCK_SIZE] = {0};
    load_block(rig, subclass, (uint8_t)(offset / IT_BLOCK_SIZE), block);
    return (unsigned)block[offset % IT_BLOCK_SIZE] << 8 | block[offset % IT_BLOCK_SIZE + 1];
}

/* Into the first block, in whatever mode the gauge is. */
static inline void store_word(struct rig *rig, uint8_t subclass, uint8_t offset, unsigned word)
{
    uint8_t block[IT_BLOCK_SIZE] = {0};
    load_block(rig, subclass, 0, block);
    block[offset] = (uint8_t)(word >> 8);
    block[offset + 1] = (uint8_t)word;
    assert_int_equal(SEND(rig, IT_BLOCK_DATA + offset, block[offset], block[offset + 1]), BUS_OK);
    assert_int_equal(SEND(rig, IT_BLOCK_CHECKSUM, checksum_of(block)), BUS_OK);
}

static inline bool has_firmware_2(const char *part)
{
    return strcmp(part, "bq27426") == 0 || strcmp(part, "bq27427") == 0;
}

static inline uint8_t capacity_offset(const char *part)
{
    return has_firmware_2(part) ? 6 : 10;
}
