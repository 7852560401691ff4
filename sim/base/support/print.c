#include "sim/base/support/print.h"

#include <errno.h>
#include <string.h>

#include "sim/base/support/buffer.h"
#include "sim/base/support/utf8.h"

struct printable_text print_format_list(const char *format, va_list arguments)
{
    struct printable_text result;
    struct buffer text = BUFFER_OVER(result.text);
    buffer_add_list(&text, format, arguments);
    make_printable(result.text);
    return result;
}

void print_line(FILE *stream, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stream, "%s\n", print_format_list(format, arguments).text);
    va_end(arguments);
}

void print_json_text(FILE *stream, const char *json)
{
    enum { DEL = 0x7F };
    const char *unwritten = json;
    while (*json) {
        uint32_t code;
        size_t length = (unsigned char)*json < DEL ? 0 : utf8_decode(json, &code);
        if (length && !utf8_is_printable(code)) {
            fprintf(stream, "%.*s\\u%04X", (int)(json - unwritten), unwritten, code);
            unwritten = json + length;
        }
        json += length ? length : 1;
    }
    fputs(unwritten, stream);
}

bool print_flush(FILE *stream, const char *name, struct error *error)
{
    if (fflush(stream) != 0)
        return fail(error, "%s: cannot write: %s", name, strerror(errno));
    return !ferror(stream) || fail(error, "%s: cannot write all of it; is the disk full?", name);
}
