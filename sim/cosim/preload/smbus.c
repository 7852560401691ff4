/* SMBus transactions, made of plain messages. */
#include <errno.h>
#include <string.h>

#include "sim/cosim/preload/i2c.h"

/* A write, a read, or one after the other. */
struct exchange {
    bool writes, reads, counted;
    uint16_t sent_length, received_length;
    uint8_t sent[I2C_SMBUS_BLOCK_MAX + 3]; /* with the command, the count and the PEC */
    uint8_t received[I2C_SMBUS_BLOCK_MAX + 2];
};

static void add(struct exchange *exchange, const uint8_t *bytes, unsigned count)
{
    memcpy(exchange->sent + exchange->sent_length, bytes, count);
    exchange->sent_length = (uint16_t)(exchange->sent_length + count);
}

static int plan(struct exchange *exchange, const struct i2c_smbus_ioctl_data *call)
{
    const union i2c_smbus_data *data = call->data;
    bool is_call = call->size == I2C_SMBUS_PROC_CALL || call->size == I2C_SMBUS_BLOCK_PROC_CALL;
    bool sends_data = is_call || call->read_write == I2C_SMBUS_WRITE;
    *exchange = (struct exchange){.writes = true,
                                  .reads = is_call || call->read_write == I2C_SMBUS_READ,
                                  .sent = {call->command},
                                  .sent_length = call->size != I2C_SMBUS_QUICK,
                                  .received_length = call->size != I2C_SMBUS_QUICK};
    switch (call->size) {
    case I2C_SMBUS_QUICK:
    case I2C_SMBUS_BYTE:
        exchange->writes = sends_data;
        return 0;
    case I2C_SMBUS_BYTE_DATA:
        if (sends_data)
            add(exchange, &data->byte, 1);
        return 0;
    case I2C_SMBUS_WORD_DATA:
    case I2C_SMBUS_PROC_CALL:
        exchange->received_length = 2;
        if (sends_data)
            add(exchange, (uint8_t[]){(uint8_t)data->word, (uint8_t)(data->word >> 8)}, 2);
        return 0;
    case I2C_SMBUS_BLOCK_DATA:
    case I2C_SMBUS_BLOCK_PROC_CALL:
        exchange->counted = true;
        if (sends_data && data->block[0] > I2C_SMBUS_BLOCK_MAX)
            return EINVAL;
        if (sends_data)
            add(exchange, data->block, data->block[0] + 1U);
        return 0;
    default:
        /* The old form of an I2C block read always takes a whole block. */
        exchange->received_length = call->size == I2C_SMBUS_I2C_BLOCK_BROKEN && !sends_data
                                        ? I2C_SMBUS_BLOCK_MAX
                                        : data->block[0];
        if (exchange->received_length > I2C_SMBUS_BLOCK_MAX)
            return EINVAL;
        if (sends_data)
            add(exchange, data->block + 1, data->block[0]);
        return 0;
    }
}

static void deliver(const struct i2c_smbus_ioctl_data *call, const struct exchange *exchange)
{
    union i2c_smbus_data *data = call->data;
    const uint8_t *received = exchange->received;
    switch (call->size) {
    case I2C_SMBUS_QUICK:
        break;
    case I2C_SMBUS_BYTE:
    case I2C_SMBUS_BYTE_DATA:
        data->byte = received[0];
        break;
    case I2C_SMBUS_WORD_DATA:
    case I2C_SMBUS_PROC_CALL:
        data->word = (uint16_t)(received[0] | received[1] << 8);
        break;
    case I2C_SMBUS_BLOCK_DATA:
    case I2C_SMBUS_BLOCK_PROC_CALL:
        memcpy(data->block, received, received[0] + 1U);
        break;
    default:
        data->block[0] = (uint8_t)exchange->received_length;
        memcpy(data->block + 1, received, exchange->received_length);
        break;
    }
}

/* CRC-8 with the polynomial x^8 + x^2 + x + 1. */
static uint8_t add_to_pec(uint8_t pec, uint8_t byte)
{
    pec ^= byte;
    for (int bit = 0; bit < 8; bit++)
        pec = (uint8_t)(pec << 1 ^ (pec & 0x80 ? 0x07 : 0));
    return pec;
}

/* Over address bytes too. It is 0 for messages that end with their correct PEC. */
static uint8_t pec_of(const struct i2c_msg *messages, unsigned count)
{
    uint8_t pec = 0;
    for (const struct i2c_msg *message = messages; message < messages + count; message++) {
        pec = add_to_pec(pec, (uint8_t)(message->addr << 1 | (message->flags & I2C_M_RD)));
        for (unsigned i = 0; i < message->len; i++)
            pec = add_to_pec(pec, message->buf[i]);
    }
    return pec;
}

static bool is_valid(const struct i2c_smbus_ioctl_data *call)
{
    bool needs_no_data = call->size == I2C_SMBUS_QUICK ||
                         (call->size == I2C_SMBUS_BYTE && call->read_write == I2C_SMBUS_WRITE);
    return call->size <= I2C_SMBUS_I2C_BLOCK_DATA && call->read_write <= I2C_SMBUS_READ &&
           (call->data || needs_no_data);
}

int i2c_smbus(uint16_t address, uint16_t flags, bool pec, const struct i2c_smbus_ioctl_data *call)
{
    struct exchange exchange;
    int error = is_valid(call) ? plan(&exchange, call) : EINVAL;
    if (error)
        return error;
    pec = pec && call->size != I2C_SMBUS_QUICK && call->size != I2C_SMBUS_I2C_BLOCK_DATA &&
          call->size != I2C_SMBUS_I2C_BLOCK_BROKEN;

    struct i2c_msg messages[2] = {0};
    unsigned count = 0;
    if (exchange.writes)
        messages[count++] = (struct i2c_msg){address, flags, exchange.sent_length, exchange.sent};
    if (exchange.reads) {
        flags |= I2C_M_RD | (exchange.counted ? I2C_M_RECV_LEN : 0);
        messages[count++] = (struct i2c_msg){
            address, flags, (uint16_t)(exchange.received_length + pec), exchange.received};
    } else if (pec) {
        exchange.sent[exchange.sent_length] = pec_of(messages, count);
        messages[0].len++;
    }
    error = i2c_transfer(messages, count);
    if (error || !exchange.reads)
        return error;
    if (pec && pec_of(messages, count) != 0)
        return EBADMSG;
    deliver(call, &exchange);
    return 0;
}
