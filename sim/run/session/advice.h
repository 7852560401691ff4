/* What a run has to say about its set-up or its host. Advice never fails a run. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

enum { MOST_ADVICE = 64, ADVICE_SIZE = 600 };

struct advice {
    const char *name; /* a literal: "host.no-traffic" */
    char message[ADVICE_SIZE];
};

struct advice_list {
    size_t count;
    struct advice items[MOST_ADVICE];
};

/* Leaves out a repeat of the same words. In a full list, a new name displaces a repeated one. */
void advice_add(struct advice_list *list, const char *name, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));
