/* What stands in for the headers that are missing. `bqsim plugin` puts this ahead of every file. */
#pragma once

#ifdef __cplusplus
extern "C" {
#endif
void board_ignore(const char *name); /* NOLINT(readability-redundant-declaration) */
/* For any member of an unknown type: zeros, whatever was stored before. */
long *idf_ignored_member(void);
/* Makes a handle that is null point to those zeros, and gives its address again. */
void *idf_ignored_handle(const void *address);
#ifdef __cplusplus
}

/* NOLINTBEGIN(cert-dcl50-cpp) */
struct idf_ignored {
    long value;

    idf_ignored() = default;
    template <class T, class... More>
    constexpr idf_ignored(const T & /*first*/, const More &.../*more*/) : value(0)
    {
    }
    constexpr idf_ignored(int number) : value(number)
    {
    }
    constexpr operator long() const
    {
        return value;
    }
    template <class T>
    constexpr operator T *() const
    {
        return nullptr;
    }
    template <class T>
    constexpr bool operator==(const T &other) const
    {
        return value == idf_ignored(other).value;
    }
    template <class T>
    constexpr bool operator!=(const T &other) const
    {
        return !(*this == other);
    }
    constexpr explicit operator bool() const
    {
        return value != 0;
    }
};
/* NOLINTEND(cert-dcl50-cpp) */
#else
typedef long idf_ignored;
#endif

typedef int idf_stand_ins_go_here;
