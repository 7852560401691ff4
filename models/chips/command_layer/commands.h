/* The addresses and codes that the parts' tables and protocols share, and the boot loader's. */
#pragma once

#include <stddef.h>
#include <stdint.h>

extern const struct protocol bq27500_protocol, bq27425_protocol, bq27441_protocol, bq27542_protocol,
    bq27546_protocol;

enum it_address {
    IT_CONTROL = 0x00,
    IT_CLASS = 0x3E,
    IT_BLOCK = 0x3F,
    IT_BLOCK_DATA = 0x40,
    IT_BLOCK_CHECKSUM = 0x60,
    IT_BLOCK_CONTROL = 0x61
};

enum { IT_BLOCK_SIZE = 32 };

enum it_code {
    IT_CONTROL_STATUS = 0x0000,
    IT_DEVICE_TYPE = 0x0001,
    IT_FW_VERSION = 0x0002,
    IT_SET_CFGUPDATE = 0x0013, /* these two only on parts with CONFIG UPDATE */
    IT_SOFT_RESET = 0x0042,
    IT_SEALED = 0x0020,
    IT_RESET = 0x0041,
    IT_ROM_MODE = 0x0F00
};

/* Bits of CONTROL_STATUS. */
enum {
    IT_STATUS_BCA = 1 << 10,
    IT_STATUS_CCA = 1 << 11,
    IT_STATUS_SS = 1 << 13,
    IT_STATUS_FAS = 1 << 14
};

/* The unseal key, then the full-access key if the part has one. Each is sent low word first. */
enum { IT_KEY_SUBCLASS = 112, IT_KEY_SIZE = 4 };
#define IT_FACTORY_UNSEAL_KEY 0x36720414U
#define IT_FACTORY_FULL_ACCESS_KEY 0xFFFFFFFFU
#define ROM_GAUGE_UNSEAL_KEY 0x80008000U

/* The boot loader, at its own I2C address. */
enum rom_register {
    ROM_COMMAND,
    ROM_ROW,
    ROM_ROW_HIGH,
    ROM_COLUMN,
    ROM_DATA,
    ROM_SUM = 0x64,
    ROM_SUM_HIGH,
    ROM_STATUS
};
enum rom_command {
    ROM_READ_PROGRAM = 0x00,
    ROM_WRITE_WORD = 0x01,
    ROM_WRITE_PROGRAM = 0x02,
    ROM_ERASE_PROGRAM = 0x03,
    ROM_ERASE_WHOLE_PROGRAM = 0x04,
    ROM_SUM_PROGRAM = 0x05,
    ROM_READ_DATA = 0x07,
    ROM_SUM_DATA = 0x08,
    ROM_WRITE_DATA = 0x0A,
    ROM_ERASE_DATA = 0x0C,
    ROM_LEAVE = 0x0F,
    ROM_SELECT_BUS = 0x16,
    ROM_PREPARE_EEPROM = 0x1F
};

static inline unsigned byte_sum(const uint8_t *bytes, size_t count)
{
    unsigned sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += bytes[i];
    return sum;
}

static inline uint8_t block_checksum(const uint8_t *bytes, size_t count)
{
    return (uint8_t)~byte_sum(bytes, count);
}
