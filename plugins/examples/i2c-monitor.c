/*
 * An I2C driver for the Impedance Track gauges' standard commands: it identifies the part, then
 * reports the battery. Argument: the seconds between reports (default 60).
 */
#include <bqsim/host.h>
#include <stdlib.h>

enum { GAUGE_ADDRESS = 0x55, CONTROL = 0x00, DEVICE_TYPE = 0x0001 };
enum { STARTUP_MS = 3000, BUS_FREE_US = 66, RETRY_MS = 100, ATTEMPTS = 3 };

struct gauge {
    uint16_t device_type;
    uint8_t voltage, average_current, state_of_charge;
};

static const struct gauge gauges[] = {
    {0x0425, 0x04, 0x10, 0x1C},
    {0x0500, 0x08, 0x14, 0x2C},
    {0x0501, 0x08, 0x14, 0x2C},
    {0x0542, 0x08, 0x14, 0x2C},
};

static bool transfer(const uint8_t *out, size_t out_length, uint8_t *in, size_t in_length)
{
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        enum host_status status = host_i2c(GAUGE_ADDRESS, out, out_length, in, in_length);
        host_delay_us(BUS_FREE_US);
        if (status == HOST_OK)
            return true;
        host_delay_ms(RETRY_MS);
    }
    return false;
}

/* Both bytes come in one transaction, so they belong to the same measurement. */
static bool read_word(uint8_t command, uint16_t *word)
{
    uint8_t bytes[2];
    if (!transfer(&command, 1, bytes, sizeof bytes))
        return false;
    *word = (uint16_t)(bytes[0] | bytes[1] << 8);
    return true;
}

/* One byte at a time, which is also legal above 100 kHz. */
static bool control(uint16_t subcommand, uint16_t *result)
{
    const uint8_t low[] = {CONTROL, (uint8_t)subcommand};
    const uint8_t high[] = {CONTROL + 1, (uint8_t)(subcommand >> 8)};
    return transfer(low, sizeof low, NULL, 0) && transfer(high, sizeof high, NULL, 0) &&
           read_word(CONTROL, result);
}

static const struct gauge *identify(void)
{
    uint16_t type;
    if (!control(DEVICE_TYPE, &type))
        host_fail("no gauge answers at 0x%02X", GAUGE_ADDRESS);
    for (size_t i = 0; i < sizeof gauges / sizeof *gauges; i++)
        if (gauges[i].device_type == type)
            return &gauges[i];
    host_fail("device type 0x%04X is not one that this driver knows", type);
}

static void report(const struct gauge *gauge)
{
    uint16_t voltage_mv, current_ma, charge_pct;
    if (read_word(gauge->voltage, &voltage_mv) && read_word(gauge->average_current, &current_ma) &&
        read_word(gauge->state_of_charge, &charge_pct))
        host_log("%u mV, %d mA, %u %%", voltage_mv, (int16_t)current_ma, charge_pct);
    else
        host_log("no battery");
}

int bqsim_host_main(int argc, char **argv)
{
    long period_s = argc > 1 ? strtol(argv[1], NULL, 10) : 60;
    if (period_s < 1)
        host_fail("the argument is the seconds between reports, at least 1");
    host_delay_ms(STARTUP_MS);
    const struct gauge *gauge = identify();
    host_log("found a bq27%03X", gauge->device_type);
    for (;;) {
        report(gauge);
        host_delay_ms(1000 * (uint64_t)period_s);
    }
}
