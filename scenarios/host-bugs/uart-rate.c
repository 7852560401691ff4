/* Reads a bq27000's RSOC through a UART: each character makes, or hears, one HDQ bit. */
#include "gauge.h"

enum { RSOC = 0x0B, BREAK_BAUD = 19200, STOP_BITS = 2, PATIENCE_NS = 1000000 };
/* The line is low for the start bit and the low zeros: 2 bit times for a 1, and 7 for a 0. */
enum { ONE = 0xFE, ZERO = 0xC0, LEAST_ONE = 0xF8 };

static uint8_t hear(void)
{
    uint8_t character;
    if (host_uart_read(&character, PATIENCE_NS) != HOST_OK)
        host_fail("the gauge did not answer");
    return character;
}

static void send(uint8_t character)
{
    host_uart_write(&character, 1);
    host_uart_flush();
    hear(); /* its own echo */
}

int bqsim_host_main(int argc, char **argv)
{
    uint32_t baud = wants_bug(argc, argv) ? 115200 : 57600;
    host_delay_ms(JUNIOR_START_UP_MS);
    host_uart_open(BREAK_BAUD, STOP_BITS);
    send(0x00);
    host_uart_open(baud, STOP_BITS);
    for (int bit = 0; bit < 8; bit++)
        send(RSOC >> bit & 1 ? ONE : ZERO);
    int percent = 0;
    for (int bit = 0; bit < 8; bit++)
        percent |= (hear() >= LEAST_ONE) << bit;
    host_log("RSOC is %d %%", percent);
    return 0;
}
