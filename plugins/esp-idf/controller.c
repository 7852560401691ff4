/* The I2C controller, below both drivers. */
#include "plugins/esp-idf/idf.h"

enum {
    APB_MHZ = 80,
    CRYSTAL_MHZ = 40,
    HIGHEST_EXPONENT = 31,
    /* Estimates of the driver's own work, as for Arduino's Wire on an ESP32. */
    START_NS = 25000,
    STOP_NS = 15000,
};

void controller_claim(const char *header)
{
    static const char *first;
    first = first ? first : header;
    if (strcmp(first, header) != 0)
        host_fail("it uses both %s and %s, with which ESP-IDF aborts at start-up", first, header);
}

uint64_t controller_timeout_ns(uint32_t value)
{
    /* A value that small shows that the chip is one that takes an exponent. */
    bool is_exponent = idf_config.names_no_chip && value <= HIGHEST_EXPONENT;
    return idf_config.most_timeout && !is_exponent ? value * (uint64_t)NS_PER_US / APB_MHZ
                                                   : ((uint64_t)NS_PER_US << value) / CRYSTAL_MHZ;
}

uint32_t controller_timeout_value(uint64_t ns)
{
    uint64_t cycles = ns * APB_MHZ / NS_PER_US;
    if (idf_config.most_timeout)
        return cycles < idf_config.most_timeout ? (uint32_t)cycles : idf_config.most_timeout;
    uint32_t exponent = 0;
    while (exponent < HIGHEST_EXPONENT && controller_timeout_ns(exponent) <= ns)
        exponent++;
    return exponent;
}

enum host_status controller_transfer(const struct i2c_timing *timing,
                                     const struct host_i2c_message *messages, size_t count,
                                     unsigned left_out)
{
    enum { HIGHEST_HZ = 5000000 };
    if (!board_is_running())
        return HOST_TIMEOUT;
    rtos_sleep_ns(START_NS);
    uint64_t now_ns = board_now_ns();
    if (now_ns >= timing->deadline_ns)
        return HOST_TIMEOUT;
    uint64_t left_ns = timing->deadline_ns - now_ns;
    host_i2c_set_gap(0);
    host_i2c_set_speed(timing->clock_hz < HIGHEST_HZ ? timing->clock_hz : HIGHEST_HZ);
    host_i2c_set_stretch_limit(timing->stretch_ns < left_ns ? timing->stretch_ns : left_ns);
    enum host_status status = host_i2c_transfer_part(messages, count, left_out);
    if (status == HOST_BUS_ERROR || board_now_ns() > timing->deadline_ns)
        status = HOST_TIMEOUT;
    rtos_sleep_ns(STOP_NS);
    return status;
}
