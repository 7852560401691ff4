#include "sim/base/support/buffer.h"

#include <stdio.h>

#include "sim/base/support/utf8.h"

struct buffer buffer_over(char *text, size_t size)
{
    text[0] = '\0';
    return (struct buffer){.text = text, .size = size};
}

static void drop_partial_character(struct buffer *buffer)
{
    size_t last = buffer->length;
    while (last > 0 && utf8_is_continuation(buffer->text[--last]))
        continue;
    uint32_t code;
    if (!utf8_decode(buffer->text + last, &code))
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
        size_t length = utf8_printable_length(text);
        if (length)
            text += length;
        else
            *text++ = '?';
    }
}
