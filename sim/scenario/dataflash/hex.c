#include "sim/scenario/dataflash/hex.h"

#include <string.h>

bool hex_parse(const char *text, size_t length, uint32_t most, uint32_t *value)
{
    static const char digits[] = "0123456789abcdef0123456789ABCDEF";
    bool prefixed = length > 2 && text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
    uint64_t number = 0;
    for (size_t i = prefixed ? 2 : 0; i < length; i++) {
        const char *digit = memchr(digits, text[i], sizeof digits - 1);
        if (!digit)
            return false;
        number = number * 16 + (uint64_t)(digit - digits) % 16;
        if (number > most)
            return false;
    }
    *value = (uint32_t)number;
    return length > 0;
}

void hex_add_bytes(struct buffer *text, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        buffer_add(text, " %02X", bytes[i]);
}
