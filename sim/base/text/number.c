#include "sim/base/units/number.h"

#include <math.h>

#include "sim/base/text/text.h"

const char *text_number(const char *text, char point, double *value)
{
    const char *start = text + (*text == '-' || *text == '+');
    double size;
    size_t length = number_scan_double(start, point, &size);
    if (!length || isinf(size))
        return NULL;
    *value = *text == '-' ? -size : size;
    return start + length;
}
