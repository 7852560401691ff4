#include "tests/support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void check_stop(const char *file, int line)
{
    _fail(file, line);
    abort();
}

void check_between(double value, double low, double high, const char *what, const char *file,
                   int line)
{
    if (value >= low && value <= high)
        return;
    print_error("%s is %.10g, outside [%.10g, %.10g]\n", what, value, low, high);
    check_stop(file, line);
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (text && strstr(text, part))
        return;
    print_error("\"%s\" is not in: %s\n", part, text ? text : "(null)");
    check_stop(file, line);
}

enum { MAX_TESTS = 256 };

static struct CMUnitTest tests[MAX_TESTS];
static size_t count;

void suite_add(const char *name, CMUnitTestFunction test, char *text)
{
    if (count == MAX_TESTS)
        fail_msg("a program holds at most %d tests", MAX_TESTS);
    static char names[MAX_TESTS][160];
    snprintf(names[count], sizeof *names, "%s%s%s", name, text ? " on " : "", text ? text : "");
    tests[count] = (struct CMUnitTest){names[count], test};
    tests[count++].initial_state = text;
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
