#include "tests/support/suite.h"

enum { MAX_TESTS = 256 };

static struct CMUnitTest tests[MAX_TESTS];
static size_t count;

void suite_add(const char *name, CMUnitTestFunction test)
{
    if (count == MAX_TESTS)
        fail_msg("a program holds at most %d tests", MAX_TESTS);
    tests[count++] = (struct CMUnitTest){.name = name, .test_func = test};
}

int suite_run(struct suite suite)
{
    if (!count)
        fail_msg("this program has no test");
    for (size_t i = 0; i < count; i++) {
        tests[i].setup_func = suite.setup;
        tests[i].teardown_func = suite.teardown;
    }
    return _cmocka_run_group_tests(suite.name, tests, count, suite.group_setup,
                                   suite.group_teardown);
}
