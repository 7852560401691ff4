/* Numbers in text, read without the locale and kept in decimal: 3800 mV is exactly 3.8 V. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* digits * 10^exponent. Digits past the nineteenth stay in the text, which must outlive this. */
struct decimal {
    uint64_t digits;
    int exponent;
    int rest_count;
    const char *rest;
};

static inline bool number_is_digit(char character)
{
    return character >= '0' && character <= '9';
}

/* Each scanner returns the number of bytes that it took: 0 if the text starts otherwise. */

/* Blanks, including the no-break and thin spaces that come with text copied from a datasheet. */
size_t number_scan_spaces(const char *text);
/* '+', '-', or a typeset minus. */
size_t number_scan_sign(const char *text, bool *negative);
/* "12", "1.5", ".5", "7." or "2e-3", with no sign. With `comma`, also "1,5". */
size_t number_scan_decimal(const char *text, bool comma, struct decimal *number);
/* The same as the nearest double, with `mark` in place of the point. */
size_t number_scan_double(const char *text, char mark, double *value);
/* Decimal, 0x hex or 0b binary, with no sign. */
size_t number_scan_whole(const char *text, uint64_t *value, bool *overflow);

/* Whether the text starts with 0x or 0b and a digit of that base. */
bool number_has_radix(const char *text);
/* The double nearest to number * 10^shift. */
double number_to_double(struct decimal number, int shift);
