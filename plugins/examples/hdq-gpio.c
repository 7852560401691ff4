/* HDQ bit-banged on one open-drain GPIO. Argument: that pin's name (default HDQ). */
#include "junior_monitor.h"

/* Each time sits well inside the window of every HDQ gauge. */
enum {
    BREAK_US = 220,
    RECOVERY_US = 60,
    BIT_US = 220,
    ONE_US = 35,
    ZERO_US = 120,
    SAMPLE_US = 65, /* the gauge's one ends by 50 us, and its zero lasts at least 80 us */
    REPLY_LIMIT_US = 1000
};

static int hdq_pin;

static void pulse(unsigned low_us, unsigned high_us)
{
    host_pin_drive(hdq_pin, HOST_LOW);
    host_delay_us(low_us);
    host_pin_drive(hdq_pin, HOST_FLOAT);
    host_delay_us(high_us);
}

static bool await_level(bool high)
{
    uint64_t deadline_ns = host_clock_ns() + REPLY_LIMIT_US * UINT64_C(1000);
    while (host_pin_read(hdq_pin) != high)
        if (host_clock_ns() > deadline_ns)
            return false;
    return true;
}

static bool receive(uint8_t *byte)
{
    *byte = 0;
    for (unsigned bit = 0; bit < 8; bit++) {
        if (!await_level(true) || !await_level(false))
            return false;
        host_delay_us(SAMPLE_US);
        *byte |= (uint8_t)(host_pin_read(hdq_pin) << bit);
    }
    host_delay_us(BIT_US);
    return true;
}

static bool read_byte(uint8_t address, uint8_t *byte)
{
    /* An interrupt would stretch a pulse, or hide one. */
    host_interrupts(false);
    pulse(BREAK_US, RECOVERY_US);
    for (unsigned bit = 0; bit < 7; bit++) {
        unsigned low_us = address >> bit & 1 ? ONE_US : ZERO_US;
        pulse(low_us, BIT_US - low_us);
    }
    /* A zero asks to read. The reply may begin before this bit's time is up, so listen at once. */
    pulse(ZERO_US, 0);
    bool answered = receive(byte);
    host_interrupts(true);
    return answered;
}

int bqsim_host_main(int argc, char **argv)
{
    const char *name = argc > 1 ? argv[1] : "HDQ";
    hdq_pin = host_pin(name);
    if (hdq_pin == HOST_NO_PIN)
        host_fail("nothing is wired to pin %s", name);
    junior_monitor(read_byte);
}
