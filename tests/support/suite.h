/* Test programs that need no list of their tests: each TEST adds itself, in the file's order. */
#pragma once

#include "tests/support/check.h"

/* Priorities up to 100 are the compiler's own. */
#undef TEST
#define TEST(name)                                                                                 \
    static void name(void **state);                                                                \
    __attribute__((constructor(101 + __LINE__))) static void add_##name(void)                      \
    {                                                                                              \
        suite_add(#name, name);                                                                    \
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

void suite_add(const char *name, CMUnitTestFunction test);
int suite_run(struct suite suite);
