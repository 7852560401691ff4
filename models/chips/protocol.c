#include "models/chips/protocol.h"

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
