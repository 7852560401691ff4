#include "sim/cosim/plugin_builder/arduino/messages.h"

#include <stdio.h>
#include <string.h>

/* FILE:LINE:COLUMN: [fatal ]error: TEXT. Quoted source lines start with a space. */
bool messages_next_error(const char **messages, struct compiler_error *error)
{
    static const char sign[] = " error: ";
    while (**messages) {
        const char *line = *messages;
        size_t length = strcspn(line, "\n");
        *messages += length + (line[length] == '\n');
        const char *found = memmem(line, length, sign, strlen(sign));
        if (!found || line[0] == ' ')
            continue;
        const char *end = line, *text = found + strlen(sign);
        while (end < found && !(end[0] == ':' && end[1] >= '0' && end[1] <= '9'))
            end++;
        snprintf(error->file, sizeof error->file, "%.*s", (int)(end - line), line);
        snprintf(error->text, sizeof error->text, "%.*s", (int)(line + length - text), text);
        return true;
    }
    return false;
}
