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

/* The flash is blank, and stays so. There is no SD card. */
#define FAILS(name, code)                                                                          \
    esp_err_t name(void)                                                                           \
    {                                                                                              \
        board_ignore(#name);                                                                       \
        return code;                                                                               \
    }
FAILS(nvs_get_i8, ESP_ERR_NVS_NOT_FOUND)
FAILS(nvs_get_u8, ESP_ERR_NVS_NOT_FOUND)
FAILS(nvs_get_i16, ESP_ERR_NVS_NOT_FOUND)
FAILS(nvs_get_u16, ESP_ERR_NVS_NOT_FOUND)
FAILS(nvs_get_i32, ESP_ERR_NVS_NOT_FOUND)
FAILS(nvs_get_u32, ESP_ERR_NVS_NOT_FOUND)
FAILS(nvs_get_i64, ESP_ERR_NVS_NOT_FOUND)
FAILS(nvs_get_u64, ESP_ERR_NVS_NOT_FOUND)
FAILS(nvs_get_str, ESP_ERR_NVS_NOT_FOUND)
FAILS(nvs_get_blob, ESP_ERR_NVS_NOT_FOUND)
FAILS(esp_vfs_fat_sdspi_mount, ESP_ERR_TIMEOUT)
FAILS(esp_vfs_fat_sdmmc_mount, ESP_ERR_TIMEOUT)
