#include "models/chips/protocol.h"

#include "models/core/nanoseconds.h"

/* Nine clocks at 100 kHz, less a margin for masters that run a little fast. */
#define SLOW_BYTE_NS (87 * NS_PER_US)

enum request protocol_request_at(const struct protocol *protocol, unsigned address)
{
    const struct block_protocol *blocks = protocol->blocks;
    if (protocol->control && address == protocol->control->address + 1U)
        return REQUEST_SUBCOMMAND;
    if (protocol_in_mac(protocol, address) && address < protocol->mac->checksum)
        return address >= protocol->mac->data ? REQUEST_BLOCK
               : address % 2                  ? REQUEST_SUBCOMMAND
                                              : REQUEST_COUNT;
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
                            int64_t now_ns, unsigned address, unsigned last)
{
    if (address > last)
        NOTIFY(sink, now_ns, RULE_ACCESS_RESERVED,
               protocol->is_memory_map
                   ? "the host asked for address {byte} and got a NACK; the map ends at {byte}; "
                     "stay within it, or check that the driver is for this part"
                   : "command {byte} was refused: this part's commands end at {byte}. Stay within "
                     "them, or check that the driver is for this part",
               .values = {address, last});
    return address <= last;
}

void protocol_refuse_write(const struct protocol *protocol, const struct notice_sink *sink,
                           int64_t now_ns, unsigned address, uint8_t byte, bool reserved)
{
    enum rule rule = reserved ? RULE_ACCESS_RESERVED : RULE_ACCESS_READ_ONLY;
    if (protocol->is_memory_map)
        NOTIFY(sink, now_ns, rule,
               reserved
                   ? "the host wrote {byte} to {byte}, a reserved address, and the chip ignored "
                     "it; only CTRL, MODE, AR, EE_EN and the enabled EEPROM take writes"
                   : "the host wrote {byte} to {register}, which is read-only and keeps its value; "
                     "only CTRL, MODE, AR, EE_EN and the enabled EEPROM take writes",
               .values = {byte, address});
    else
        NOTIFY(sink, now_ns, rule,
               reserved ? "a write to {byte} was refused: this part has no command there. 'bqsim "
                          "describe' lists those that it has"
                        : "a write to {register} was refused, because it is read-only. Stored "
                          "values are changed through the block commands, 0x3E to 0x61",
               .values = {address});
}

void protocol_check_pace(const struct protocol *protocol, const struct notice_sink *sink,
                         int64_t now_ns, unsigned address, int64_t byte_ns)
{
    if (protocol->write_limit == WRITE_ONE_BYTE_WHEN_FAST && byte_ns < SLOW_BYTE_NS)
        NOTIFY(sink, now_ns, RULE_I2C_MULTI_BYTE_WRITE,
               "a write to {register} carried several bytes at {hz}; above 100 kHz this part can "
               "keep up with only one. Send each byte in a write of its own",
               .values = {address, 9 / ns_to_s(max_ns(byte_ns, 1))});
}
