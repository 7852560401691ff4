#include "sim/bench/rules/exchange.h"

#include "models/chips/protocol.h"
#include "models/core/numbers.h"

void exchange_add_address(struct exchange *exchange, uint8_t address, bool read)
{
    if (exchange->kind == EXCHANGE_UNKNOWN)
        *exchange = (struct exchange){read ? EXCHANGE_READ_ON : EXCHANGE_ADDRESS, address};
    else if (exchange->kind == EXCHANGE_POINT && read)
        exchange->kind = EXCHANGE_READ;
}

void exchange_add_byte(struct exchange *exchange, uint8_t byte)
{
    if (exchange->kind == EXCHANGE_ADDRESS) {
        exchange->kind = EXCHANGE_POINT;
        exchange->command = byte;
    } else if (exchange->kind == EXCHANGE_POINT || exchange->kind == EXCHANGE_WRITE) {
        exchange->kind = EXCHANGE_WRITE;
        if (exchange->written_count < COUNT_OF(exchange->written))
            exchange->written[exchange->written_count++] = byte;
    }
}

struct exchange exchange_of_i2c(const struct i2c_message *messages, size_t count)
{
    struct exchange exchange = {0};
    for (size_t i = 0; i < count; i++) {
        exchange_add_address(&exchange, messages[i].address, messages[i].read);
        for (size_t j = 0; !messages[i].read && j < messages[i].length; j++)
            exchange_add_byte(&exchange, messages[i].data[j]);
    }
    return exchange;
}

struct exchange exchange_of_hdq(const struct hdq_request *request)
{
    return (struct exchange){.kind = request->write ? EXCHANGE_WRITE : EXCHANGE_READ,
                             .i2c_address = GAUGE_I2C_ADDRESS,
                             .command = request->address};
}

void exchange_name_register(struct buffer *out, const struct part *part, unsigned address)
{
    const struct chip_register *reg = part ? part_register_at(part, address) : NULL;
    bool in_block = part && protocol_in_block_data(part->protocol, address);
    if (reg || in_block)
        buffer_add(out, "%s (0x%02X)", in_block ? "BlockData" : reg->name, address);
    else
        buffer_add(out, "0x%02X", address);
}

static const struct subcommand *subcommand_sent(const struct exchange *exchange,
                                                const struct part *part)
{
    if (exchange->written_count < 2 ||
        protocol_request_at(part->protocol, exchange->command + 1U) != REQUEST_SUBCOMMAND)
        return NULL;
    return part_subcommand(part, (uint16_t)(exchange->written[1] << 8 | exchange->written[0]));
}

void exchange_describe(struct buffer *out, const struct exchange *exchange, const struct part *part)
{
    static const char *const verbs[] = {
        [EXCHANGE_ADDRESS] = "addressing", [EXCHANGE_READ_ON] = "reading from",
        [EXCHANGE_POINT] = "selecting",    [EXCHANGE_READ] = "reading",
        [EXCHANGE_WRITE] = "writing",
    };
    if (exchange->kind == EXCHANGE_UNKNOWN)
        return;
    bool for_gauge = exchange->i2c_address == GAUGE_I2C_ADDRESS;
    const struct subcommand *subcommand = for_gauge ? subcommand_sent(exchange, part) : NULL;
    if (subcommand) {
        buffer_add(out, "sending %s (0x%04X)", subcommand->name, subcommand->code);
    } else if (exchange->kind < EXCHANGE_POINT) {
        buffer_add(out, "%s device 0x%02X", verbs[exchange->kind], exchange->i2c_address);
    } else {
        buffer_add(out, "%s ", verbs[exchange->kind]);
        exchange_name_register(out, for_gauge ? part : NULL, exchange->command);
        if (!for_gauge)
            buffer_add(out, " of device 0x%02X", exchange->i2c_address);
    }
}
