/*
 * Changing bytes seldom leaves a text valid. So half of the time a number becomes an extreme one,
 * and a cross of two texts takes whole lines.
 */
#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);

static const char *const extremes[] = {"0",
                                       "-0",
                                       "1",
                                       "-1",
                                       "2",
                                       "0.5",
                                       "0.001",
                                       "1e-6",
                                       "1e-9",
                                       "1e-15",
                                       "1e-300",
                                       "99.9999999",
                                       "100",
                                       "127",
                                       "128",
                                       "255",
                                       "256",
                                       "1000",
                                       "32767",
                                       "-32768",
                                       "65535",
                                       "65536",
                                       "1e6",
                                       "1e9",
                                       "1e15",
                                       "-1e15",
                                       "1e308",
                                       "2147483648",
                                       "4294967295",
                                       "9223372036854775807",
                                       "18446744073709551616"};

static size_t draw(unsigned *seed, size_t count)
{
    return (size_t)rand_r(seed) % count;
}

/* Puts `text` in the place of the bytes from `start` to `end`, if it fits. Returns the new size. */
static size_t splice(uint8_t *data, size_t size, size_t room, size_t start, size_t end,
                     const void *text, size_t length)
{
    if (size - (end - start) + length > room)
        return size;
    memmove(data + start + length, data + end, size - end);
    memcpy(data + start, text, length);
    return size - (end - start) + length;
}

/* Not the digits in a name, such as bq27200. */
static bool starts_number(const uint8_t *data, size_t at)
{
    return isdigit(data[at]) && (at == 0 || !(isalnum(data[at - 1]) || data[at - 1] == '.'));
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    size_t start = 0, count = 0;
    if (draw(&seed, 2) && !memchr(data, 0, size))
        for (size_t at = 0; at < size; at++)
            if (starts_number(data, at) && draw(&seed, ++count) == 0)
                start = at;
    if (!count)
        return LLVMFuzzerMutate(data, size, room);
    size_t end = start;
    while (end < size && (isdigit(data[end]) || data[end] == '.'))
        end++;
    const char *extreme = extremes[draw(&seed, COUNT_OF(extremes))];
    return splice(data, size, room, start, end, extreme, strlen(extreme));
}

static size_t line_start(const uint8_t *data, size_t at)
{
    while (at > 0 && data[at - 1] != '\n')
        at--;
    return at;
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *out, size_t room, unsigned seed)
{
    if (!second_size || first_size > room)
        return 0;
    size_t from = line_start(second, draw(&seed, second_size));
    const uint8_t *end = memchr(second + from, '\n', second_size - from);
    size_t length = end ? (size_t)(end - second) + 1 - from : second_size - from;
    size_t to = line_start(first, draw(&seed, first_size + 1));
    memcpy(out, first, first_size);
    return splice(out, first_size, room, to, to, second + from, length);
}
