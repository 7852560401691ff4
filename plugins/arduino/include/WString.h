/* Arduino's String and F(). */
#pragma once

/* Libraries include Arduino.h inside extern "C". */
extern "C++" {
#include <stdint.h>

#include <string>
#include <type_traits>

class __FlashStringHelper; /* NOLINT(bugprone-reserved-identifier,cert-dcl*): Arduino's name */
#define FPSTR(text) (reinterpret_cast<const __FlashStringHelper *>(text))
#define F(text) FPSTR(text)

/* What stands in for a library that is missing derives from this. */
struct IgnoredValue {
};

class String
{
    template <class T>
    using if_number = std::enable_if_t<std::is_arithmetic<T>::value || std::is_enum<T>::value>;

public:
    String(const char *from = "") : text(from ? from : "")
    {
    }
    String(const char *from, size_t count) : text(from, count)
    {
    }
    String(const __FlashStringHelper *from) : String(reinterpret_cast<const char *>(from))
    {
    }
    String(const IgnoredValue & /*nothing*/, int /*format*/ = 0)
    {
    }
    explicit String(char character) : text(1, character)
    {
    }
    explicit String(int value, int base = 10) : String(static_cast<long long>(value), base)
    {
    }
    explicit String(long value, int base = 10) : String(static_cast<long long>(value), base)
    {
    }
    explicit String(unsigned value, int base = 10) : String(value + 0ULL, base)
    {
    }
    explicit String(unsigned long value, int base = 10) : String(value + 0ULL, base)
    {
    }
    explicit String(long long value, int base = 10);
    explicit String(unsigned long long value, int base = 10);
    explicit String(double value, int decimals = 2);

    template <class T, class = if_number<T>>
    String &operator=(T value)
    {
        return *this = String(value);
    }
    /* By value, as in the cores: a reference would need a class's constant to be defined. */
    template <class T>
    String &operator+=(T more)
    {
        text += String(more).text;
        return *this;
    }
    template <class T>
    bool concat(T more)
    {
        *this += more;
        return true;
    }
    bool concat(const char *more, unsigned count)
    {
        text.append(more, count);
        return true;
    }
    void clear()
    {
        text.clear();
    }
    friend String operator+(String left, const String &right)
    {
        return left += right;
    }
    template <class T, class = if_number<T>>
    friend String operator+(String left, T right)
    {
        return left += right;
    }
    template <class T, class = if_number<T>>
    friend String operator+(T left, const String &right)
    {
        return String(left) += right;
    }

    int compareTo(const String &other) const
    {
        return text.compare(other.text);
    }
    bool equals(const String &other) const
    {
        return text == other.text;
    }
    friend bool operator==(const String &a, const String &b)
    {
        return a.text == b.text;
    }
    friend bool operator!=(const String &a, const String &b)
    {
        return a.text != b.text;
    }
    friend bool operator<(const String &a, const String &b)
    {
        return a.text < b.text;
    }
    friend bool operator>(const String &a, const String &b)
    {
        return a.text > b.text;
    }
    friend bool operator<=(const String &a, const String &b)
    {
        return a.text <= b.text;
    }
    friend bool operator>=(const String &a, const String &b)
    {
        return a.text >= b.text;
    }
    bool equalsIgnoreCase(const String &other) const;
    bool startsWith(const String &part, unsigned from = 0) const;
    bool endsWith(const String &part) const;

    explicit operator bool() const
    {
        return true;
    }
    const char *c_str() const
    {
        return text.c_str();
    }
    const char *begin() const
    {
        return c_str();
    }
    const char *end() const
    {
        return c_str() + length();
    }
    unsigned length() const
    {
        return static_cast<unsigned>(text.size());
    }
    bool isEmpty() const
    {
        return text.empty();
    }
    bool reserve(unsigned size)
    {
        text.reserve(size);
        return true;
    }
    char charAt(unsigned at) const
    {
        return at < length() ? text[at] : '\0';
    }
    char operator[](unsigned at) const
    {
        return charAt(at);
    }
    char &operator[](unsigned at);
    void setCharAt(unsigned at, char character)
    {
        (*this)[at] = character;
    }
    void toCharArray(char *to, unsigned size, unsigned from = 0) const;
    void getBytes(unsigned char *to, unsigned size, unsigned from = 0) const
    {
        toCharArray(reinterpret_cast<char *>(to), size, from);
    }

    template <class T>
    int indexOf(T part, unsigned from = 0) const
    {
        return static_cast<int>(text.find(String(part).text, from));
    }
    template <class T>
    int lastIndexOf(T part, unsigned from = ~0U) const
    {
        return static_cast<int>(text.rfind(String(part).text, from));
    }
    String substring(unsigned from, unsigned to = ~0U) const;

    void replace(const String &old, const String &with);
    void replace(char old, char with)
    {
        replace(String(old), String(with));
    }
    void remove(unsigned from, unsigned count = ~0U);
    void toLowerCase();
    void toUpperCase();
    void trim();
    int32_t toInt() const;
    double toDouble() const;
    float toFloat() const
    {
        return static_cast<float>(toDouble());
    }

private:
    std::string text;
};

class StringSumHelper : public String
{
    using String::String;
};
}
