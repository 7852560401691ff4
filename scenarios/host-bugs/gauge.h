/* What the hosts in this folder share. It is all correct: each fault is in its own file. */
#pragma once

#include <bqsim/host.h>
#include <string.h>

enum {
    GAUGE_ADDRESS = 0x55,
    BUS_FREE_US = 66,
    START_UP_MS = 2000,
    JUNIOR_START_UP_MS = 8000,
    BLOCK_SIZE = 32
};

/* The commands that every Impedance Track gauge has. */
enum {
    CONTROL = 0x00,
    DATA_CLASS = 0x3E,
    DATA_BLOCK = 0x3F,
    BLOCK_DATA = 0x40,
    BLOCK_CHECKSUM = 0x60,
    BLOCK_CONTROL = 0x61
};

/* `args: [bug]` switches a host's fault on. */
static inline bool wants_bug(int argc, char **argv)
{
    if (argc > 2 || (argc == 2 && strcmp(argv[1], "bug") != 0))
        host_fail("this host takes one argument, 'bug', or none");
    return argc == 2;
}

static inline enum host_status gauge_read(uint8_t command, uint8_t *bytes, size_t count)
{
    host_delay_us(BUS_FREE_US);
    return host_i2c(GAUGE_ADDRESS, &command, 1, bytes, count);
}

static inline enum host_status gauge_write(uint8_t command, uint8_t byte)
{
    host_delay_us(BUS_FREE_US);
    return host_i2c(GAUGE_ADDRESS, (uint8_t[]){command, byte}, 2, NULL, 0);
}

static inline uint16_t gauge_word(uint8_t command)
{
    uint8_t bytes[2];
    if (gauge_read(command, bytes, sizeof bytes) != HOST_OK)
        host_fail("the gauge did not answer command 0x%02X", command);
    return (uint16_t)(bytes[1] << 8 | bytes[0]);
}

static inline void gauge_control(uint16_t subcommand)
{
    gauge_write(CONTROL, (uint8_t)subcommand);
    gauge_write(CONTROL + 1, (uint8_t)(subcommand >> 8));
}

/* Asks for a subclass's first block, which takes 1 ms to arrive. */
static inline void gauge_select(uint8_t subclass)
{
    gauge_write(BLOCK_CONTROL, 0);
    gauge_write(DATA_CLASS, subclass);
    gauge_write(DATA_BLOCK, 0);
}

/* Selects a block, and gives the checksum that it will have once a word in it has been changed. */
static inline uint8_t gauge_prepare(uint8_t subclass, uint8_t offset, uint16_t word)
{
    uint8_t block[BLOCK_SIZE] = {0};
    gauge_select(subclass);
    host_delay_ms(1);
    gauge_read(BLOCK_DATA, block, sizeof block);
    block[offset] = (uint8_t)(word >> 8);
    block[offset + 1] = (uint8_t)word;
    unsigned sum = 0;
    for (size_t i = 0; i < sizeof block; i++)
        sum += block[i];
    return (uint8_t)(255 - sum % 256);
}

/* Stored words have their high byte first, unlike commands. */
static inline void gauge_edit(uint8_t offset, uint16_t word)
{
    gauge_write(BLOCK_DATA + offset, (uint8_t)(word >> 8));
    gauge_write(BLOCK_DATA + offset + 1, (uint8_t)word);
}

static inline void gauge_store(uint8_t subclass, uint8_t offset, uint16_t word)
{
    uint8_t checksum = gauge_prepare(subclass, offset, word);
    gauge_edit(offset, word);
    gauge_write(BLOCK_CHECKSUM, checksum);
}
