#include "sim/run/session/advice.h"

#include <string.h>

#include "sim/base/support/buffer.h"

/* The index of the first with that name, or the count. */
static size_t find(const struct advice_list *list, const char *name)
{
    size_t i = 0;
    while (i < list->count && strcmp(list->items[i].name, name) != 0)
        i++;
    return i;
}

void advice_add(struct advice_list *list, const char *name, const char *format, va_list arguments)
{
    struct advice advice = {.name = name};
    struct buffer text = BUFFER_OVER(advice.message);
    buffer_add_list(&text, format, arguments);
    make_printable(advice.message);
    size_t last_repeat = 0;
    for (size_t i = 0; i < list->count; i++) {
        const struct advice *known = &list->items[i];
        if (strcmp(known->name, name) == 0 && strcmp(known->message, advice.message) == 0)
            return;
        if (find(list, known->name) < i)
            last_repeat = i;
    }
    if (list->count < MOST_ADVICE)
        list->items[list->count++] = advice;
    else if (last_repeat && find(list, name) == list->count)
        list->items[last_repeat] = advice;
}
