/* What newlib has and this computer's C library lacks. The firmware's own definitions win. */
#include <stddef.h>

__attribute__((weak)) char *utoa(unsigned value, char *text, int base)
{
    if (base < 2 || base > 36) {
        *text = '\0';
        return NULL;
    }
    size_t length = 1;
    for (unsigned rest = value; (rest /= (unsigned)base) > 0;)
        length++;
    for (text[length] = '\0'; length > 0; value /= (unsigned)base)
        text[--length] = "0123456789abcdefghijklmnopqrstuvwxyz"[value % (unsigned)base];
    return text;
}

/* Only a decimal number has a sign. */
__attribute__((weak)) char *itoa(int value, char *text, int base)
{
    if (base != 10 || value >= 0)
        return utoa((unsigned)value, text, base);
    *text = '-';
    utoa(-(unsigned)value, text + 1, base);
    return text;
}
