#include "models/chips/protocol.h"

#include "models/chips/command_layer/commands.h"
#include "models/chips/command_layer/messages.h"

enum request protocol_request_at(const struct protocol *protocol, unsigned address)
{
    const struct block_protocol *blocks = protocol->blocks;
    if (protocol->control && address == protocol->control->address + 1U)
        return REQUEST_SUBCOMMAND;
    if (!blocks)
        return REQUEST_COUNT;
    if (address == blocks->subclass || address == blocks->number || address == blocks->control)
        return REQUEST_BLOCK;
    return address - blocks->data == CHALLENGE_SIZE ? REQUEST_DIGEST : REQUEST_COUNT;
}

int64_t protocol_answer_ns(const struct assumed_timing *timing, const struct subcommand *subcommand)
{
    bool slow = subcommand && subcommand->answer == ANSWER_CHECKSUM;
    return slow ? timing->checksum_ns : timing->subcommand_ns;
}

bool protocol_bars(const struct subcommand *subcommand, bool sealed, bool restricted)
{
    return (sealed && !subcommand->when_sealed) ||
           (restricted && subcommand->role == SUBCOMMAND_ROM_MODE);
}

const struct numbered_block *protocol_numbered_block(const struct protocol *protocol,
                                                     unsigned number)
{
    const struct numbered_block *row = protocol->numbered_blocks;
    while (row->number && row->number != number)
        row++;
    return row;
}

const struct subcommand *protocol_subcommand_for(const struct part *part, enum subcommand_role role)
{
    for (size_t i = 0; i < part->subcommand_count; i++)
        if (part->subcommands[i].role == role)
            return &part->subcommands[i];
    return NULL;
}

const struct keyed_command *protocol_keyed_command(const struct protocol *protocol, unsigned key,
                                                   unsigned mode)
{
    for (size_t i = 0; i < protocol->command_count; i++)
        if (protocol->commands[i].key == key && mode & protocol->commands[i].bit)
            return &protocol->commands[i];
    return NULL;
}

bool protocol_check_address(const struct protocol *protocol, const struct notice_sink *sink,
                            int64_t now_ns, unsigned address)
{
    if (address > protocol->last_address)
        NOTIFY(sink, now_ns, RULE_ACCESS_RESERVED,
               protocol->is_memory_map ? MAP_TEXT_PAST_LAST_ADDRESS : IT_TEXT_PAST_LAST_COMMAND,
               .values = {address, protocol->last_address});
    return address <= protocol->last_address;
}

void protocol_refuse_write(const struct protocol *protocol, const struct notice_sink *sink,
                           int64_t now_ns, unsigned address, uint8_t byte, bool reserved)
{
    enum rule rule = reserved ? RULE_ACCESS_RESERVED : RULE_ACCESS_READ_ONLY;
    if (protocol->is_memory_map)
        NOTIFY(sink, now_ns, rule, reserved ? MAP_TEXT_WRITE_RESERVED : MAP_TEXT_WRITE_READ_ONLY,
               .values = {byte, address});
    else
        NOTIFY(sink, now_ns, rule, reserved ? IT_TEXT_WRITE_RESERVED : IT_TEXT_WRITE_READ_ONLY,
               .values = {address});
}

void protocol_check_pace(const struct protocol *protocol, const struct notice_sink *sink,
                         int64_t now_ns, unsigned address, int64_t byte_ns)
{
    if (protocol->write_limit == WRITE_ONE_BYTE_WHEN_FAST && byte_ns < IT_SLOW_BYTE_NS)
        NOTIFY(sink, now_ns, RULE_I2C_MULTI_BYTE_WRITE, IT_TEXT_MULTI_BYTE,
               .values = {address, 9 / ns_to_s(max_ns(byte_ns, 1))});
}
