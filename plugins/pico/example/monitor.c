/* Reads a bq27500's voltage and current every five seconds. */
#include <stdio.h>

#include "hardware/i2c.h"
#include "hardware/watchdog.h"
#include "pico/stdlib.h"

enum { GAUGE = 0x55, VOLTAGE = 0x08, AVERAGE_CURRENT = 0x14, TIMEOUT_US = 200000 };

static volatile bool is_due;

static bool on_timer(repeating_timer_t *timer)
{
    (void)timer;
    is_due = true;
    return true;
}

static bool read_word(uint8_t command, int *value)
{
    uint8_t reply[2];
    sleep_us(100); /* the gauge's bus-free time */
    if (i2c_write_timeout_us(i2c_default, GAUGE, &command, 1, true, TIMEOUT_US) != 1 ||
        i2c_read_timeout_us(i2c_default, GAUGE, reply, 2, false, TIMEOUT_US) != 2)
        return false;
    *value = (int16_t)(reply[0] | reply[1] << 8);
    return true;
}

int main(void)
{
    static repeating_timer_t timer;
    stdio_init_all();
    i2c_init(i2c_default, 100 * KHZ);
    gpio_set_function(PICO_DEFAULT_I2C_SDA_PIN, GPIO_FUNC_I2C);
    gpio_set_function(PICO_DEFAULT_I2C_SCL_PIN, GPIO_FUNC_I2C);
    add_repeating_timer_ms(-5000, on_timer, NULL, &timer);
    for (;;) {
        int voltage, current;
        while (!is_due)
            __wfi();
        is_due = false;
        watchdog_update();
        if (read_word(VOLTAGE, &voltage) && read_word(AVERAGE_CURRENT, &current))
            printf("%d mV, %d mA\n", voltage, current);
    }
}
