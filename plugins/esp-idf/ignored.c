/* What is not simulated, where returning 0 would mislead. */
#include "plugins/esp-idf/idf.h"

#include "idf_ignored.h"

long *idf_ignored_member(void)
{
    static long zeros[512];
    return memset(zeros, 0, sizeof zeros);
}

void *idf_ignored_handle(const void *address)
{
    long **handle = (long **)address;
    if (!*handle)
        *handle = idf_ignored_member();
    return handle;
}

/* Marsaglia's xorshift, so that runs repeat. */
uint32_t esp_random(void)
{
    static uint32_t state = 1;
    state ^= state << 13;
    state ^= state >> 17;
    return state ^= state << 5;
}

/* The flash is blank, and stays so. */
#define FINDS_NOTHING(name)                                                                        \
    esp_err_t name(void)                                                                           \
    {                                                                                              \
        board_ignore(#name);                                                                       \
        return ESP_ERR_NVS_NOT_FOUND;                                                              \
    }
FINDS_NOTHING(nvs_get_i8)
FINDS_NOTHING(nvs_get_u8)
FINDS_NOTHING(nvs_get_i16)
FINDS_NOTHING(nvs_get_u16)
FINDS_NOTHING(nvs_get_i32)
FINDS_NOTHING(nvs_get_u32)
FINDS_NOTHING(nvs_get_i64)
FINDS_NOTHING(nvs_get_u64)
FINDS_NOTHING(nvs_get_str)
FINDS_NOTHING(nvs_get_blob)
