/* An ESP32's stored settings. They start each run empty, so a read gives its default. */
#pragma once

#include <map>

#include "Arduino.h"

class Preferences
{
public:
    bool begin(const char *name, bool read_only = false, const char * /*partition*/ = nullptr)
    {
        static std::map<std::string, Values> all;
        if (values || (read_only && !all.count(name)))
            return false;
        values = &all[name];
        writable = !read_only;
        return true;
    }
    void end()
    {
        values = nullptr;
        writable = false;
    }
    bool clear()
    {
        if (writable)
            values->clear();
        return writable;
    }
    bool remove(const char *key)
    {
        return writable && values->erase(key);
    }
    bool isKey(const char *key) const
    {
        return values && values->count(key);
    }
    /* It never fills. The figure is an empty default partition's. */
    static size_t freeEntries()
    {
        return 630;
    }
    size_t putBytes(const char *key, const void *bytes, size_t count)
    {
        if (!writable || strlen(key) > LONGEST_KEY)
            return 0;
        (*values)[key].assign(static_cast<const char *>(bytes), count);
        return count;
    }
    size_t getBytesLength(const char *key) const
    {
        return isKey(key) ? values->at(key).size() : 0;
    }
    size_t getBytes(const char *key, void *to, size_t room) const
    {
        return isKey(key) && getBytesLength(key) <= room
                   ? values->at(key).copy(static_cast<char *>(to), room)
                   : 0;
    }
    size_t putString(const char *key, const String &text)
    {
        return putBytes(key, text.c_str(), text.length() + 1) ? text.length() : 0;
    }
    String getString(const char *key, const String &otherwise = String()) const
    {
        return isKey(key) ? String(values->at(key).c_str()) : otherwise;
    }
    size_t getString(const char *key, char *to, size_t room) const
    {
        return getBytes(key, to, room);
    }

#define PREFERENCES_TYPE(Name, Type, usual)                                                        \
    size_t put##Name(const char *key, Type value)                                                  \
    {                                                                                              \
        return putBytes(key, &value, sizeof value);                                                \
    }                                                                                              \
    Type get##Name(const char *key, Type value = (usual)) const                                    \
    {                                                                                              \
        if (getBytesLength(key) == sizeof value)                                                   \
            getBytes(key, &value, sizeof value);                                                   \
        return value;                                                                              \
    }
    PREFERENCES_TYPE(Bool, bool, false)
    PREFERENCES_TYPE(Char, int8_t, 0)
    PREFERENCES_TYPE(UChar, uint8_t, 0)
    PREFERENCES_TYPE(Short, int16_t, 0)
    PREFERENCES_TYPE(UShort, uint16_t, 0)
    PREFERENCES_TYPE(Int, int32_t, 0)
    PREFERENCES_TYPE(UInt, uint32_t, 0)
    PREFERENCES_TYPE(Long, int32_t, 0)
    PREFERENCES_TYPE(ULong, uint32_t, 0)
    PREFERENCES_TYPE(Long64, int64_t, 0)
    PREFERENCES_TYPE(ULong64, uint64_t, 0)
    PREFERENCES_TYPE(Float, float, NAN)
    PREFERENCES_TYPE(Double, double, NAN)
#undef PREFERENCES_TYPE

private:
    using Values = std::map<std::string, std::string>;
    enum { LONGEST_KEY = 15 };
    Values *values = nullptr;
    bool writable = false;
};
