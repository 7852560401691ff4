/* What the parts of the adapter share. */
#pragma once

#define IDF_ADAPTER
#define LOG_LOCAL_LEVEL ESP_LOG_VERBOSE

#include "idf_core.h"
#include "plugins/board/freertos/kernel.h"

/* project/settings.c, which is compiled with each project. */
extern const struct idf_config idf_config;

/* gpio.c */
struct board_pin *idf_pin(gpio_num_t number);
void idf_release_pins(void);

/* controller.c: the I2C controller, below both drivers. */
struct i2c_timing {
    uint32_t clock_hz;
    uint64_t stretch_ns; /* how long SCL may stay low */
    uint64_t deadline_ns;
};

/* ESP-IDF does not start with both drivers. */
void controller_claim(const char *header);
/* The time for a value of the time-out register, and the value for at least that time. */
uint64_t controller_timeout_ns(uint32_t value);
uint32_t controller_timeout_value(uint64_t ns);
/* Other tasks run while it waits. Whatever is neither HOST_OK nor a NACK is HOST_TIMEOUT. */
enum host_status controller_transfer(const struct i2c_timing *timing,
                                     const struct host_i2c_message *messages, size_t count,
                                     unsigned left_out);
