/* The Impedance Track parts: who takes each command, and the rules of access to them. */
#include "models/chips/command_layer/messages.h"
#include "sim/trace/decode/gauge.h"

enum { LONGEST_NAME = 7 };

static bool in_block_interface(unsigned address)
{
    return address >= IT_CLASS && address <= IT_BLOCK_CONTROL;
}

/* The table has only the first of DeviceName()'s characters. Gives how many are left from here. */
static size_t name_left(const struct gauge *gauge, unsigned address)
{
    for (unsigned back = 0; address > IT_BLOCK_CONTROL && back < LONGEST_NAME; back++) {
        const struct chip_register *reg = part_register_at(gauge->part, address - back);
        if (reg)
            return reg->use == WORD_NAME && reg->type == TYPE_H1 ? LONGEST_NAME - back : 0;
    }
    return 0;
}

static bool is_reserved(const struct gauge *gauge, unsigned address)
{
    return !in_block_interface(address) && !part_register_at(gauge->part, address) &&
           !name_left(gauge, address);
}

static size_t take(struct gauge *gauge, const struct access_run *access)
{
    if (access->address <= IT_CONTROL + 1)
        return control_take(gauge, access);
    if (in_block_interface(access->address))
        return block_take(gauge, access);
    size_t count = name_left(gauge, access->address);
    if (count) {
        count = count < access->run.count ? count : access->run.count;
        phrase_bytes(&gauge->phrase, access->verb, "DeviceName", access->run.bytes, count, true);
        return count;
    }
    const struct chip_register *reg = part_register_at(gauge->part, access->address);
    if (!reg)
        return gauge_take_reserved(gauge, access);
    int32_t raw;
    bool whole;
    count = gauge_take_register(gauge, access, reg, &raw, &whole);
    if (whole && access->reads && reg->role == ROLE_FLAGS)
        control_note_flags(gauge, reg, raw);
    return count;
}

static void check_read(struct gauge *gauge, unsigned address, struct run run)
{
    if (address <= gauge_variant(gauge)->last_address && is_reserved(gauge, address))
        GAUGE_NOTIFY(gauge, run.times_ns[0], RULE_ACCESS_RESERVED, IT_TEXT_READ_RESERVED,
                     .values = {address});
    for (size_t i = 0; i < run.count && address < IT_CLASS; i++, address++) {
        struct it_polled_byte byte = {run.times_ns[i], (uint8_t)address,
                                      address > IT_CONTROL + 1 && !is_reserved(gauge, address),
                                      gauge->bus, gauge->block.committed_ns};
        it_polling_count(&gauge->polling, &ASSUMED_TIMING, &gauge->sink, &byte);
    }
}

static void check_byte(struct gauge *gauge, int64_t time_ns, unsigned address, bool refused)
{
    const struct it_variant *variant = gauge_variant(gauge);
    const struct chip_register *reg = part_register_at(gauge->part, address);
    enum known sealed = gauge->control.sealed;
    if (in_block_interface(address)) {
        /* A sealed gauge always refuses these two, though on HDQ it cannot say so. */
        bool needs_key = address == IT_CLASS || address == IT_BLOCK_CONTROL;
        if (gauge->bus == BUS_HDQ ? needs_key && sealed == KNOWN_TRUE
                                  : refused && sealed != KNOWN_FALSE)
            GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_SEALED, IT_TEXT_WRITE_SEALED,
                         .values = {address});
        if (gauge->bus == BUS_I2C && needs_key && (!refused || sealed == KNOWN_NOT))
            gauge->control.sealed = known_as(refused);
        return;
    }
    bool tolerated = variant->writable_words && address <= IT_LAST_WRITABLE_WORD && !refused &&
                     sealed != KNOWN_TRUE;
    if (tolerated || (reg && reg->access == ACCESS_READ_WRITE))
        return;
    if (is_reserved(gauge, address))
        GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_RESERVED, IT_TEXT_WRITE_RESERVED,
                     .values = {address});
    else
        GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_READ_ONLY, IT_TEXT_WRITE_READ_ONLY,
                     .values = {address});
}

static void check_write(struct gauge *gauge, const struct message *message)
{
    const struct it_variant *variant = gauge_variant(gauge);
    const struct run *run = &message->run;
    unsigned first = run->bytes[0];
    for (size_t i = 0; i < run->count && i <= message->accepted; i++) {
        unsigned address = first + (unsigned)(i ? i - 1 : 0);
        if (address > variant->last_address) {
            GAUGE_NOTIFY(gauge, run->times_ns[i], RULE_ACCESS_RESERVED, IT_TEXT_PAST_LAST_COMMAND,
                         .values = {address, variant->last_address});
            return;
        }
        int64_t byte_ns = i == 2 ? run->times_ns[2] - run->times_ns[1] : NEVER_NS;
        if (variant->one_byte_when_fast && byte_ns < IT_SLOW_BYTE_NS)
            GAUGE_NOTIFY(gauge, run->times_ns[i], RULE_I2C_MULTI_BYTE_WRITE, IT_TEXT_MULTI_BYTE,
                         .values = {first, 9 / ns_to_s(max_ns(byte_ns, 1))});
        if (i)
            check_byte(gauge, run->times_ns[i], address, i == message->accepted);
    }
}

const struct family_decoding impedance_track_decoding = {take, check_read, check_write, UINT8_MAX};
