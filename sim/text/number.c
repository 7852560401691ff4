#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/text/text.h"
#include "sim/units/number.h"

#define EXACT_INTEGER_LIMIT (UINT64_C(1) << 53)
#define EXACT_POWER_LIMIT 22
#define INTEGER_DIGITS 19
/* No tie between two doubles has more than 767 significant digits. */
#define DECIDING_DIGITS 800
#define EXPONENT_LIMIT 100000000

/* strtod sees only digits and an exponent, which read the same in every locale. */
static double round_exactly(const char *digit, const char *end, long exponent)
{
    char plain[DECIDING_DIGITS + 32] = "0";
    size_t count = 1;
    bool dropped = false;
    for (; digit < end; digit++) {
        if (!number_is_digit(*digit) || (count == 1 && *digit == '0'))
            continue;
        if (count < DECIDING_DIGITS) {
            plain[count++] = *digit;
        } else {
            dropped |= *digit != '0';
            exponent++;
        }
    }
    snprintf(plain + count, sizeof plain - count, "%de%ld", dropped, exponent - 1);
    return strtod(plain, NULL);
}

static const char *add_exponent(const char *text, long *exponent)
{
    if (*text != 'e' && *text != 'E')
        return text;
    const char *at = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!number_is_digit(*at))
        return text;
    long size = 0;
    for (; number_is_digit(*at); at++)
        if (size < EXPONENT_LIMIT)
            size = size * 10 + (*at - '0');
    *exponent += text[1] == '-' ? -size : size;
    return at;
}

static const char *add_digits(const char *at, uint64_t *integer)
{
    for (; number_is_digit(*at); at++)
        *integer = *integer * 10 + (uint64_t)(*at - '0');
    return at;
}

const char *text_number(const char *text, char point, double *value)
{
    static const double powers[EXACT_POWER_LIMIT + 1] = {
        1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const char *start = text + (*text == '-' || *text == '+');
    uint64_t integer = 0;
    const char *end = add_digits(start, &integer);
    long digits = end - start, exponent = 0;
    if (*end == point) {
        const char *fraction = end + 1;
        end = add_digits(fraction, &integer);
        exponent = fraction - end;
        digits -= exponent;
    }
    if (digits == 0)
        return NULL;
    const char *rest = add_exponent(end, &exponent);

    /* One operation on two exact doubles rounds correctly. */
    double size;
    if (digits > INTEGER_DIGITS || integer > EXACT_INTEGER_LIMIT ||
        labs(exponent) > EXACT_POWER_LIMIT)
        size = round_exactly(start, end, exponent);
    else if (exponent < 0)
        size = (double)integer / powers[-exponent];
    else
        size = (double)integer * powers[exponent];
    if (isinf(size))
        return NULL;
    *value = *text == '-' ? -size : size;
    return rest;
}
