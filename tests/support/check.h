/* cmocka, and the assertions that it lacks. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* sim/base/support/error.h has a function of this name; tests use fail_msg. */
#undef fail
#undef fail_msg
#define fail_msg(...) (print_error(__VA_ARGS__), print_error("\n"), check_stop(__FILE__, __LINE__))

#define assert_near(value, expected, tolerance)                                                    \
    check_between((double)(value), (double)(expected) - (double)(tolerance),                       \
                  (double)(expected) + (double)(tolerance), #value, __FILE__, __LINE__)
#define assert_between(value, low, high)                                                           \
    check_between((double)(value), (double)(low), (double)(high), #value, __FILE__, __LINE__)
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)

/* Declares a test function. */
#define TEST(name) static void name(void **state __attribute__((unused)))

_Noreturn void check_stop(const char *file, int line);
void check_between(double value, double low, double high, const char *what, const char *file,
                   int line);
void check_contains(const char *text, const char *part, const char *file, int line);
