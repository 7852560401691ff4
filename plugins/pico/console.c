/* stdio and the UARTs, which all write to the host's log. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "plugins/pico/chip.h"
#include "plugins/pico/include/pico_stdlib.h"

enum { UART_FIFO_BYTES = 32 };

stdio_driver_t stdio_uart, stdio_usb;
uart_inst_t pico_uarts[2];

static uint stdio_baud;
static struct {
    char **lines;
    int count;
    size_t column;
} input;

void pico_set_input(char **lines, int count)
{
    input.lines = lines;
    input.count = count;
}

bool pico_stdio_init(bool uart, bool usb, uint baud)
{
    stdio_uart.enabled |= uart;
    stdio_usb.enabled |= usb;
    if (uart)
        stdio_baud = uart_init(uart_default, baud);
    return uart || usb;
}

bool stdio_usb_connected(void)
{
    return stdio_usb.enabled;
}

void stdio_set_driver_enabled(stdio_driver_t *driver, bool enabled)
{
    driver->enabled = enabled;
}

static void write_out(const char *text, size_t length)
{
    if (stdio_uart.enabled || stdio_usb.enabled)
        board_console_write(text, length, stdio_uart.enabled ? stdio_baud : 0, UART_FIFO_BYTES);
    else
        board_ignore("output before stdio_init_all");
}

void stdio_flush(void)
{
    board_console_write("", 0, stdio_uart.enabled ? stdio_baud : 0, 0);
}

int putchar_raw(int character)
{
    write_out(&(char){(char)character}, 1);
    return character;
}

int puts_raw(const char *text)
{
    write_out(text, strlen(text));
    write_out("\n", 1);
    return (int)strlen(text);
}

static int read_until(absolute_time_t until)
{
    if (input.count == 0 || !(stdio_uart.enabled || stdio_usb.enabled)) {
        busy_wait_until(until);
        return PICO_ERROR_TIMEOUT;
    }
    unsigned char character = (unsigned char)input.lines[0][input.column++];
    if (character)
        return character;
    input.lines++;
    input.count--;
    input.column = 0;
    return '\n';
}

int getchar_timeout_us(uint32_t us)
{
    return read_until(make_timeout_time_us(us));
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): the linker chooses the names. */
int __wrap_getchar(void)
{
    return read_until(at_the_end_of_time);
}

int __wrap_vprintf(const char *format, va_list arguments)
{
    char *text;
    int length = vasprintf(&text, format, arguments);
    if (length < 0)
        return length;
    write_out(text, (size_t)length);
    free(text);
    return length;
}

int __wrap_printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = __wrap_vprintf(format, arguments);
    va_end(arguments);
    return length;
}

int __wrap_puts(const char *text)
{
    return puts_raw(text);
}

int __wrap_putchar(int character)
{
    return putchar_raw(character);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */

uint uart_init(uart_inst_t *uart, uint baud)
{
    uart->baud = baud;
    return baud;
}

void uart_write_blocking(uart_inst_t *uart, const uint8_t *bytes, size_t count)
{
    if (uart->baud)
        board_console_write(bytes, count, uart->baud, UART_FIFO_BYTES);
    else
        board_ignore("output before uart_init");
}

void uart_putc(uart_inst_t *uart, char character)
{
    uart_write_blocking(uart, &(uint8_t){(uint8_t)character}, 1);
}

void uart_puts(uart_inst_t *uart, const char *text)
{
    uart_write_blocking(uart, (const uint8_t *)text, strlen(text));
}
