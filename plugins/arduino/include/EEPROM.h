/* The board's EEPROM. It starts each run as a new board's. */
#pragma once

#include "Arduino.h"

extern "C++" {
class EEPROMClass
{
public:
    /* The cores that keep it in flash need this first. */
    bool begin(size_t bytes = MOST_BYTES)
    {
        size = static_cast<uint16_t>(min(bytes, size_t{MOST_BYTES}));
        return true;
    }
    bool commit()
    {
        return size != 0;
    }
    bool end()
    {
        return commit();
    }
    uint16_t length() const;
    uint8_t &operator[](int address);
    uint8_t read(int address)
    {
        return (*this)[address];
    }
    void write(int address, uint8_t value);
    void update(int address, uint8_t value)
    {
        if (read(address) != value)
            write(address, value);
    }
    size_t readBytes(int address, void *to, size_t count)
    {
        for (size_t i = 0; i < count; i++)
            static_cast<uint8_t *>(to)[i] = read(address++);
        return count;
    }
    size_t writeBytes(int address, const void *from, size_t count)
    {
        for (size_t i = 0; i < count; i++)
            update(address++, static_cast<const uint8_t *>(from)[i]);
        return count;
    }
    template <class T>
    T &get(int address, T &value)
    {
        readBytes(address, &value, sizeof value);
        return value;
    }
    template <class T>
    const T &put(int address, const T &value)
    {
        writeBytes(address, &value, sizeof value);
        return value;
    }

/* The ESP32's forms. */
#define EEPROM_TYPE(Name, Type)                                                                    \
    Type read##Name(int address)                                                                   \
    {                                                                                              \
        Type value;                                                                                \
        return get(address, value);                                                                \
    }                                                                                              \
    size_t write##Name(int address, Type value)                                                    \
    {                                                                                              \
        return writeBytes(address, &value, sizeof value);                                          \
    }
    EEPROM_TYPE(Byte, uint8_t)
    EEPROM_TYPE(Char, int8_t)
    EEPROM_TYPE(UChar, uint8_t)
    EEPROM_TYPE(Short, int16_t)
    EEPROM_TYPE(UShort, uint16_t)
    EEPROM_TYPE(Int, int32_t)
    EEPROM_TYPE(UInt, uint32_t)
    EEPROM_TYPE(Long, int32_t)
    EEPROM_TYPE(ULong, uint32_t)
    EEPROM_TYPE(Float, float)
    EEPROM_TYPE(Double, double)
    EEPROM_TYPE(Bool, bool)
#undef EEPROM_TYPE
    String readString(int address)
    {
        String text;
        for (; address < length() && read(address); address++)
            text += static_cast<char>(read(address));
        return text;
    }
    size_t writeString(int address, const String &text)
    {
        return writeBytes(address, text.c_str(), text.length() + 1) - 1;
    }

private:
    enum { MOST_BYTES = 4096 };
    uint16_t size = 0;
};

extern EEPROMClass EEPROM;
}
