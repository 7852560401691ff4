#include "sim/units/number.h"

#include <math.h>

#include "sim/text/text.h"

const char *text_number(const char *text, char point, double *value)
{
    const char *start = text + (*text == '-' || *text == '+');
    struct decimal number;
    size_t length = number_scan_with_mark(start, point, &number);
    double size = number_to_double(number, 0);
    if (!length || isinf(size))
        return NULL;
    *value = *text == '-' ? -size : size;
    return start + length;
}
