/* The lines above a log's table. */
#include <stdio.h>
#include <string.h>

#include "sim/base/support/names.h"
#include "sim/base/text/text.h"
#include "sim/cells/logs/layout.h"

/* A spreadsheet that saves the file again adds quotes and empty fields. */
#define PADDING "\",;\t "

bool log_preamble_value(const struct log_source *source, const char *key,
                        char value[LOG_PREAMBLE_BYTES])
{
    struct error ignored;
    struct text_reader *reader = text_open_table(source->path, source->layout->sheet, &ignored);
    struct text_line line;
    bool found = false;
    while (reader && !found && text_next(reader, &line, &ignored) == TEXT_LINE &&
           line.number < source->layout->first_line) {
        char *given = line.text, *name = strsep(&given, "=");
        found = given && names_equal(text_trim(name + strspn(name, PADDING)), key);
        if (found) {
            given += strspn(given, PADDING);
            snprintf(value, LOG_PREAMBLE_BYTES, "%.*s", (int)strcspn(given, PADDING), given);
        }
    }
    text_close(reader);
    return found;
}
