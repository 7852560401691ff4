#include "sim/base/support/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "sim/base/support/buffer.h"

static void describe(struct error *error, struct location where, const char *format,
                     va_list arguments)
{
    /* An argument may be the previous text of the same error. */
    struct error result;
    struct buffer text = BUFFER_OVER(result.text);
    if (where.file) {
        buffer_add(&text, "%s:", where.file);
        if (where.line)
            buffer_add(&text, "%u:", where.line);
        if (where.line && where.column)
            buffer_add(&text, "%u:", where.column);
        buffer_add(&text, " ");
    }
    buffer_add_list(&text, format, arguments);
    make_printable(result.text);
    *error = result;
}

bool fail(struct error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    describe(error, (struct location){0}, format, arguments);
    va_end(arguments);
    return false;
}

bool fail_at(struct error *error, struct location where, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    describe(error, where, format, arguments);
    va_end(arguments);
    return false;
}
