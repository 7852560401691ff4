/* Compiled with each project, to pass its sdkconfig.h on to the adapter. */
#include "idf_core.h"

#define UP_TO(last) (BIT64((last) + 1) - 1)
#define PINS(first, last) (UP_TO(last) & ~UP_TO((first)-1))

const struct rtos_config rtos_config = {CONFIG_FREERTOS_HZ, configMAX_PRIORITIES,
                                        portNUM_PROCESSORS, CONFIG_FREERTOS_TIMER_TASK_PRIORITY,
                                        "main"};

const struct idf_config idf_config = {
    .log_level = CONFIG_LOG_DEFAULT_LEVEL,
    .console_baud = CONFIG_ESP_CONSOLE_UART_BAUDRATE,
    .cpu_mhz = CONFIG_ESP_DEFAULT_CPU_FREQ_MHZ,
#if CONFIG_BQSIM_ANY_PINS
    .names_no_chip = true,
    .i2c_ports = 2,
    .pins = UP_TO(54),
    .most_timeout = 0xFFFFF,
#elif CONFIG_IDF_TARGET_ESP32
    .i2c_ports = 2,
    .pins = UP_TO(39) & ~BIT64(24) & ~PINS(28, 31),
    .input_only_pins = PINS(34, 39),
    .most_timeout = 0xFFFFF,
#elif CONFIG_IDF_TARGET_ESP32S2
    .i2c_ports = 2,
    .pins = UP_TO(46) & ~PINS(22, 25),
    .input_only_pins = BIT64(46),
    .most_timeout = 0xFFFFFF,
#elif CONFIG_IDF_TARGET_ESP32S3
    .i2c_ports = 2,
    .pins = UP_TO(48) & ~PINS(22, 25),
#elif CONFIG_IDF_TARGET_ESP32C2 || CONFIG_IDF_TARGET_ESP32C3
    .i2c_ports = 1,
    .pins = UP_TO(21),
#else
    .i2c_ports = 2,
    .pins = UP_TO(54),
#endif
};
