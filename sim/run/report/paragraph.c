#include "sim/run/report/paragraph.h"

#include <string.h>

#include "models/core/nanoseconds.h"
#include "sim/base/support/print.h"

enum { LINE_WIDTH = 100, LABEL_WIDTH = 13 };

static void add_item(struct paragraph *paragraph, const char *text)
{
    size_t length = strlen(text);
    if (paragraph->column && paragraph->column + length + 3 <= LINE_WIDTH) {
        fprintf(paragraph->stream, ", %s", text);
        paragraph->column += length + 2;
        return;
    }
    fprintf(paragraph->stream, "%s  %-*s %s", paragraph->column ? ",\n" : "", LABEL_WIDTH,
            paragraph->column ? "" : paragraph->label, text);
    paragraph->column = LABEL_WIDTH + 3 + length;
}

void paragraph_add(struct paragraph *paragraph, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_item(paragraph, print_format_list(format, arguments).text);
    va_end(arguments);
}

void paragraph_end(struct paragraph *paragraph)
{
    if (paragraph->column)
        fputc('\n', paragraph->stream);
    paragraph->column = 0;
}

void paragraph_line(FILE *stream, const char *label, const char *format, ...)
{
    struct paragraph line = {stream, label, 0};
    va_list arguments;
    va_start(arguments, format);
    add_item(&line, print_format_list(format, arguments).text);
    va_end(arguments);
    paragraph_end(&line);
}

/* The longest start of the text that fits, if it has a space to break at. A unit stays with its
 * number. */
static size_t line_length(const char *text)
{
    const size_t room = LINE_WIDTH - LABEL_WIDTH - 3;
    if (strlen(text) <= room)
        return strlen(text);
    for (size_t at = room; at > 0; at--)
        if (text[at] == ' ' && (text[at - 1] < '0' || text[at - 1] > '9'))
            return at;
    return strcspn(text, " ");
}

void paragraph_prose(FILE *stream, const char *label, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    struct printable_text prose = print_format_list(format, arguments);
    va_end(arguments);
    for (const char *rest = prose.text; *rest; label = "") {
        size_t length = line_length(rest);
        fprintf(stream, "  %-*s %.*s\n", LABEL_WIDTH, label, (int)length, rest);
        rest += length + strspn(rest + length, " ");
    }
}

struct units_text paragraph_clock(int64_t ns)
{
    struct units_text clock;
    struct buffer text = BUFFER_OVER(clock.text);
    int days = (int)(ns / NS_PER_DAY), seconds = (int)(ns % NS_PER_DAY / NS_PER_S);
    if (days)
        buffer_add(&text, "%d d ", days);
    buffer_add(&text, "%0*d:%02d:%02d", days ? 2 : 1, seconds / 3600, seconds / 60 % 60,
               seconds % 60);
    return clock;
}
