#include <algorithm>

#include "plugins/arduino/cores.h"

String::String(unsigned long long value, int base)
{
    unsigned radix = base >= 2 && base <= 36 ? static_cast<unsigned>(base) : 10;
    do {
        text.insert(text.begin(), "0123456789abcdefghijklmnopqrstuvwxyz"[value % radix]);
        value /= radix;
    } while (value != 0);
}

/* Only decimal has a sign. Other bases show the two's complement in a board's 32-bit long. */
String::String(long long value, int base)
{
    auto bits = static_cast<unsigned long long>(value);
    if (value < 0 && base == 10)
        text = "-" + String(0 - bits).text;
    else
        text = String(value < 0 && value >= INT32_MIN ? bits & UINT32_MAX : bits, base).text;
}

/* dtostrf rounds a half away from zero, where printf rounds it to even. */
static std::string fixed_point(double value, int width, int decimals)
{
    char digits[600];
    /* An AVR's double is a float, of which it prints at most eight digits. */
    if (core_is(CORE_IS_AVR) && isfinite(value)) {
        value = static_cast<float>(value);
        snprintf(digits, sizeof digits, "%.7e", value);
        double short_value = strtod(digits, nullptr);
        if (fabs(short_value) * pow(10, decimals) >= 1e7)
            value = short_value;
    }
    snprintf(digits, sizeof digits, core_is(CORE_IS_AVR) ? "%*.*F" : "%*.*f", width,
             constrain(decimals, 0, 40),
             value == 0 || isinf(value) ? value : nextafter(value, value * 2));
    return digits;
}

String::String(double value, int decimals)
    : text(fixed_point(value, constrain(decimals, 0, 40) + 2, decimals))
{
}

bool String::equalsIgnoreCase(const String &other) const
{
    return strcasecmp(c_str(), other.c_str()) == 0;
}

bool String::startsWith(const String &part, unsigned from) const
{
    return from <= length() && text.compare(from, part.length(), part.text) == 0;
}

bool String::endsWith(const String &part) const
{
    return part.length() <= length() && startsWith(part, length() - part.length());
}

char &String::operator[](unsigned at)
{
    static char beyond_the_end;
    beyond_the_end = '\0';
    return at < length() ? text[at] : beyond_the_end;
}

void String::toCharArray(char *to, unsigned size, unsigned from) const
{
    snprintf(to, size, "%s", c_str() + min(from, length()));
}

String String::substring(unsigned from, unsigned to) const
{
    unsigned first = std::min({from, to, length()});
    return {c_str() + first, min(max(from, to), length()) - first};
}

void String::replace(const String &old, const String &with)
{
    if (old.isEmpty())
        return;
    for (size_t at = 0; (at = text.find(old.text, at)) != std::string::npos; at += with.length())
        text.replace(at, old.length(), with.text);
}

void String::remove(unsigned from, unsigned count)
{
    text.erase(min(from, length()), count);
}

void String::toLowerCase()
{
    for (char &character : text)
        character = static_cast<char>(tolower(character));
}

void String::toUpperCase()
{
    for (char &character : text)
        character = static_cast<char>(toupper(character));
}

void String::trim()
{
    const char *spaces = " \t\n\v\f\r";
    text.erase(text.find_last_not_of(spaces) + 1);
    text.erase(0, text.find_first_not_of(spaces));
}

int32_t String::toInt() const
{
    return static_cast<int32_t>(strtol(c_str(), nullptr, 10));
}

double String::toDouble() const
{
    return strtod(c_str(), nullptr);
}

static char *copy_to(char *text, const String &from)
{
    return static_cast<char *>(memcpy(text, from.c_str(), from.length() + 1));
}

char *ultoa(unsigned long value, char *text, int base)
{
    return copy_to(text, String(value, base));
}

char *ltoa(long value, char *text, int base)
{
    return copy_to(text, String(value, base));
}

char *utoa(unsigned value, char *text, int base)
{
    return copy_to(text, String(value, base));
}

char *itoa(int value, char *text, int base)
{
    return copy_to(text, String(value, base));
}

char *dtostrf(double value, signed char width, unsigned char decimals, char *text)
{
    return copy_to(text, fixed_point(value, width, decimals).c_str());
}

#if !__GLIBC_PREREQ(2, 38)
size_t strlcpy(char *to, const char *from, size_t size)
{
    return static_cast<size_t>(snprintf(to, size, "%s", from));
}

size_t strlcat(char *to, const char *from, size_t size)
{
    size_t length = strnlen(to, size);
    return length + strlcpy(to + length, from, size - length);
}
#endif
