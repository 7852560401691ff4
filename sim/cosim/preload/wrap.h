/* Stands in for functions of the C library. */
#pragma once

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stddef.h>

/* Unlike the handlers of pthread_cleanup_push, these also run when a longjmp leaves their frame. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
void _pthread_cleanup_push(struct _pthread_cleanup_buffer *buffer, void (*handler)(void *),
                           void *argument);
void _pthread_cleanup_pop(struct _pthread_cleanup_buffer *buffer, int run);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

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

/* For functions of condition variables, of which dlsym can find an obsolete version. */
#define REAL_CONDITION(name)                                                                       \
    __extension__({                                                                                \
        static void *_Atomic current;                                                              \
        if (!current)                                                                              \
            current = dlvsym(RTLD_NEXT, #name, "GLIBC_2.3.2");                                     \
        if (!current)                                                                              \
            current = dlsym(RTLD_NEXT, #name);                                                     \
        (__typeof__(&(name)))current;                                                              \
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
