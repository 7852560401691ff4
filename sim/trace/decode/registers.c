/* Plain registers, and words whose bytes come one at a time. */
#include <stdlib.h>

#include "sim/bench/rules/torn_read.h"
#include "sim/trace/decode/gauge.h"

/* Two bytes further apart are not taken for one word, nor a later read for a check of them. */
#define PAIR_NS (2 * NS_PER_S)
#define CHECK_NS (20 * NS_PER_MS)

/* A memory map's datasheet goes by the abbreviations, so its names have both. */
static void put_name(struct buffer *out, const struct gauge *gauge, const struct chip_register *reg)
{
    phrase_put_text(out, reg->long_name ? reg->long_name : reg->name);
    if (reg->long_name && gauge->protocol->is_memory_map) {
        phrase_put_text(out, " (");
        phrase_put_text(out, reg->name);
        phrase_put_text(out, ")");
    }
}

static void put_half(struct buffer *out, const struct chip_register *reg, unsigned address)
{
    if (value_type_size(reg->type) == 2)
        phrase_put_text(out, address == reg->address ? " low byte" : " high byte");
}

struct register_name gauge_name_at(const struct gauge *gauge, unsigned address)
{
    struct register_name name;
    struct buffer out = BUFFER_OVER(name.text);
    const struct part *part = gauge->part;
    const struct chip_register *reg = part ? part_register_at(part, address) : NULL;
    if (reg) {
        put_name(&out, gauge, reg);
        if (address != reg->address)
            put_half(&out, reg, address);
    } else if (protocol_in_block_data(gauge->protocol, address)) {
        buffer_add(&out, "BlockData+%u", address - gauge->protocol->blocks->data);
    } else if (protocol_in_mac(gauge->protocol, address)) {
        buffer_add(&out, "MACData+%u", address - gauge->protocol->mac->data);
    } else {
        buffer_add(&out, "%s0x%02X", part ? "reserved " : "", address);
    }
    return name;
}

static int32_t say_value(struct gauge *gauge, const char *verb, const struct chip_register *reg,
                         const uint8_t *bytes)
{
    struct register_name name;
    struct buffer out = BUFFER_OVER(name.text);
    put_name(&out, gauge, reg);
    int32_t raw = register_decode(reg, bytes);
    phrase_value(&gauge->phrase, verb, name.text, reg->name,
                 &(struct shown_value){raw, reg->type, &reg->scale, reg->bits, gauge->sense_ohm});
    return raw;
}

static void say_half(struct gauge *gauge, const struct access_run *access,
                     const struct chip_register *reg)
{
    static const struct scale plain = {DIMENSION_NONE};
    struct register_name name, short_name;
    struct buffer out = BUFFER_OVER(name.text), short_out = BUFFER_OVER(short_name.text);
    put_name(&out, gauge, reg);
    put_half(&out, reg, access->address);
    phrase_put_text(&short_out, reg->name);
    phrase_put_text(&short_out, access->address == reg->address ? " low" : " high");
    phrase_value(&gauge->phrase, access->verb, name.text, short_name.text,
                 &(struct shown_value){access->run.bytes[0], TYPE_H1, &plain});
}

/* An HDQ host reads high, low, high, and then the low byte again if the high one has changed. */
static bool take_half(struct gauge *gauge, const struct access_run *access,
                      const struct chip_register *reg, int32_t *raw)
{
    struct split_word *split = &gauge->split;
    unsigned which = access->address - reg->address;
    uint8_t byte = access->run.bytes[0];
    int64_t time_ns = access->run.times_ns[0];
    bool follows = split->reg == reg && split->reads == access->reads &&
                   split->last_byte != which &&
                   time_ns - split->time_ns <= (split->stage == SPLIT_HALF ? PAIR_NS : CHECK_NS);
    bool checks = follows && split->stage == SPLIT_WHOLE && access->reads && which == 1;
    bool whole = checks ? byte == split->bytes[1] : follows && split->stage != SPLIT_WHOLE;
    split->reg = reg;
    split->reads = access->reads;
    split->last_byte = which;
    split->stage = !whole ? SPLIT_HALF : checks ? SPLIT_CHECKED : SPLIT_WHOLE;
    split->bytes[which] = byte;
    split->time_ns = time_ns;
    if (whole)
        *raw = say_value(gauge, access->verb, reg, split->bytes);
    else
        say_half(gauge, access, reg);
    if (checks)
        phrase_put_text(&gauge->phrase.full, whole ? " (high byte unchanged)" : " (changed)");
    return whole;
}

/*
 * A capture lacks the true value. But a slow quantity that crosses into another high byte does not
 * stray by exactly 256 on the way, unless its two bytes are from either side of the crossing.
 */
static void check_tearing(struct gauge *gauge, const struct chip_register *reg, int64_t time_ns,
                          int32_t raw, bool split)
{
    enum { LARGEST_STEP = 64 };
    enum dimension dimension = reg->scale.dimension;
    if (dimension != DIMENSION_VOLTAGE && dimension != DIMENSION_CHARGE &&
        dimension != DIMENSION_ENERGY && dimension != DIMENSION_TEMPERATURE)
        return;
    struct readings *readings = &gauge->readings[reg->address / 2];
    int32_t kept = readings->values[0], before = readings->values[1];
    int32_t mended = kept + (kept < raw ? 256 : -256);
    if (readings->count == 2 && readings->was_split && time_ns - readings->time_ns > CHECK_NS &&
        abs(raw - before) <= LARGEST_STEP && raw / 256 != before / 256 &&
        (mended - before) * (int64_t)(mended - raw) <= 0)
        GAUGE_NOTIFY(
            gauge, time_ns, RULE_HOST_TORN_READ,
            "{register} was read as {word}, {word}, then {word}, so it changed between the "
            "bytes of the second reading. " TORN_READ_CURE,
            .values = {reg->address, before, kept, raw});
    *readings = (struct readings){readings->count ? 2 : 1, {raw, kept}, split, time_ns};
}

size_t gauge_take_register(struct gauge *gauge, const struct access_run *access,
                           const struct chip_register *reg, int32_t *raw, bool *whole)
{
    size_t size = value_type_size(reg->type);
    bool split = access->address != reg->address || access->run.count < size;
    if (split) {
        *whole = take_half(gauge, access, reg, raw);
    } else {
        gauge->split.reg = NULL;
        *raw = say_value(gauge, access->verb, reg, access->run.bytes);
        *whole = true;
    }
    if (*whole && access->reads && size == 2)
        check_tearing(gauge, reg, access->run.times_ns[0], *raw, split);
    return split ? 1 : size;
}

size_t gauge_take_reserved(struct gauge *gauge, const struct access_run *access)
{
    size_t count = 1;
    while (count < access->run.count &&
           !part_register_at(gauge->part, access->address + (unsigned)count))
        count++;
    phrase_bytes(&gauge->phrase, access->verb, gauge_name_at(gauge, access->address).text,
                 access->run.bytes, count, false);
    return count;
}
