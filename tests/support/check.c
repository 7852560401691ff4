#include "tests/support/check.h"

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
