#include "sim/base/units/number.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"

#define EXACT_INTEGER_LIMIT (UINT64_C(1) << 53)

enum {
    KEPT_DIGITS = 19,
    EXACT_POWER_LIMIT = 22,
    DECIDING_DIGITS = 800,      /* no tie between two doubles has more than 767 */
    EXPONENT_LIMIT = 100000000, /* far outside the range of a double, and inside that of an int */
    NOT_A_DIGIT = 16
};

static size_t scan_any(const char *text, const char *const *choices, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strncmp(text, choices[i], strlen(choices[i])) == 0)
            return strlen(choices[i]);
    return 0;
}

size_t number_scan_spaces(const char *text)
{
    static const char *const wide[] = {"\u00A0", "\u2009", "\u202F"};
    for (size_t length = 0;;) {
        length += strspn(text + length, " \t\r\n");
        size_t more = scan_any(text + length, wide, COUNT_OF(wide));
        if (!more)
            return length;
        length += more;
    }
}

size_t number_scan_sign(const char *text, bool *negative)
{
    static const char *const minuses[] = {"-", "\u2212", "\u2013"};
    size_t length = scan_any(text, minuses, COUNT_OF(minuses));
    *negative = length > 0;
    return *text == '+' ? 1 : length;
}

static const char *take_digits(const char *text, uint64_t *digits)
{
    for (; number_is_digit(*text); text++)
        *digits = *digits * 10 + (uint64_t)(*text - '0');
    return text;
}

/* Takes again, with care, digits that were too many for an integer. */
static void keep_first_digits(const char *text, const char *end, struct decimal *number)
{
    number->digits = 0;
    for (int kept = 0; text < end && kept < KEPT_DIGITS; text++) {
        if (!number_is_digit(*text))
            continue;
        number->digits = number->digits * 10 + (uint64_t)(*text - '0');
        kept += number->digits > 0;
    }
    number->rest = text;
    for (; text < end; text++)
        number->rest_count += number_is_digit(*text);
    number->exponent += number->rest_count;
}

static const char *take_exponent(const char *text, struct decimal *number)
{
    if (*text != 'e' && *text != 'E')
        return text;
    bool negative;
    const char *at = text + 1 + number_scan_sign(text + 1, &negative);
    if (!number_is_digit(*at))
        return text;
    int exponent = 0;
    for (; number_is_digit(*at); at++)
        if (exponent < EXPONENT_LIMIT)
            exponent = exponent * 10 + (*at - '0');
    number->exponent += negative ? -exponent : exponent;
    return at;
}

static size_t scan_with_mark(const char *text, char mark, struct decimal *number)
{
    uint64_t digits = 0;
    const char *end = take_digits(text, &digits);
    ptrdiff_t whole_count = end - text, fraction_count = 0;
    if (*end == mark) {
        const char *fraction = end + 1;
        end = take_digits(fraction, &digits);
        fraction_count = end - fraction;
    }
    *number = (struct decimal){.digits = digits, .exponent = (int)-fraction_count};
    if (whole_count + fraction_count == 0)
        return 0;
    if (whole_count + fraction_count > KEPT_DIGITS)
        keep_first_digits(text, end, number);
    return (size_t)(take_exponent(end, number) - text);
}

size_t number_scan_decimal(const char *text, bool comma, struct decimal *number)
{
    size_t whole = strspn(text, "0123456789");
    bool has_comma = comma && whole && text[whole] == ',' && number_is_digit(text[whole + 1]);
    return scan_with_mark(text, has_comma ? ',' : '.', number);
}

static unsigned digit_value(char character)
{
    if (number_is_digit(character))
        return (unsigned)(character - '0');
    int lower = character | 0x20;
    return lower >= 'a' && lower <= 'f' ? (unsigned)(lower - 'a' + 10) : NOT_A_DIGIT;
}

static unsigned base_of(const char *text)
{
    if (text[0] != '0')
        return 10;
    int letter = text[1] | 0x20;
    unsigned base = letter == 'x' ? 16 : letter == 'b' ? 2 : 0;
    return base && digit_value(text[2]) < base ? base : 10;
}

bool number_has_radix(const char *text)
{
    return base_of(text) != 10;
}

size_t number_scan_whole(const char *text, uint64_t *value, bool *overflow)
{
    unsigned base = base_of(text);
    size_t length = base == 10 ? 0 : 2;
    *value = 0;
    *overflow = false;
    for (unsigned digit; (digit = digit_value(text[length])) < base;) {
        *overflow |= *value > (UINT64_MAX - digit) / base;
        *value = *value * base + digit;
        length++;
        if (text[length] == '_' && base != 10 && digit_value(text[length + 1]) < base)
            length++;
    }
    return length;
}

/* strtod sees only digits and an exponent, which read the same in every locale. */
__attribute__((noinline)) static double round_exactly(const struct decimal *number, int exponent)
{
    char plain[DECIDING_DIGITS + 32];
    size_t length = (size_t)snprintf(plain, sizeof plain, "%" PRIu64, number->digits);
    bool dropped = false;
    const char *digit = number->rest;
    for (int left = number->rest_count; left > 0; left--, digit++) {
        digit += !number_is_digit(*digit);
        if (length < DECIDING_DIGITS) {
            plain[length++] = *digit;
            exponent--;
        } else {
            dropped |= *digit != '0';
        }
    }
    snprintf(plain + length, sizeof plain - length, "%de%d", dropped, exponent - 1);
    return strtod(plain, NULL);
}

static inline double nearest_double(const struct decimal *number, int shift)
{
    static const double powers[EXACT_POWER_LIMIT + 1] = {
        1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    int exponent = number->exponent + shift;
    if (number->digits > EXACT_INTEGER_LIMIT || abs(exponent) > EXACT_POWER_LIMIT)
        return round_exactly(number, exponent);
    /* One operation on two exact doubles rounds correctly. */
    double digits = (double)(int64_t)number->digits;
    return exponent < 0 ? digits / powers[-exponent] : digits * powers[exponent];
}

double number_to_double(struct decimal number, int shift)
{
    return nearest_double(&number, shift);
}

/* Logs are mostly numbers, so the whole scanner is compiled into this one function. */
__attribute__((flatten)) size_t number_scan_double(const char *text, char mark, double *value)
{
    struct decimal number;
    size_t length = scan_with_mark(text, mark, &number);
    *value = nearest_double(&number, 0);
    return length;
}
