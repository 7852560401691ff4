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

/* Each test adds itself, in the file's order. Priorities up to 100 are the compiler's own. */
#define TEST(name) TEST_ON(name, NULL)
/* Runs once for each of some texts, which it finds in *state. */
#define TEST_ON(name, ...)                                                                         \
    static void name(void **state);                                                                \
    __attribute__((constructor(101 + __LINE__))) static void add_##name(void)                      \
    {                                                                                              \
        char *texts[] = {__VA_ARGS__};                                                             \
        for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)                                  \
            suite_add(#name, name, texts[i]);                                                      \
    }                                                                                              \
    static void name(void **state __attribute__((unused)))

/* Any fixture may be NULL. */
struct suite {
    const char *name;
    CMFixtureFunction setup, teardown; /* around each test */
    CMFixtureFunction group_setup, group_teardown;
};

/* Ends the file: TEST_MAIN(), or with fixtures, TEST_MAIN(.setup = start). */
#define TEST_MAIN(...)                                                                             \
    int main(void)                                                                                 \
    {                                                                                              \
        return suite_run((struct suite){.name = "tests", __VA_ARGS__});                            \
    }

void suite_add(const char *name, CMUnitTestFunction test, char *text);
int suite_run(struct suite suite);

_Noreturn void check_stop(const char *file, int line);
void check_between(double value, double low, double high, const char *what, const char *file,
                   int line);
void check_contains(const char *text, const char *part, const char *file, int line);
