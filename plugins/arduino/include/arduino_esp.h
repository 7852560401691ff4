/* What the ESP32's and the ESP8266's cores give every sketch, where doing nothing would be wrong.
 */
#pragma once

#include <assert.h>
#include <sys/time.h>
#include <time.h>

#include "Arduino.h"

#define DRAM_ATTR
#define RTC_DATA_ATTR
#define RTC_NOINIT_ATTR
#define RTC_IRAM_ATTR
#define EXT_RAM_ATTR
#define ARDUINO_ISR_ATTR
#define ICACHE_FLASH_ATTR
#define ICACHE_RODATA_ATTR
#define OPEN_DRAIN OUTPUT_OPEN_DRAIN
#define ONLOW FALLING
#define ONHIGH RISING
#define BIT(n) (1U << (n))
#define BIT64(n) (1ULL << (n))
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): the cores' names. */
#define _min(a, b) ((a) < (b) ? (a) : (b))
#define _max(a, b) ((a) > (b) ? (a) : (b))
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */

#ifdef ESP8266
/* A NodeMCU's and a D1 mini's. */
static const uint8_t D0 = 16, D1 = 5, D2 = 4, D3 = 0, D4 = 2, D5 = 14, D6 = 12, D7 = 13, D8 = 15;
#define ADC_MODE(mode)
#else
#define ESP_ARDUINO_VERSION_VAL(major, minor, patch) ((major) << 16 | (minor) << 8 | (patch))
#define ESP_IDF_VERSION_VAL ESP_ARDUINO_VERSION_VAL
#define ESP_ARDUINO_VERSION_MAJOR 2
#define ESP_ARDUINO_VERSION ESP_ARDUINO_VERSION_VAL(2, 0, 17)
#define ESP_IDF_VERSION_MAJOR 4
#define ESP_IDF_VERSION ESP_IDF_VERSION_VAL(4, 4, 7)

typedef int esp_err_t;
#define ESP_OK 0
#define ESP_FAIL (-1)
#define ESP_ERROR_CHECK(call) ((call) == ESP_OK ? (void)0 : abort())

#ifndef CORE_DEBUG_LEVEL
#define CORE_DEBUG_LEVEL 0
#endif
#define ESP_LOG_AT(level, format, ...)                                                             \
    ((void)(CORE_DEBUG_LEVEL >= (level) &&                                                         \
            printf("[%c] " format "\n", " EWIDV"[level], ##__VA_ARGS__)))
#define log_e(...) ESP_LOG_AT(1, __VA_ARGS__)
#define log_w(...) ESP_LOG_AT(2, __VA_ARGS__)
#define log_i(...) ESP_LOG_AT(3, __VA_ARGS__)
#define log_d(...) ESP_LOG_AT(4, __VA_ARGS__)
#define log_v(...) ESP_LOG_AT(5, __VA_ARGS__)
#define ESP_LOGE(tag, ...) log_e(__VA_ARGS__)
#define ESP_LOGW(tag, ...) log_w(__VA_ARGS__)
#define ESP_LOGI(tag, ...) log_i(__VA_ARGS__)
#define ESP_LOGD(tag, ...) log_d(__VA_ARGS__)
#define ESP_LOGV(tag, ...) log_v(__VA_ARGS__)

#include "freertos_api.h"
#define configTICK_RATE_HZ 1000
#define configMAX_PRIORITIES 25
#define configMINIMAL_STACK_SIZE 768
#define configASSERT assert
#define xTaskCreateUniversal(code, name, stack, argument, priority, created, core)                 \
    xTaskCreatePinnedToCore(code, name, stack, argument, priority, created,                        \
                            (unsigned)(core) < portNUM_PROCESSORS ? (core) : tskNO_AFFINITY)
#if CONFIG_IDF_TARGET_ESP32S2 || CONFIG_IDF_TARGET_ESP32C3 || CONFIG_IDF_TARGET_ESP32C6
#define portNUM_PROCESSORS 1
extern const struct rtos_config rtos_config __attribute__((weak));
const struct rtos_config rtos_config = {
    configTICK_RATE_HZ, configMAX_PRIORITIES, 1, 1, "loopTask", 0};
#else
#define portNUM_PROCESSORS 2
#endif
#define PRO_CPU_NUM 0
#define APP_CPU_NUM 1
#define ARDUINO_RUNNING_CORE (portNUM_PROCESSORS - 1)
#define CONFIG_ARDUINO_RUNNING_CORE ARDUINO_RUNNING_CORE
#endif

#define esp_timer_get_time() ((int64_t)micros64())
#define ets_delay_us(us) delayMicroseconds(us)
#define esp_rom_delay_us(us) delayMicroseconds(us)

#ifdef __cplusplus
extern "C" {
#endif
int esp_sleep_enable_timer_wakeup(uint64_t us);
int esp_light_sleep_start(void);
/* These start again at setup(). */
void esp_deep_sleep_start(void) __attribute__((noreturn));
void esp_deep_sleep(uint64_t us) __attribute__((noreturn));
void esp_restart(void) __attribute__((noreturn));
#ifdef __cplusplus
}

extern "C++" {
struct EspClass {
    [[noreturn]] static void restart()
    {
        esp_restart();
    }
    [[noreturn]] static void reset()
    {
        esp_restart();
    }
    [[noreturn]] static void deepSleep(uint64_t us, int /*radio*/ = 0)
    {
        esp_deep_sleep(us);
    }
    static uint32_t getCycleCount()
    {
        return static_cast<uint32_t>(micros64() * (F_CPU / 1000000));
    }
    static uint32_t getCpuFreqMHz()
    {
        return F_CPU / 1000000;
    }

#define ESP_IGNORE(type, name, value)                                                              \
    static type name(int /*unused*/ = 0)                                                           \
    {                                                                                              \
        board_ignore("ESP." #name);                                                                \
        return value;                                                                              \
    }
    /* Programs restart when memory runs low. */
    ESP_IGNORE(uint32_t, getFreeHeap, 1 << 18)
    ESP_IGNORE(uint32_t, getMinFreeHeap, 1 << 18)
    ESP_IGNORE(uint32_t, getMaxAllocHeap, 1 << 18)
    ESP_IGNORE(uint32_t, getHeapSize, 1 << 18)
    ESP_IGNORE(uint32_t, getFreePsram, 0)
    ESP_IGNORE(uint32_t, getPsramSize, 0)
    ESP_IGNORE(uint32_t, getFlashChipSize, 0)
    ESP_IGNORE(uint32_t, getFlashChipSpeed, 0)
    ESP_IGNORE(uint32_t, getSketchSize, 0)
    ESP_IGNORE(uint32_t, getFreeSketchSpace, 0)
    ESP_IGNORE(uint32_t, getChipId, 0)
    ESP_IGNORE(uint32_t, getChipRevision, 0)
    ESP_IGNORE(uint32_t, getChipCores, 0)
    ESP_IGNORE(uint32_t, getVcc, 0)
    ESP_IGNORE(uint64_t, getEfuseMac, 0)
    ESP_IGNORE(const char *, getChipModel, "")
    ESP_IGNORE(const char *, getSdkVersion, "")
    ESP_IGNORE(String, getResetReason, "")
    ESP_IGNORE(bool, wdtFeed, true)
    ESP_IGNORE(bool, wdtEnable, true)
    ESP_IGNORE(bool, wdtDisable, true)
#undef ESP_IGNORE
};

inline EspClass ESP;
}
#endif
