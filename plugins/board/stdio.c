/* Firmware sends printf to a serial port. The linker's --wrap sends it to the host's log. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "plugins/board/board.h"

uint32_t board_stdio_baud, board_stdio_buffered;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): the linker chooses the names. */
int __wrap_vprintf(const char *format, va_list arguments)
{
    char *text;
    int length = vasprintf(&text, format, arguments);
    if (length < 0)
        return length;
    if (board_stdio_baud)
        board_console_write(text, (size_t)length, board_stdio_baud, board_stdio_buffered);
    else if (board_is_running())
        host_print(text, (size_t)length);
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
    return __wrap_printf("%s\n", text);
}

int __wrap_putchar(int character)
{
    return __wrap_printf("%c", character) < 0 ? EOF : character;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */
