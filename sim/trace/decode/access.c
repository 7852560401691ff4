/* Which feature of the part's protocol takes each address, and the rules of access to it. */
#include "models/chips/command_layer/messages.h"
#include "sim/trace/decode/gauge.h"

/* The table has only the first of DeviceName()'s characters. Gives how many are left from here. */
static size_t name_left(const struct protocol *protocol, unsigned address)
{
    unsigned offset = address - protocol->name_address;
    return offset < protocol->name_size ? protocol->name_size - offset : 0;
}

static bool is_reserved(const struct gauge *gauge, unsigned address)
{
    return !protocol_in_blocks(gauge->protocol, address) &&
           !protocol_in_mac(gauge->protocol, address) && !part_register_at(gauge->part, address) &&
           !name_left(gauge->protocol, address);
}

bool access_stops_at(const struct gauge *gauge, unsigned address)
{
    return gauge->protocol->stops_at_reserved && is_reserved(gauge, address);
}

/* Returns whether the byte was the key of a command. */
static bool take_keyed_command(struct gauge *gauge, const struct access_run *access)
{
    const struct protocol *protocol = gauge->protocol;
    uint8_t byte = access->run.bytes[0];
    if (access->address == protocol->mode_address)
        gauge->mode = byte;
    if (access->reads || access->address != protocol->key_address ||
        !protocol_keyed_command(protocol, byte, UINT8_MAX))
        return false;
    bool known = gauge->mode != NOT_KNOWN;
    const struct keyed_command *command =
        protocol_keyed_command(protocol, byte, known ? (unsigned)gauge->mode : 0);
    gauge->mode = 0;
    if (!command) {
        phrase_say(&gauge->phrase, "command key 0x%02X", byte);
        phrase_remark(&gauge->phrase,
                      known ? " (MODE selects nothing)" : " (runs what MODE selects)");
        return true;
    }
    phrase_say(&gauge->phrase, "command %s", command->name);
    phrase_remark(&gauge->phrase, " (%s)", command->effect);
    if (command->needs_hdq && !gauge->part->hdq)
        GAUGE_NOTIFY(gauge, access->run.times_ns[0], RULE_ACCESS_RESERVED, MAP_TEXT_NO_SHIP,
                     .name = gauge->part->name);
    return true;
}

size_t access_take(struct gauge *gauge, struct access_run access)
{
    const struct protocol *protocol = gauge->protocol;
    if (protocol_in_mac(protocol, access.address))
        return mac_take(gauge, &access);
    if (protocol_in_control(protocol, access.address))
        return control_take(gauge, &access);
    if (protocol_in_blocks(protocol, access.address))
        return block_take(gauge, &access);
    size_t count = name_left(protocol, access.address);
    if (count) {
        count = count < access.run.count ? count : access.run.count;
        phrase_bytes(&gauge->phrase, access.verb, "DeviceName", access.run.bytes, count, true);
        return count;
    }
    const struct chip_register *reg = part_register_at(gauge->part, access.address);
    if (!reg)
        return gauge_take_reserved(gauge, &access);
    if ((protocol->commands && take_keyed_command(gauge, &access)) ||
        (protocol->eeprom && eeprom_take(gauge, &access)))
        return 1;
    int32_t raw;
    bool whole;
    count = gauge_take_register(gauge, &access, reg, &raw, &whole);
    if (whole && access.reads && reg->role == ROLE_FLAGS && protocol->config_mask)
        gauge->control.configuring = tristate_of(raw & protocol->config_mask);
    if (whole && access.reads && protocol->mac && reg->address == protocol->mac->status)
        mac_note_status(gauge, raw);
    return count;
}

/* A memory map reports each reserved byte; a command set, where a read begins and how often. */
void access_check_read(struct gauge *gauge, unsigned address, struct run run)
{
    const struct protocol *protocol = gauge->protocol;
    if (protocol->is_memory_map) {
        for (size_t i = 0; i < run.count; i++, address = (address + 1) & protocol->pointer_mask)
            if (is_reserved(gauge, address))
                GAUGE_NOTIFY(gauge, run.times_ns[i], RULE_ACCESS_RESERVED, MAP_TEXT_READ_RESERVED,
                             .values = {address}, .name = gauge->part->name);
        return;
    }
    if (address <= protocol->last_address && is_reserved(gauge, address))
        GAUGE_NOTIFY(gauge, run.times_ns[0], RULE_ACCESS_RESERVED, TEXT_READ_RESERVED,
                     .values = {address});
    unsigned moved = 0;
    while (moved < run.count && !access_stops_at(gauge, (address + moved) & protocol->pointer_mask))
        moved++;
    unsigned stop = (address + moved) & protocol->pointer_mask;
    if (moved && moved < run.count && stop % 2 == 0 && stop <= protocol->last_address)
        GAUGE_NOTIFY(gauge, run.times_ns[moved], RULE_ACCESS_RESERVED, TEXT_READ_RAN_ON,
                     .values = {stop}, RAN_ON_BASIS(gauge->part->protocol));
    run.count = moved;
    unsigned window = protocol->mac ? protocol->mac->address : protocol->blocks->subclass;
    for (size_t i = 0; i < run.count && address < window; i++, address++) {
        bool measured = !protocol_in_control(protocol, address) && !is_reserved(gauge, address);
        struct polled_byte byte = {run.times_ns[i], (uint8_t)address,          measured,
                                   gauge->bus,      gauge->block.committed_ns, run.bytes[i],
                                   protocol->mac};
        polling_count(&gauge->polling, &ASSUMED_TIMING, &gauge->sink, &byte);
    }
}

static void check_byte(struct gauge *gauge, int64_t time_ns, unsigned address, uint8_t byte,
                       bool refused)
{
    const struct protocol *protocol = gauge->protocol;
    const struct chip_register *reg = part_register_at(gauge->part, address);
    bool tolerated = protocol->last_writable && address <= protocol->last_writable && !refused &&
                     gauge->control.sealed != YES;
    if (protocol_in_mac(protocol, address))
        return;
    if (protocol_in_blocks(protocol, address))
        block_check_write(gauge, time_ns, address, refused);
    else if (!tolerated && (!reg || reg->access == ACCESS_READ))
        protocol_refuse_write(protocol, &gauge->sink, time_ns, address, byte,
                              is_reserved(gauge, address));
    else if (protocol->eeprom)
        eeprom_check_write(gauge, time_ns, address, byte, refused);
}

void access_check_write(struct gauge *gauge, const struct message *message)
{
    const struct protocol *protocol = gauge->protocol;
    const struct run *run = &message->run;
    unsigned first = run->bytes[0];
    bool takes_one = protocol->write_limit == WRITE_ONE_BYTE;
    for (size_t i = 0; i < run->count && (takes_one || i <= message->accepted); i++) {
        unsigned address = first + (unsigned)(i ? i - 1 : 0);
        int64_t time_ns = run->times_ns[i];
        if (takes_one && i > 1) {
            GAUGE_NOTIFY(gauge, time_ns, RULE_I2C_MULTI_BYTE_WRITE, MAP_TEXT_MULTI_BYTE,
                         .values = {(double)i, (first + 1) & protocol->pointer_mask},
                         .name = gauge->part->name);
            continue;
        }
        if (!protocol_check_address(protocol, &gauge->sink, time_ns, address,
                                    protocol->last_address))
            return;
        if (i == 2)
            protocol_check_pace(protocol, &gauge->sink, time_ns, first, time_ns - run->times_ns[1]);
        if (i)
            check_byte(gauge, time_ns, address, run->bytes[i], i == message->accepted);
    }
}
