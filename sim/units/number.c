#include "sim/units/number.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"

/* Far outside the range of a double, and far inside that of an int. */
enum { EXPONENT_LIMIT = 100000, NOT_A_DIGIT = 16 };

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

static const char *take_digits(const char *text, bool fraction, struct decimal *number)
{
    for (; number_is_digit(*text); text++) {
        bool fits = number->digits < UINT64_C(1000000000000000000);
        if (fits)
            number->digits = number->digits * 10 + (uint64_t)(*text - '0');
        if (fits == fraction && abs(number->exponent) < EXPONENT_LIMIT)
            number->exponent += fraction ? -1 : 1;
    }
    return text;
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

size_t number_scan_decimal(const char *text, bool comma, struct decimal *number)
{
    *number = (struct decimal){0};
    if (!number_is_digit(text[*text == '.']))
        return 0;
    const char *at = take_digits(text, false, number);
    if (*at == '.' || (comma && *at == ',' && number_is_digit(at[1])))
        at = take_digits(at + 1, true, number);
    return (size_t)(take_exponent(at, number) - text);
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

double number_to_double(struct decimal number, int shift)
{
    /* Without a decimal point, strtod reads the same in every locale. */
    char text[40];
    snprintf(text, sizeof text, "%" PRIu64 "e%d", number.digits, number.exponent + shift);
    return strtod(text, NULL);
}
