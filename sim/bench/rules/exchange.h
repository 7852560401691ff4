/* What a bus transaction was for, so that a message can name it. */
#pragma once

#include "models/bus/transfer.h"
#include "models/chips/part.h"
#include "sim/base/support/buffer.h"

enum exchange_kind {
    EXCHANGE_UNKNOWN,
    EXCHANGE_ADDRESS, /* nothing but an I2C address */
    EXCHANGE_READ_ON, /* an I2C read from wherever the chip's pointer is */
    EXCHANGE_POINT,   /* a command, and no data */
    EXCHANGE_READ,
    EXCHANGE_WRITE
};

struct exchange {
    enum exchange_kind kind;
    uint8_t i2c_address, command;
    uint8_t written[2];
    unsigned written_count; /* of those kept */
};

/* Follows a transaction from a zeroed struct: each I2C address, and each byte that the host sends.
 */
void exchange_add_address(struct exchange *exchange, uint8_t address, bool read);
void exchange_add_byte(struct exchange *exchange, uint8_t byte);

struct exchange exchange_of_i2c(const struct i2c_message *messages, size_t count);
struct exchange exchange_of_hdq(const struct hdq_request *request);

/* "reading VOLT (0x08)"; nothing if it is unknown. */
void exchange_describe(struct buffer *out, const struct exchange *exchange,
                       const struct part *part);
/* "VOLT (0x08)", or the bare address if `part` is NULL or has no register there. */
void exchange_name_register(struct buffer *out, const struct part *part, unsigned address);
