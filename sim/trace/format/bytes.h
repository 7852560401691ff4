/* The trace's numbers and texts as bytes, the same on every platform. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { LONGEST_VARINT = 10 };

/* A place to write or read. Going past the end does nothing but set `bad`, and reads as zeros. */
struct bytes {
    uint8_t *at, *end;
    bool bad;
};

/* Seven bits a byte, low bits first. The caller has made room; returns the place after it. */
static inline uint8_t *varint_put(uint8_t *at, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        *at++ = (uint8_t)(value | 0x80);
    *at++ = (uint8_t)value;
    return at;
}

/* value - base, folded so that small steps either way are small. It wraps, so any pair works. */
static inline uint64_t step_between(int64_t base, int64_t value)
{
    uint64_t step = (uint64_t)value - (uint64_t)base;
    return step << 1 ^ -(step >> 63);
}

static inline int64_t step_applied(int64_t base, uint64_t step)
{
    return (int64_t)((uint64_t)base + (step >> 1 ^ -(step & 1)));
}

void bytes_put(struct bytes *bytes, uint64_t value);
void bytes_put_double(struct bytes *bytes, double value);
/* NULL is "". What does not fit in `size` bytes, with its NUL, is cut off. */
void bytes_put_text(struct bytes *bytes, const char *text, size_t size);

uint64_t bytes_take(struct bytes *bytes);
/* A larger number is bad. */
uint64_t bytes_take_up_to(struct bytes *bytes, uint64_t most);
double bytes_take_double(struct bytes *bytes);
/* Made printable. A text that does not fit is bad. */
void bytes_take_text(struct bytes *bytes, char *text, size_t size);
