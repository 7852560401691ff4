#include "sim/support/buffer.h"

#include <stdint.h>
#include <stdio.h>

static bool is_continuation(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

struct buffer buffer_over(char *text, size_t size)
{
    text[0] = '\0';
    return (struct buffer){.text = text, .size = size};
}

/* The length of the well-formed character at `text`, or 0. */
static size_t decode(const char *text, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char lead = (unsigned char)text[0];
    if (is_continuation(text[0]) || lead >= 0xF8)
        return 0;
    size_t length = lead < 0x80 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    *code = length == 1 ? lead : lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (!is_continuation(text[i]))
            return 0;
        *code = *code << 6 | ((unsigned char)text[i] & 0x3FU);
    }
    bool surrogate = *code >= 0xD800 && *code <= 0xDFFF;
    return *code < least[length] || *code > 0x10FFFF || surrogate ? 0 : length;
}

static void drop_partial_character(struct buffer *buffer)
{
    size_t last = buffer->length;
    while (last > 0 && is_continuation(buffer->text[--last]))
        continue;
    uint32_t code;
    if (!decode(buffer->text + last, &code))
        buffer->text[buffer->length = last] = '\0';
}

void buffer_add_list(struct buffer *buffer, const char *format, va_list arguments)
{
    if (buffer->full)
        return;
    size_t room = buffer->size - buffer->length;
    int wanted = vsnprintf(buffer->text + buffer->length, room, format, arguments);
    if (wanted < 0)
        return;
    buffer->full = (size_t)wanted >= room;
    buffer->length += buffer->full ? room - 1 : (size_t)wanted;
    if (buffer->full)
        drop_partial_character(buffer);
}

void buffer_add(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_add_list(buffer, format, arguments);
    va_end(arguments);
}

void make_printable(char *text)
{
    while (*text) {
        uint32_t code;
        size_t length = decode(text, &code);
        if (length && code >= 0x20 && (code < 0x7F || code > 0x9F))
            text += length;
        else
            *text++ = '?';
    }
}
