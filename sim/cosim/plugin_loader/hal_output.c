/* What a plugin has to say. */
#include <stdarg.h>

#include "sim/base/support/buffer.h"
#include "sim/cosim/plugin_loader/hal.h"
#include "sim/cosim/plugin_loader/supervisor.h"

void host_print(const char *text, size_t length)
{
    guard_enter();
    actions_add_text(hal.log, hal.bench->now_ns, ACTION_PRINT, text, length);
    console_print(&hal.console, text, length);
    guard_leave();
}

void host_log(const char *format, ...)
{
    char text[4 * CONSOLE_LINE_BYTES];
    struct buffer line = BUFFER_OVER(text);
    va_list arguments;
    va_start(arguments, format);
    buffer_add_list(&line, format, arguments);
    va_end(arguments);
    host_print(text, line.length);
    if (!line.length || text[line.length - 1] != '\n')
        host_print("\n", 1);
}

void host_remark(const char *format, ...)
{
    char text[CONSOLE_LINE_BYTES];
    struct buffer line = BUFFER_OVER(text);
    va_list arguments;
    va_start(arguments, format);
    buffer_add_list(&line, format, arguments);
    va_end(arguments);
    guard_enter();
    actions_add_text(hal.log, hal.bench->now_ns, ACTION_REMARK, text, line.length);
    console_remark(&hal.console, text);
    guard_leave();
}

void host_fail(const char *format, ...)
{
    char text[CONSOLE_LINE_BYTES];
    struct buffer reason = BUFFER_OVER(text);
    va_list arguments;
    va_start(arguments, format);
    buffer_add(&reason, "the host failed: ");
    buffer_add_list(&reason, format, arguments);
    va_end(arguments);
    guard_enter();
    supervisor_note_failure(text);
    console_flush(&hal.console);
    session_stop(hal.session, text);
    guard_finish();
}
