#include "sim/base/support/utf8.h"

#include "models/core/numbers.h"

size_t utf8_decode(const char *text, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char lead = (unsigned char)text[0];
    if (utf8_is_continuation(text[0]) || lead >= 0xF8)
        return 0;
    size_t length = lead < 0x80 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    *code = length == 1 ? lead : lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (!utf8_is_continuation(text[i]))
            return 0;
        *code = *code << 6 | ((unsigned char)text[i] & 0x3FU);
    }
    bool surrogate = *code >= 0xD800 && *code <= 0xDFFF;
    return *code < least[length] || *code > 0x10FFFF || surrogate ? 0 : length;
}

bool utf8_is_printable(uint32_t code)
{
    static const struct {
        uint32_t first, last;
    } unprintable[] = {
        {0x0000, 0x001F}, /* C0 controls */
        {0x007F, 0x009F}, /* DEL and C1 controls */
        {0x061C, 0x061C}, /* the Arabic letter mark */
        {0x200E, 0x200F}, /* direction marks */
        {0x2028, 0x202E}, /* line and paragraph separators, direction embeddings and overrides */
        {0x2066, 0x2069}, /* direction isolates */
        {0xFEFF, 0xFEFF}, /* the byte order mark */
        {0xFFFE, 0xFFFF}, /* not characters, in XML or YAML */
    };
    for (size_t i = 0; i < COUNT_OF(unprintable) && code >= unprintable[i].first; i++)
        if (code <= unprintable[i].last)
            return false;
    return true;
}

size_t utf8_printable_length(const char *text)
{
    uint32_t code;
    size_t length = utf8_decode(text, &code);
    return length && utf8_is_printable(code) ? length : 0;
}
