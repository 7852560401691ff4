/*
 * The linker takes this file only for `bqsim plugin --sanitize`. It lets ASan and UBSan work from
 * inside a plugin, and makes their findings the run's verdict.
 */
#include <stdarg.h>
#include <string.h>

#include "plugins/board/board.h"

#define EXPORTED __attribute__((visibility("default")))

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*,bugprone-macro-parentheses): their names. */
int __sanitizer_get_ownership(const volatile void *memory);
int __asan_address_is_poisoned(const volatile void *address);

/* Signals stay with bqsim, which reports a crash itself. */
EXPORTED const char *__asan_default_options(void)
{
    return "verify_asan_link_order=0:detect_leaks=0:handle_segv=0:handle_sigbus=0:handle_sigfpe=0:"
           "use_sigaltstack=0:detect_stack_use_after_return=0:print_legend=0:abort_on_error=1";
}

EXPORTED const char *__ubsan_default_options(void)
{
    return "print_summary=1:report_error_type=1:abort_on_error=1";
}

/* "SUMMARY: AddressSanitizer: global-buffer-overflow sketch.ino:4 in setup" */
EXPORTED void __sanitizer_report_error_summary(const char *summary)
{
    /* The abort that follows is traced past the C library to the user's line. */
    if (strstr(summary, "__interceptor_"))
        return;
    const char *text = strstr(summary, ": ");
    text = text ? text + strlen(": ") : summary;
    int length = (int)strlen(text);
    if (length > 4 && strcmp(text + length - 4, " in ") == 0)
        length -= 4;
    host_fail("%.*s", length, text);
}

/* sim/cosim/plugin_builder/link.c has the same list. */
#define CHECKED(type, name, parameters, arguments)                                                 \
    type __interceptor_##name parameters;                                                          \
    type __wrap_##name parameters                                                                  \
    {                                                                                              \
        return __interceptor_##name arguments;                                                     \
    }

/* clang-format off */
CHECKED(void *, malloc, (size_t size), (size))
CHECKED(void *, calloc, (size_t count, size_t size), (count, size))
CHECKED(void *, memcpy, (void *to, const void *from, size_t size), (to, from, size))
CHECKED(void *, memmove, (void *to, const void *from, size_t size), (to, from, size))
CHECKED(void *, memset, (void *to, int value, size_t size), (to, value, size))
CHECKED(int, memcmp, (const void *a, const void *b, size_t size), (a, b, size))
CHECKED(char *, strcpy, (char *to, const char *from), (to, from))
CHECKED(char *, strncpy, (char *to, const char *from, size_t size), (to, from, size))
CHECKED(char *, strcat, (char *to, const char *from), (to, from))
CHECKED(char *, strncat, (char *to, const char *from, size_t size), (to, from, size))
CHECKED(size_t, strlen, (const char *text), (text))
CHECKED(int, strcmp, (const char *a, const char *b), (a, b))
CHECKED(int, strncmp, (const char *a, const char *b, size_t size), (a, b, size))
CHECKED(char *, strdup, (const char *text), (text))
CHECKED(int, vsprintf, (char *to, const char *format, va_list list), (to, format, list))
CHECKED(int, vsnprintf, (char *to, size_t size, const char *format, va_list list),
        (to, size, format, list))
/* clang-format on */

int __wrap_sprintf(char *to, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = __interceptor_vsprintf(to, format, arguments);
    va_end(arguments);
    return length;
}

int __wrap_snprintf(char *to, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = __interceptor_vsnprintf(to, size, format, arguments);
    va_end(arguments);
    return length;
}

void __interceptor_free(void *memory), __real_free(void *memory);
void *__interceptor_realloc(void *memory, size_t size), *__real_realloc(void *memory, size_t size);

/* What the C library allocated, as in vasprintf, goes back to it. Freed memory is poisoned. */
static bool is_asans(void *memory)
{
    return !memory || __sanitizer_get_ownership(memory) || __asan_address_is_poisoned(memory);
}

void __wrap_free(void *memory)
{
    (is_asans(memory) ? __interceptor_free : __real_free)(memory);
}

void *__wrap_realloc(void *memory, size_t size)
{
    return (is_asans(memory) ? __interceptor_realloc : __real_realloc)(memory, size);
}

#define ALIAS_OF(name) __attribute__((alias(#name)))
void *__wrap__Znwm(size_t size) ALIAS_OF(__wrap_malloc);
void *__wrap__Znam(size_t size) ALIAS_OF(__wrap_malloc);
void __wrap__ZdlPv(void *memory) ALIAS_OF(__wrap_free);
void __wrap__ZdaPv(void *memory) ALIAS_OF(__wrap_free);
void __wrap__ZdlPvm(void *memory) ALIAS_OF(__wrap_free);
void __wrap__ZdaPvm(void *memory) ALIAS_OF(__wrap_free);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*,bugprone-macro-parentheses) */
