#include "sim/run/report/paragraph.h"

#include <string.h>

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
