/* The bqJUNIOR parts: commands through MODE and CTRL, and programming the EEPROM. */
#include "models/chips/junior/map.h"
#include "models/chips/junior/messages.h"
#include "models/chips/junior/variant.h"
#include "models/core/numbers.h"
#include "sim/trace/decode/gauge.h"

enum { LAST_ADDRESS = JUNIOR_ADDRESS_COUNT - 1 };

/* The first that MODE selects is the one that runs. */
static const struct {
    uint8_t key, bit;
    const char *name, *effect;
} commands[] = {
    {JUNIOR_COMMAND_KEY, JUNIOR_WRTNAC, "WRTNAC", "copy AR to NAC"},
    {JUNIOR_COMMAND_KEY, JUNIOR_DONE, "DONE", "the battery is full"},
    {JUNIOR_COMMAND_KEY, JUNIOR_PRST, "PRST", "partial reset"},
    {JUNIOR_COMMAND_KEY, JUNIOR_FRST, "FRST", "full reset"},
    {JUNIOR_COMMAND_KEY, JUNIOR_SHIP, "SHIP", "enter ship mode"},
    {JUNIOR_OFFSET_KEY, JUNIOR_CEO, "CEO", "measure the offset at the pins"},
    {JUNIOR_OFFSET_KEY, JUNIOR_CIO, "CIO", "measure the internal offset"},
};

static bool take_key(struct gauge *gauge, int64_t time_ns, uint8_t key)
{
    bool measures = key == JUNIOR_OFFSET_KEY && part_register_at(gauge->part, JUNIOR_OFFSET);
    if (key != JUNIOR_COMMAND_KEY && !measures)
        return false;
    int mode = gauge->junior.mode;
    gauge->junior.mode = 0;
    for (size_t i = 0; mode != NOT_KNOWN && i < COUNT_OF(commands); i++) {
        if (commands[i].key != key || !(mode & commands[i].bit))
            continue;
        phrase_say(&gauge->phrase, "command %s", commands[i].name);
        phrase_remark(&gauge->phrase, " (%s)", commands[i].effect);
        if (commands[i].bit == JUNIOR_SHIP && !gauge->part->hdq)
            GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_RESERVED, JUNIOR_TEXT_NO_SHIP,
                         .name = gauge->part->name);
        return true;
    }
    phrase_say(&gauge->phrase, "command key 0x%02X", key);
    phrase_remark(&gauge->phrase,
                  mode == NOT_KNOWN ? " (runs what MODE selects)" : " (MODE selects nothing)");
    return true;
}

/* The pulse is on another pin, so only a byte that left no time for one is known to be lost. */
static void drop_latch(struct gauge *gauge, int64_t time_ns)
{
    struct junior_state *junior = &gauge->junior;
    const struct junior_variant *variant = gauge->part->variant;
    const struct junior_program_spec *spec = &variant->program;
    if (junior->latched_address && time_ns - junior->latched_ns < spec->high.min)
        GAUGE_NOTIFY(gauge, time_ns, RULE_FLASH_UNCOMMITTED, JUNIOR_TEXT_UNPROGRAMMED,
                     .values = {junior->latched_byte, junior->latched_address,
                                (double)spec->high.min, (double)spec->high.max},
                     .name = gauge->part->pins[spec->pin].name);
    junior->latched_address = 0;
}

static bool take_enable(struct gauge *gauge, int64_t time_ns, uint8_t key)
{
    gauge->junior.enable = key;
    if (key != JUNIOR_EEPROM_KEY)
        drop_latch(gauge, time_ns);
    if (key && key != JUNIOR_EEPROM_KEY)
        return false;
    phrase_say(&gauge->phrase, "%s EEPROM programming", key ? "enable" : "disable");
    return true;
}

static bool eeprom_is_disabled(const struct gauge *gauge)
{
    return gauge->junior.enable != NOT_KNOWN && gauge->junior.enable != JUNIOR_EEPROM_KEY;
}

static void latch(struct gauge *gauge, int64_t time_ns, uint8_t address, uint8_t byte)
{
    struct junior_state *junior = &gauge->junior;
    if (address != junior->latched_address)
        drop_latch(gauge, time_ns);
    junior->latched_address = address;
    junior->latched_byte = byte;
    junior->latched_ns = time_ns;
}

static size_t take(struct gauge *gauge, const struct access_run *access)
{
    const struct chip_register *reg = part_register_at(gauge->part, access->address);
    if (!reg)
        return gauge_take_reserved(gauge, access);
    struct access_run named = *access;
    uint8_t byte = access->run.bytes[0];
    int64_t time_ns = access->run.times_ns[0];
    if (reg->address == JUNIOR_MODE) {
        gauge->junior.mode = byte;
    } else if (access->reads) {
        if (reg->address == JUNIOR_EE_EN)
            gauge->junior.enable = byte;
    } else if ((reg->address == JUNIOR_CTRL && take_key(gauge, time_ns, byte)) ||
               (reg->address == JUNIOR_EE_EN && take_enable(gauge, time_ns, byte))) {
        return 1;
    } else if (reg->address >= JUNIOR_ILMD && !eeprom_is_disabled(gauge)) {
        latch(gauge, time_ns, reg->address, byte);
        named.verb = "write EEPROM";
    }
    int32_t raw;
    bool whole;
    return gauge_take_register(gauge, &named, reg, &raw, &whole);
}

static void check_read(struct gauge *gauge, unsigned address, struct run run)
{
    for (size_t i = 0; i < run.count; i++, address = (address + 1) & LAST_ADDRESS)
        if (!part_register_at(gauge->part, address))
            GAUGE_NOTIFY(gauge, run.times_ns[i], RULE_ACCESS_RESERVED, JUNIOR_TEXT_READ_RESERVED,
                         .values = {address}, .name = gauge->part->name);
}

static void check_write(struct gauge *gauge, const struct message *message)
{
    const struct run *run = &message->run;
    unsigned address = run->bytes[0];
    if (address > LAST_ADDRESS) {
        GAUGE_NOTIFY(gauge, run->times_ns[0], RULE_ACCESS_RESERVED, JUNIOR_TEXT_PAST_LAST_ADDRESS,
                     .values = {address, LAST_ADDRESS});
        return;
    }
    if (run->count < 2)
        return;
    const struct chip_register *reg = part_register_at(gauge->part, address);
    uint8_t byte = run->bytes[1];
    int64_t time_ns = run->times_ns[1];
    int enable = gauge->junior.enable;
    if (!reg)
        GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_RESERVED, JUNIOR_TEXT_WRITE_RESERVED,
                     .values = {byte, address});
    else if (reg->access == ACCESS_READ)
        GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_READ_ONLY, JUNIOR_TEXT_WRITE_READ_ONLY,
                     .values = {byte, address});
    else if (address >= JUNIOR_ILMD &&
             (eeprom_is_disabled(gauge) || (enable == NOT_KNOWN && message->accepted == 1)))
        GAUGE_NOTIFY(
            gauge, time_ns, RULE_ACCESS_READ_ONLY, JUNIOR_TEXT_EEPROM_DISABLED,
            .values = {byte, address, enable == NOT_KNOWN ? 0 : enable, JUNIOR_EEPROM_KEY});
    for (size_t i = 2; i < run->count; i++)
        GAUGE_NOTIFY(gauge, run->times_ns[i], RULE_I2C_MULTI_BYTE_WRITE, JUNIOR_TEXT_MULTI_BYTE,
                     .values = {(double)i, (address + 1) & LAST_ADDRESS},
                     .name = gauge->part->name);
}

const struct family_decoding junior_decoding = {take, check_read, check_write, LAST_ADDRESS};
