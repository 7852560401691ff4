/* What a host asks of a master, and what comes of it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* `data` is the caller's and must last until the transfer is complete. `length` may be 0. */
struct i2c_message {
    uint8_t address; /* 7 bits */
    bool read;
    size_t length;
    uint8_t *data;
    /* If not 0, an SMBus block read: the first byte adds from 1 to this many to `length`. */
    size_t most_counted;
    /* Of the last message: on success, send no stop, and hold SCL low until the next transfer. */
    bool keeps_bus;
    /* Of the first message, on a bus that was kept: its bytes follow with no start or address. */
    bool continues;
    /* Of a read that is to be continued: acknowledge its last byte too. */
    bool acknowledges_all;
};

struct hdq_request {
    bool send_break;
    bool write;
    uint8_t address; /* 7 bits */
    uint8_t byte;    /* to write */
};

enum bus_status {
    BUS_OK,
    BUS_BUSY, /* not complete yet */
    BUS_ADDRESS_NACK,
    BUS_DATA_NACK,
    BUS_STRETCH_LIMIT,    /* SCL was held low for longer than the master waits */
    BUS_STUCK,            /* a line was low when the master needed it high to begin or to end */
    BUS_ARBITRATION_LOST, /* SDA was low while the master sent a 1 */
    BUS_NO_REPLY          /* HDQ read */
};

struct bus_result {
    enum bus_status status;
    size_t message; /* I2C: the one that failed; after success, their number */
    size_t index;   /* I2C: bytes of that message done, so the index of the one refused */
    uint8_t byte;   /* HDQ: what was read */
};
