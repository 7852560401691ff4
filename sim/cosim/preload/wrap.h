/* Stands in for functions of the C library. */
#pragma once

#include <dlfcn.h>
#include <errno.h>
#include <stddef.h>

/* Begins a definition. Its C name differs, so that the library's headers cannot rename it. */
#define WRAP(type, name, ...)                                                                      \
    __attribute__((visibility("default"))) type wrap_##name(__VA_ARGS__) __asm__(#name);           \
    type wrap_##name(__VA_ARGS__)

/* The function that the program would have called. */
#define REAL(name) NEXT_FUNCTION(name, #name)
/* The same, inside the stand-in for one that the headers may not declare. */
#define WRAPPED(name) NEXT_FUNCTION(wrap_##name, #name)

#define NEXT_FUNCTION(like, symbol)                                                                \
    __extension__({                                                                                \
        static void *_Atomic found;                                                                \
        if (!found)                                                                                \
            found = dlsym(RTLD_NEXT, symbol);                                                      \
        (__typeof__(&(like)))found;                                                                \
    })

static inline int fail_with(int error)
{
    errno = error;
    return -1;
}

/* From an errno value, or 0, to the convention of system calls. */
static inline int status_of(int error)
{
    return error ? fail_with(error) : 0;
}
