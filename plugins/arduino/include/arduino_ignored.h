/*
 * What stands in for the libraries and SDK calls that are missing. It takes any use and does
 * nothing. A call gives 0 or "", and is false unless its name is like begin() or connect().
 * `bqsim plugin` puts this ahead of every C++ file, and writes its names at the two marks.
 */
#pragma once

#include "WString.h"

#if __cplusplus >= 201703L
class Stream;
Stream &arduino_ignored_stream();
/* Zeros, for any pointer that a stand-in gives. */
void *arduino_ignored_memory();

/* NOLINTBEGIN(misc-unconventional-assign-operator,cert-dcl21-cpp,cert-dcl50-cpp) */
struct IgnoredArgument {
    template <class... Any>
    constexpr IgnoredArgument(const Any &.../*unused*/)
    {
    }
};

struct IgnoredObject;

struct Ignored : IgnoredValue {
    template <class T>
    static constexpr bool is_ignored = std::is_base_of<IgnoredValue, T>::value;
    template <class T>
    using if_plain =
        std::enable_if_t<!is_ignored<T> && !std::is_same<T, String>::value &&
                         !std::is_same<T, IgnoredArgument>::value && !std::is_abstract<T>::value &&
                         std::is_default_constructible<T>::value>;
    using Any = IgnoredArgument;

    int ignored_number;
    bool ignored_truth;

    constexpr Ignored(int number, bool truth) : ignored_number(number), ignored_truth(truth)
    {
    }
    constexpr Ignored operator()(Any = {}, Any = {}, Any = {}, Any = {}, Any = {}, Any = {},
                                 Any = {}, Any = {}, Any = {}, Any = {}, Any = {}, Any = {},
                                 Any = {}, Any = {}, Any = {}, Any = {}) const
    {
        return {0, ignored_truth};
    }
    template <class T>
    const Ignored &operator[](const T & /*key*/) const
    {
        return *this;
    }
    const Ignored *operator->() const
    {
        return this;
    }
    const Ignored &operator*() const
    {
        return *this;
    }

    constexpr operator int() const
    {
        return ignored_number;
    }
    template <class T, class = if_plain<T>>
    constexpr operator T() const
    {
        if constexpr (std::is_same<T, bool>::value)
            return ignored_truth || ignored_number;
        else if constexpr (std::is_arithmetic<T>::value || std::is_enum<T>::value)
            return static_cast<T>(ignored_number);
        else if constexpr (std::is_pointer<T>::value &&
                           !std::is_function<std::remove_pointer_t<T>>::value)
            return static_cast<T>(arduino_ignored_memory());
        else
            return T{};
    }
    operator Stream &() const
    {
        return arduino_ignored_stream();
    }
    static const char *c_str()
    {
        return "";
    }

    template <class T>
    constexpr bool is_like(const T &other) const
    {
        if constexpr (is_ignored<T>)
            return ignored_number == other.ignored_number;
        else if constexpr (std::is_same<T, bool>::value)
            return (ignored_truth || ignored_number) == other;
        else if constexpr (std::is_same<T, decltype(NULL)>::value || std::is_null_pointer<T>::value)
            return !ignored_truth;
        else if constexpr (std::is_arithmetic<T>::value || std::is_enum<T>::value)
            return static_cast<double>(other) == ignored_number;
        else
            return false;
    }
    template <class T>
    constexpr bool operator==(const T &other) const
    {
        return is_like(other);
    }
    template <class T>
    constexpr bool operator!=(const T &other) const
    {
        return !is_like(other);
    }
    template <class T>
    friend constexpr std::enable_if_t<!is_ignored<T>, bool> operator==(const T &other,
                                                                       const Ignored &self)
    {
        return self.is_like(other);
    }
    template <class T>
    friend constexpr std::enable_if_t<!is_ignored<T>, bool> operator!=(const T &other,
                                                                       const Ignored &self)
    {
        return !self.is_like(other);
    }
    template <class T>
    friend std::enable_if_t<std::is_same<T, char>::value, String>
    operator+(const T *text, const Ignored & /*nothing*/)
    {
        return text;
    }
    template <class T>
    friend std::enable_if_t<std::is_same<T, char>::value, String>
    operator+(const Ignored & /*nothing*/, const T *text)
    {
        return text;
    }

/* Nothing is kept of what is stored in a register or a member. */
#define IGNORE_ASSIGNMENT(name)                                                                    \
    template <class T = Any>                                                                       \
    const Ignored &name(const T & /*value*/) const                                                 \
    {                                                                                              \
        return *this;                                                                              \
    }
    IGNORE_ASSIGNMENT(operator=)
    IGNORE_ASSIGNMENT(operator+=)
    IGNORE_ASSIGNMENT(operator-=)
    IGNORE_ASSIGNMENT(operator*=)
    IGNORE_ASSIGNMENT(operator/=)
    IGNORE_ASSIGNMENT(operator|=)
    IGNORE_ASSIGNMENT(operator&=)
    IGNORE_ASSIGNMENT(operator^=)
#undef IGNORE_ASSIGNMENT
    const Ignored &operator++() const
    {
        return *this;
    }

    /* Equal, so that a range is empty. */
    static const Ignored begin, end;
    using members_go_here = void;
};

inline constexpr Ignored Ignored::begin{0, true}, Ignored::end{0, true};

/* An unknown object, function or constant. Its address fits any pointer. */
struct IgnoredName : Ignored {
    using Ignored::Ignored;
    using Ignored::operator=;
    constexpr Ignored operator&() const
    {
        return {0, true};
    }
};

/* A variable of an unknown type, which may be a number's other name. */
struct IgnoredObject : Ignored {
    template <class T>
    constexpr IgnoredObject(const T &value) : Ignored(0, true)
    {
        if constexpr (is_ignored<T>)
            ignored_number = value.ignored_number, ignored_truth = value.ignored_truth;
        else if constexpr (std::is_arithmetic<T>::value || std::is_enum<T>::value)
            ignored_number = static_cast<int>(value), ignored_truth = false;
        else
            ignored_truth = !std::is_null_pointer<T>::value;
    }
    constexpr IgnoredObject() : Ignored(0, false)
    {
    }
    template <class... More>
    constexpr IgnoredObject(Any /*first*/, Any /*second*/, const More &.../*more*/)
        : Ignored(0, true)
    {
    }
    IgnoredObject &operator++()
    {
        ignored_number++;
        return *this;
    }
    int operator++(int)
    {
        return ignored_number++;
    }
};
/* NOLINTEND(misc-unconventional-assign-operator,cert-dcl21-cpp,cert-dcl50-cpp) */

/* A `switch` refuses a class that converts to anything, so the builder passes its value through
 * this. */
template <class T>
constexpr std::conditional_t<Ignored::is_ignored<T>, int, T> ignored_as_integer(T value)
{
    return value;
}

using names_go_here = void;
#endif
