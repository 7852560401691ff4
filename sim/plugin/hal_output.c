/* What a plugin has to say. */
#include <stdarg.h>

#include "sim/plugin/hal.h"
#include "sim/support/buffer.h"

enum { LINE_BYTES = 1024, TAB_WIDTH = 8 };

/* A longer line is broken. */
static struct {
    char text[LINE_BYTES + 1];
    size_t length;
} unfinished;

void hal_say(const char *line)
{
    guest_note(hal.session, line);
    hal.hooks.show(hal.hooks.context, hal.bench->now_ns, line);
}

static void hear_line(void)
{
    unfinished.text[unfinished.length] = '\0';
    guest_output(hal.session, unfinished.text);
}

static void end_line(void)
{
    hear_line();
    unfinished.length = 0;
    make_printable(unfinished.text);
    hal_say(unfinished.text);
}

void hal_flush_output(void)
{
    if (unfinished.length)
        end_line();
}

static void add_letter(char letter)
{
    if (unfinished.length == LINE_BYTES)
        end_line();
    unfinished.text[unfinished.length++] = letter;
}

void host_print(const char *text, size_t length)
{
    guard_enter();
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\n') {
            end_line();
        } else if (text[i] == '\t') {
            do
                add_letter(' ');
            while (unfinished.length % TAB_WIDTH);
        } else if (text[i] != '\r' && text[i] != '\0') {
            add_letter(text[i]);
        }
    }
    hear_line();
    guard_leave();
}

void host_log(const char *format, ...)
{
    char text[4 * LINE_BYTES];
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
    char text[LINE_BYTES];
    struct buffer line = BUFFER_OVER(text);
    va_list arguments;
    va_start(arguments, format);
    buffer_add_list(&line, format, arguments);
    va_end(arguments);
    guard_enter();
    hal_flush_output();
    make_printable(text);
    hal_say(text);
    guard_leave();
}

void host_fail(const char *format, ...)
{
    char text[LINE_BYTES];
    struct buffer reason = BUFFER_OVER(text);
    va_list arguments;
    va_start(arguments, format);
    buffer_add(&reason, "the host failed: ");
    buffer_add_list(&reason, format, arguments);
    va_end(arguments);
    guard_enter();
    hal_flush_output();
    session_stop(hal.session, text);
    guard_finish();
}
