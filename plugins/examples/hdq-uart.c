/*
 * HDQ through a UART whose TX and RX share the wire. One character is one HDQ bit: at 57600 baud
 * with two stop bits it lasts 191 us, and its start bit and leading zeros make the low pulse.
 */
#include "junior_monitor.h"

enum {
    BIT_BAUD = 57600,
    BREAK_BAUD = 38400, /* a zero character is then low for 234 us, and high for 52 us */
    STOP_BITS = 2,
    ONE = 0xFE,       /* low for 35 us */
    ZERO = 0xC0,      /* low for 122 us */
    LEAST_ONE = 0xF8, /* low for less than 78 us */
    REPLY_LIMIT_NS = 2000000,
    TURNAROUND_US = 100
};

/* An echo that differs means that something else is holding the line. */
static bool send_characters(const uint8_t *characters, size_t count)
{
    host_uart_write(characters, count);
    for (size_t i = 0; i < count; i++) {
        uint8_t echo;
        if (host_uart_read(&echo, REPLY_LIMIT_NS) != HOST_OK || echo != characters[i])
            return false;
    }
    return true;
}

static bool send_break(void)
{
    uint8_t stale, zeros = 0;
    host_uart_open(BREAK_BAUD, STOP_BITS);
    while (host_uart_available())
        host_uart_read(&stale, 0);
    bool echoed = send_characters(&zeros, 1);
    host_uart_flush();
    host_uart_open(BIT_BAUD, STOP_BITS);
    return echoed;
}

static bool read_byte(uint8_t address, uint8_t *byte)
{
    uint8_t command[8];
    for (unsigned bit = 0; bit < 8; bit++)
        command[bit] = address >> bit & 1 ? ONE : ZERO;
    if (!send_break() || !send_characters(command, sizeof command))
        return false;
    *byte = 0;
    for (unsigned bit = 0; bit < 8; bit++) {
        uint8_t character;
        if (host_uart_read(&character, REPLY_LIMIT_NS) != HOST_OK)
            return false;
        *byte |= (uint8_t)((character >= LEAST_ONE) << bit);
    }
    host_delay_us(TURNAROUND_US);
    return true;
}

int bqsim_host_main(int argc, char **argv)
{
    (void)argc;
    (void)argv;
    junior_monitor(read_byte);
}
