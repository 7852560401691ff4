#include "sim/trace/format/bytes.h"

#include <string.h>

#include "sim/base/support/buffer.h"

static void put_raw(struct bytes *bytes, const void *data, size_t size)
{
    if (size > (size_t)(bytes->end - bytes->at)) {
        bytes->bad = true;
        return;
    }
    memcpy(bytes->at, data, size);
    bytes->at += size;
}

void bytes_put(struct bytes *bytes, uint64_t value)
{
    uint8_t coded[LONGEST_VARINT];
    put_raw(bytes, coded, (size_t)(varint_put(coded, value) - coded));
}

void bytes_put_double(struct bytes *bytes, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    bytes_put(bytes, bits);
}

void bytes_put_text(struct bytes *bytes, const char *text, size_t size)
{
    text = text ? text : "";
    size_t length = strnlen(text, size - 1);
    bytes_put(bytes, length);
    put_raw(bytes, text, length);
}

uint64_t bytes_take(struct bytes *bytes)
{
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64 && bytes->at < bytes->end; shift += 7) {
        uint8_t byte = *bytes->at++;
        value |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return value;
    }
    bytes->bad = true;
    return 0;
}

uint64_t bytes_take_up_to(struct bytes *bytes, uint64_t most)
{
    uint64_t value = bytes_take(bytes);
    if (value <= most)
        return value;
    bytes->bad = true;
    return 0;
}

double bytes_take_double(struct bytes *bytes)
{
    uint64_t bits = bytes_take(bytes);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

void bytes_take_text(struct bytes *bytes, char *text, size_t size)
{
    size_t length = (size_t)bytes_take_up_to(bytes, size - 1);
    if (length > (size_t)(bytes->end - bytes->at)) {
        bytes->bad = true;
        length = 0;
    }
    memcpy(text, bytes->at, length);
    text[length] = '\0';
    bytes->at += length;
    make_printable(text);
}
