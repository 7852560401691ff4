/* pico/stdlib.h: stdio, and the UARTs as consoles. */
#pragma once

#include "pico_gpio.h"
#include "pico_time.h"

PICO_BEGIN_C

#ifndef LIB_PICO_STDIO_UART
#define LIB_PICO_STDIO_UART 1
#endif
#ifndef LIB_PICO_STDIO_USB
#define LIB_PICO_STDIO_USB 0
#endif

typedef struct stdio_driver {
    bool enabled;
} stdio_driver_t;
extern stdio_driver_t stdio_uart, stdio_usb;

typedef struct uart_inst {
    uint baud;
} uart_inst_t;
extern uart_inst_t pico_uarts[2];
#define uart0 (&pico_uarts[0])
#define uart1 (&pico_uarts[1])
#define uart_default uart0
typedef enum { UART_PARITY_NONE, UART_PARITY_EVEN, UART_PARITY_ODD } uart_parity_t;

bool pico_stdio_init(bool uart, bool usb, uint baud);
static inline bool stdio_init_all(void)
{
    return pico_stdio_init(LIB_PICO_STDIO_UART, LIB_PICO_STDIO_USB, PICO_DEFAULT_UART_BAUD_RATE);
}
#define stdio_usb_init() pico_stdio_init(false, true, 0)
#define stdio_uart_init_full(uart, baud, tx, rx) ((void)pico_stdio_init(true, false, baud))
#define stdio_uart_init() stdio_uart_init_full(uart0, PICO_DEFAULT_UART_BAUD_RATE, 0, 1)
#define stdout_uart_init() stdio_uart_init()
#define setup_default_uart() stdio_uart_init()
#define stdio_set_translate_crlf(driver, enabled) ((void)(driver))
#define tud_cdc_connected() stdio_usb_connected()
bool stdio_usb_connected(void);
void stdio_set_driver_enabled(stdio_driver_t *driver, bool enabled);
void stdio_flush(void);
int getchar_timeout_us(uint32_t us);
int putchar_raw(int character);
int puts_raw(const char *text);
#define stdio_getchar_timeout_us getchar_timeout_us
#define stdio_putchar_raw putchar_raw
#define stdio_puts_raw puts_raw
#define stdio_getchar getchar
#define stdio_putchar putchar
#define stdio_puts puts
#define stdio_printf printf

uint uart_init(uart_inst_t *uart, uint baud);
#define uart_set_baudrate uart_init
#define uart_is_writable(uart) true
void uart_write_blocking(uart_inst_t *uart, const uint8_t *bytes, size_t count);
void uart_putc(uart_inst_t *uart, char character);
#define uart_putc_raw uart_putc
void uart_puts(uart_inst_t *uart, const char *text);

PICO_END_C
