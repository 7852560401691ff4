/* Files of format 1 have the bq27542-G1's data flash in the layout of its older siblings. */
#include <string.h>

#include "models/chips/catalog.h"
#include "models/chips/impedance_track/firmware.h"

enum { INTEGRITY = 57, LIFETIME = 59, FLASH_COUNT = 60, REGISTERS = 64, POWER = 68, IT_CFG = 80 };
enum { ALL_CHECKSUM_AT = 6, STATIC_CHECKSUM_AT = 10, CYCLE_COUNT_AT = 8, FLASH_COUNT_AT = 12 };
enum { FORMER_IT_CFG_SIZE = 116, CC_OFFSET_AT = 8, BOARD_OFFSET_AT = 10, CHECKSUM_MASK = 0x7FFF };

static const struct subclass former_subclasses[] = {{LIFETIME, "Lifetime Data", FLASH_COUNT_AT},
                                                    {FLASH_COUNT, "Lifetime Temp Samples", 2},
                                                    {IT_CFG, "IT Cfg", FORMER_IT_CFG_SIZE},
                                                    {0}};

static unsigned former_sum(uint8_t *const subclasses[], const uint8_t *ids)
{
    unsigned sum = 0;
    for (; *ids; ids++)
        sum += byte_sum(subclasses[*ids], part_former_subclass(&bq27542_part, *ids)->size);
    return sum;
}

/* The holds and PREDICTAMB are new, and take their defaults. */
static void move_options(uint8_t *options)
{
    enum {
        KEPT = 0x87F1,
        INTERRUPT_BITS = 0x3000,
        HOLDS = 0x080E,
        KEPT_OF_D = 0x0B,
        PREDICTAMB = 4
    };
    unsigned old = it_get_word(options);
    unsigned calen = old >> 14 & 1, se_pu = old >> 3 & 1, se_pol = old >> 2 & 1,
             se_en = old >> 1 & 1;
    it_put_word(options, (int32_t)((old & KEPT) | (old & INTERRUPT_BITS) << 1 | HOLDS));
    options[4] = (uint8_t)((options[4] & KEPT_OF_D) | calen << 7 | se_pol << 6 | se_pu << 5 |
                           se_en << 4 | PREDICTAMB);
}

/* It gains a real part's unlisted bytes, where it had zeros, and two parameters. */
static void complete_it_cfg(uint8_t *bytes)
{
    const struct part *part = &bq27542_part;
    const struct subclass *subclass = part_subclass(part, IT_CFG);
    bool listed[UINT8_MAX + 1] = {0};
    for (const struct parameter *row = part->parameters;
         row < part->parameters + part->parameter_count; row++) {
        if (row->subclass != IT_CFG)
            continue;
        memset(&listed[row->offset], true, value_type_size(row->type));
        if (row->offset >= FORMER_IT_CFG_SIZE)
            parameter_encode(row, row->initial, bytes + row->offset);
    }
    for (size_t at = 0; at < subclass->size; at++)
        if (!listed[at] && !bytes[at])
            bytes[at] = (uint8_t)subclass->unlisted[at];
}

/* The offsets were positive in charge. */
static void reverse_offsets(uint8_t *bytes)
{
    const struct it_variant *variant = bq27542_part.variant;
    int32_t cc = 2 * (int32_t)variant->cc_offset - (int16_t)it_get_word(bytes + CC_OFFSET_AT);
    int32_t board = 2 * (int32_t)variant->board_offset - (int8_t)bytes[BOARD_OFFSET_AT];
    /* Both are in sixteenths of a count, so CC Offset takes what Board Offset cannot hold. */
    int32_t held = clamp_int(board, INT8_MIN, INT8_MAX);
    it_put_word(bytes + CC_OFFSET_AT, clamp_int(cc + board - held, INT16_MIN, INT16_MAX));
    bytes[BOARD_OFFSET_AT] = (uint8_t)held;
}

/* T Rise did not grow with Design Energy Scale. */
static void scale_heat_rise(uint8_t *const subclasses[])
{
    enum { ENERGY_SCALE_AT = 23, HEAT_RISE_AT = 11 };
    uint8_t *rise = subclasses[IT_STATE_SUBCLASS] + HEAT_RISE_AT;
    int64_t scale = subclasses[IT_DATA_SUBCLASS][ENERGY_SCALE_AT];
    if (scale > 1)
        it_put_word(rise, clamp_int(scale * (int16_t)it_get_word(rise), INT16_MIN, INT16_MAX));
}

static void upgrade(uint8_t *const subclasses[UINT8_MAX + 1])
{
    static const uint8_t fixed[] = {2, 34, 36, 39, 48, 49, 56, 58, 64, 66, 68, 80, 81, 83, 107, 0};
    static const uint8_t learned[] = {82, 88, 89, 0};
    uint8_t *all = subclasses[INTEGRITY] + ALL_CHECKSUM_AT;
    uint8_t *unlearned = subclasses[INTEGRITY] + STATIC_CHECKSUM_AT;
    unsigned sum = former_sum(subclasses, fixed);
    unsigned cycles = byte_sum(subclasses[IT_DATA_SUBCLASS] + CYCLE_COUNT_AT, 2);
    bool all_held = it_get_word(all) == ((sum + former_sum(subclasses, learned)) & CHECKSUM_MASK);
    bool unlearned_held = it_get_word(unlearned) == ((sum - cycles) & CHECKSUM_MASK);

    if (subclasses[FLASH_COUNT])
        memcpy(subclasses[LIFETIME] + FLASH_COUNT_AT, subclasses[FLASH_COUNT], 2);
    move_options(subclasses[REGISTERS]);
    /* Hibernate I, Hibernate V and FS Wait. */
    memmove(subclasses[POWER] + 9, subclasses[POWER] + 11, 5);
    memset(subclasses[POWER] + 14, 0, 2);
    complete_it_cfg(subclasses[IT_CFG]);
    scale_heat_rise(subclasses);
    reverse_offsets(subclasses[IT_CALIBRATION_SUBCLASS]);

    /* A checksum that matched still does. */
    if (unlearned_held)
        it_put_word(unlearned, it_flash_checksum(&bq27542_part, subclasses, DO_STATIC_CHECKSUM));
    if (all_held)
        it_put_word(all, it_flash_checksum(&bq27542_part, subclasses, DO_ALL_CHECKSUM));
}

const struct former_layout bq27542_former_layout = {former_subclasses, upgrade};

void bq27542_upgrade(struct it *it)
{
    const struct it_variant *variant = it_variant(it);
    struct it_settings *settings = &it->settings;
    struct it_calibration *calibration = &it->ram.calibration;
    double board = 2 * variant->board_offset - settings->board_offset;
    settings->board_offset = clamp(board, INT8_MIN, INT8_MAX);
    double mirror = 2 * variant->cc_offset + board - settings->board_offset;
    settings->cc_offset = mirror - settings->cc_offset;
    calibration->cc_offset = mirror - calibration->cc_offset;
    calibration->enabled = it->mode == IT_CALIBRATION;
    it_put_word(it_bytes(it, LIFETIME) + FLASH_COUNT_AT,
                (int32_t)clamp(settings->lifetime_writes, 0, UINT16_MAX));
    it_set_flag(it, FLAG_MAY_CHARGE, it_flag(it, FLAG_CHG));
    it_set_flag(it, FLAG_DISCHARGING, it->gauging.report.mode == GAUGING_DISCHARGE);
}
