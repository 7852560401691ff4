/* The list of what the program used that does nothing here. */
#include <stdio.h>
#include <string.h>

#include "plugins/board/board.h"

enum { MOST_NAMES = 1024, LINE_BYTES = 160 };

BOARD_RETAINED static const char *names[MOST_NAMES];
BOARD_RETAINED static size_t count, listed;

void board_ignore(const char *name)
{
    for (size_t i = 0; i < count; i++)
        if (names[i] == name || strcmp(names[i], name) == 0)
            return;
    if (count < MOST_NAMES)
        names[count++] = name;
}

void board_list_ignored(void)
{
    while (listed < count && board_is_running()) {
        char line[LINE_BYTES];
        size_t length = 0;
        do
            length += (size_t)snprintf(line + length, sizeof line - length, "%s%s",
                                       length ? ", " : "", names[listed++]);
        while (listed < count && length + strlen(", ") + strlen(names[listed]) < sizeof line);
        host_remark("bqsim: not simulated, so ignored: %s", line);
    }
}
