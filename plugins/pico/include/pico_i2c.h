/* hardware/i2c.h. Its registers are left out, so code that needs them does not compile. */
#pragma once

#include "pico_time.h"

PICO_BEGIN_C

typedef struct i2c_inst {
    bool restart_on_next;
    uint hz; /* 0 until i2c_init */
} i2c_inst_t;

extern i2c_inst_t i2c0_inst, i2c1_inst;
#define i2c0 (&i2c0_inst)
#define i2c1 (&i2c1_inst)
#define i2c_get_instance(number) ((number) ? i2c1 : i2c0)
#define i2c_default i2c_get_instance(PICO_DEFAULT_I2C)
#define PICO_DEFAULT_I2C_INSTANCE() i2c_default
#define i2c_get_index(i2c) ((uint)((i2c) == i2c1))
#define i2c_hw_index(i2c) i2c_get_index(i2c)
#define I2C_NUM(i2c) i2c_get_index(i2c)
/* The calls block, so both FIFOs are empty between them. */
#define i2c_get_write_available(i2c) ((size_t)16)
#define i2c_get_read_available(i2c) ((size_t)0)

uint i2c_init(i2c_inst_t *i2c, uint hz);
void i2c_deinit(i2c_inst_t *i2c);
uint i2c_set_baudrate(i2c_inst_t *i2c, uint hz);

int i2c_write_blocking(i2c_inst_t *i2c, uint8_t address, const uint8_t *bytes, size_t count,
                       bool nostop);
int i2c_write_blocking_until(i2c_inst_t *i2c, uint8_t address, const uint8_t *bytes, size_t count,
                             bool nostop, absolute_time_t until);
int i2c_write_timeout_us(i2c_inst_t *i2c, uint8_t address, const uint8_t *bytes, size_t count,
                         bool nostop, uint us);
int i2c_write_timeout_per_char_us(i2c_inst_t *i2c, uint8_t address, const uint8_t *bytes,
                                  size_t count, bool nostop, uint us);
int i2c_write_burst_blocking(i2c_inst_t *i2c, uint8_t address, const uint8_t *bytes, size_t count);

int i2c_read_blocking(i2c_inst_t *i2c, uint8_t address, uint8_t *bytes, size_t count, bool nostop);
int i2c_read_blocking_until(i2c_inst_t *i2c, uint8_t address, uint8_t *bytes, size_t count,
                            bool nostop, absolute_time_t until);
int i2c_read_timeout_us(i2c_inst_t *i2c, uint8_t address, uint8_t *bytes, size_t count, bool nostop,
                        uint us);
int i2c_read_timeout_per_char_us(i2c_inst_t *i2c, uint8_t address, uint8_t *bytes, size_t count,
                                 bool nostop, uint us);
int i2c_read_burst_blocking(i2c_inst_t *i2c, uint8_t address, uint8_t *bytes, size_t count);

PICO_END_C
