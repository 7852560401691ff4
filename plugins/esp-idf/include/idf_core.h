/* What any of ESP-IDF's headers gives: errors, logging, FreeRTOS, GPIO, timers and sleep. */
#pragma once

#include <assert.h>
#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "freertos_api.h"
#include "idf_numbers.h"
#ifndef IDF_ADAPTER
#include "sdkconfig.h"
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* What the adapter needs of sdkconfig.h. */
struct idf_config {
    int log_level, i2c_ports;
    uint32_t console_baud, cpu_mhz;
    uint64_t pins, input_only_pins;
    uint32_t most_timeout; /* of the I2C controller: APB cycles, or 0 if it takes an exponent */
    bool names_no_chip;
};

#define ESP_IDF_VERSION_VAL(major, minor, patch) ((major) << 16 | (minor) << 8 | (patch))
#define ESP_IDF_VERSION_MAJOR 5
#define ESP_IDF_VERSION_MINOR 4
#define ESP_IDF_VERSION_PATCH 0
#define ESP_IDF_VERSION ESP_IDF_VERSION_VAL(5, 4, 0)
#define IDF_VER "v5.4"
#define esp_get_idf_version() IDF_VER

#define configTICK_RATE_HZ CONFIG_FREERTOS_HZ
#define configMAX_PRIORITIES 25
#define configMINIMAL_STACK_SIZE 768
#define configMAX_TASK_NAME_LEN 16
#define configASSERT assert
#if CONFIG_FREERTOS_UNICORE ||                                                                     \
    !(CONFIG_IDF_TARGET_ESP32 || CONFIG_IDF_TARGET_ESP32S3 || CONFIG_IDF_TARGET_ESP32P4)
#define portNUM_PROCESSORS 1
#else
#define portNUM_PROCESSORS 2
#endif
#define configNUM_CORES portNUM_PROCESSORS
#define PRO_CPU_NUM 0
#define APP_CPU_NUM 1

#define IRAM_ATTR
#define DRAM_ATTR
#define DMA_ATTR
#define EXT_RAM_ATTR
#define EXT_RAM_BSS_ATTR
#define RTC_IRAM_ATTR
#define RTC_RODATA_ATTR
#define WORD_ALIGNED_ATTR __attribute__((aligned(4)))
#define NOINLINE_ATTR __attribute__((noinline))
#define FORCE_INLINE_ATTR static inline
#define RTC_DATA_ATTR __attribute__((section("idf_rtc_data")))
#define RTC_SLOW_ATTR RTC_DATA_ATTR
#define RTC_FAST_ATTR RTC_DATA_ATTR
#define RTC_NOINIT_ATTR __attribute__((section("board_retained")))
#define ESP_STATIC_ASSERT static_assert
#define likely(condition) (condition)
#define unlikely(condition) (condition)
#ifndef BIT
#define BIT(n) (1U << (n))
#endif
#define BIT64(n) (1ULL << (n))
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): the C library's names. */
#define __NOINIT_ATTR RTC_NOINIT_ATTR
#define __packed __attribute__((packed))
#define __containerof(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */

/* Errors. */
typedef int esp_err_t;
#define ESP_OK 0
#define ESP_FAIL (-1)
#define ESP_ERR_NO_MEM 0x101
#define ESP_ERR_INVALID_ARG 0x102
#define ESP_ERR_INVALID_STATE 0x103
#define ESP_ERR_INVALID_SIZE 0x104
#define ESP_ERR_NOT_FOUND 0x105
#define ESP_ERR_NOT_SUPPORTED 0x106
#define ESP_ERR_TIMEOUT 0x107
#define ESP_ERR_INVALID_RESPONSE 0x108
#define ESP_ERR_INVALID_CRC 0x109
#define ESP_ERR_INVALID_VERSION 0x10A
#define ESP_ERR_INVALID_MAC 0x10B
#define ESP_ERR_NOT_FINISHED 0x10C
#define ESP_ERR_NOT_ALLOWED 0x10D
#define ESP_ERR_NVS_NOT_FOUND 0x1102
const char *esp_err_to_name(esp_err_t code);
esp_err_t idf_check(esp_err_t code, const char *file, int line, const char *expression,
                    bool aborts);
#define ESP_ERROR_CHECK(call)                                                                      \
    do {                                                                                           \
        idf_check(call, __FILE__, __LINE__, #call, true);                                          \
    } while (0)
#define ESP_ERROR_CHECK_WITHOUT_ABORT(call) idf_check(call, __FILE__, __LINE__, #call, false)

#define IDF_UNLESS(holds, action, tag, format, ...)                                                \
    do {                                                                                           \
        if (!(holds)) {                                                                            \
            ESP_LOGE(tag, "%s(%d): " format, __func__, __LINE__, ##__VA_ARGS__);                   \
            action;                                                                                \
        }                                                                                          \
    } while (0)
#define IDF_ON_ERROR(call, action, ...)                                                            \
    do {                                                                                           \
        esp_err_t err_rc_ = (call);                                                                \
        IDF_UNLESS(err_rc_ == ESP_OK, action, __VA_ARGS__);                                        \
    } while (0)
#define ESP_RETURN_ON_ERROR(call, ...) IDF_ON_ERROR(call, return err_rc_, __VA_ARGS__)
#define ESP_RETURN_VOID_ON_ERROR(call, ...) IDF_ON_ERROR(call, return, __VA_ARGS__)
#define ESP_GOTO_ON_ERROR(call, label, ...)                                                        \
    IDF_ON_ERROR(call, ret = err_rc_; goto label, __VA_ARGS__)
#define ESP_RETURN_ON_FALSE(holds, code, ...) IDF_UNLESS(holds, return code, __VA_ARGS__)
#define ESP_RETURN_VOID_ON_FALSE(holds, ...) IDF_UNLESS(holds, return, __VA_ARGS__)
#define ESP_GOTO_ON_FALSE(holds, code, label, ...)                                                 \
    IDF_UNLESS(holds, ret = (code); goto label, __VA_ARGS__)
#define ESP_RETURN_ON_ERROR_ISR ESP_RETURN_ON_ERROR
#define ESP_RETURN_ON_FALSE_ISR ESP_RETURN_ON_FALSE
#define ESP_GOTO_ON_ERROR_ISR ESP_GOTO_ON_ERROR
#define ESP_GOTO_ON_FALSE_ISR ESP_GOTO_ON_FALSE

/* Logging. */
typedef enum {
    ESP_LOG_NONE,
    ESP_LOG_ERROR,
    ESP_LOG_WARN,
    ESP_LOG_INFO,
    ESP_LOG_DEBUG,
    ESP_LOG_VERBOSE
} esp_log_level_t;
typedef int (*vprintf_like_t)(const char *, va_list);
#ifndef LOG_LOCAL_LEVEL
#define LOG_LOCAL_LEVEL CONFIG_LOG_MAXIMUM_LEVEL
#endif
void esp_log_level_set(const char *tag, esp_log_level_t level);
esp_log_level_t esp_log_level_get(const char *tag);
vprintf_like_t esp_log_set_vprintf(vprintf_like_t print);
uint32_t esp_log_timestamp(void);
void esp_log_write(esp_log_level_t level, const char *tag, const char *format, ...);
void esp_log_writev(esp_log_level_t level, const char *tag, const char *format, va_list arguments);
void idf_log_bytes(const char *tag, const void *bytes, size_t count, esp_log_level_t level,
                   const char *format);
#define ESP_LOG_LEVEL(level, tag, format, ...)                                                     \
    esp_log_write(level, tag, "%c (%u) %s: " format "\n", "NEWIDV"[level], esp_log_timestamp(),    \
                  tag, ##__VA_ARGS__)
#define IDF_AT_LEVEL(level, call)                                                                  \
    do {                                                                                           \
        if ((int)LOG_LOCAL_LEVEL >= (int)(level))                                                  \
            (call);                                                                                \
    } while (0)
#define ESP_LOG_LEVEL_LOCAL(level, ...) IDF_AT_LEVEL(level, ESP_LOG_LEVEL(level, __VA_ARGS__))
#define ESP_LOGE(...) ESP_LOG_LEVEL_LOCAL(ESP_LOG_ERROR, __VA_ARGS__)
#define ESP_LOGW(...) ESP_LOG_LEVEL_LOCAL(ESP_LOG_WARN, __VA_ARGS__)
#define ESP_LOGI(...) ESP_LOG_LEVEL_LOCAL(ESP_LOG_INFO, __VA_ARGS__)
#define ESP_LOGD(...) ESP_LOG_LEVEL_LOCAL(ESP_LOG_DEBUG, __VA_ARGS__)
#define ESP_LOGV(...) ESP_LOG_LEVEL_LOCAL(ESP_LOG_VERBOSE, __VA_ARGS__)
#define ESP_EARLY_LOGE ESP_LOGE
#define ESP_EARLY_LOGW ESP_LOGW
#define ESP_EARLY_LOGI ESP_LOGI
#define ESP_EARLY_LOGD ESP_LOGD
#define ESP_EARLY_LOGV ESP_LOGV
#define ESP_DRAM_LOGE ESP_LOGE
#define ESP_DRAM_LOGW ESP_LOGW
#define ESP_DRAM_LOGI ESP_LOGI
#define ESP_DRAM_LOGD ESP_LOGD
#define ESP_DRAM_LOGV ESP_LOGV
#define ESP_LOG_BUFFER_HEX_LEVEL(tag, bytes, count, level)                                         \
    IDF_AT_LEVEL(level, idf_log_bytes(tag, bytes, count, level, "%02x "))
#define ESP_LOG_BUFFER_CHAR_LEVEL(tag, bytes, count, level)                                        \
    IDF_AT_LEVEL(level, idf_log_bytes(tag, bytes, count, level, "%c"))
#define ESP_LOG_BUFFER_HEXDUMP ESP_LOG_BUFFER_HEX_LEVEL
#define ESP_LOG_BUFFER_HEX(...) ESP_LOG_BUFFER_HEX_LEVEL(__VA_ARGS__, ESP_LOG_INFO)
#define ESP_LOG_BUFFER_CHAR(...) ESP_LOG_BUFFER_CHAR_LEVEL(__VA_ARGS__, ESP_LOG_INFO)
#define esp_log_buffer_hex ESP_LOG_BUFFER_HEX
#define esp_log_buffer_char ESP_LOG_BUFFER_CHAR
#define esp_rom_printf printf
#define ets_printf printf

/* Memory. */
#define MALLOC_CAP_32BIT 0x2
#define MALLOC_CAP_8BIT 0x4
#define MALLOC_CAP_DMA 0x8
#define MALLOC_CAP_SPIRAM 0x400
#define MALLOC_CAP_INTERNAL 0x800
#define MALLOC_CAP_DEFAULT 0x1000
#define heap_caps_malloc(size, caps) malloc(size)
#define heap_caps_calloc(count, size, caps) calloc(count, size)
#define heap_caps_realloc(memory, size, caps) realloc(memory, size)
#define heap_caps_aligned_alloc(alignment, size, caps) aligned_alloc(alignment, size)
#define heap_caps_free free
#define esp_get_free_heap_size() ((uint32_t)xPortGetFreeHeapSize())
#define esp_get_minimum_free_heap_size esp_get_free_heap_size
#define heap_caps_get_free_size(caps) xPortGetFreeHeapSize()
#define heap_caps_get_largest_free_block heap_caps_get_free_size
#define heap_caps_get_minimum_free_size heap_caps_get_free_size
#if !__GLIBC_PREREQ(2, 38)
size_t strlcpy(char *to, const char *from, size_t size);
size_t strlcat(char *to, const char *from, size_t size);
#endif
uint32_t esp_random(void);

/* GPIO. */
typedef enum {
    GPIO_MODE_DISABLE = 0,
    GPIO_MODE_INPUT = 1,
    GPIO_MODE_OUTPUT = 2,
    GPIO_MODE_INPUT_OUTPUT = 3,
    GPIO_MODE_OUTPUT_OD = 6,
    GPIO_MODE_INPUT_OUTPUT_OD = 7
} gpio_mode_t;
typedef enum { GPIO_PULLUP_DISABLE, GPIO_PULLUP_ENABLE } gpio_pullup_t;
typedef enum { GPIO_PULLDOWN_DISABLE, GPIO_PULLDOWN_ENABLE } gpio_pulldown_t;
typedef enum {
    GPIO_PULLUP_ONLY,
    GPIO_PULLDOWN_ONLY,
    GPIO_PULLUP_PULLDOWN,
    GPIO_FLOATING
} gpio_pull_mode_t;
typedef enum {
    GPIO_INTR_DISABLE,
    GPIO_INTR_POSEDGE,
    GPIO_INTR_NEGEDGE,
    GPIO_INTR_ANYEDGE,
    GPIO_INTR_LOW_LEVEL,
    GPIO_INTR_HIGH_LEVEL,
    GPIO_INTR_MAX
} gpio_int_type_t;
#define GPIO_PIN_INTR_DISABLE GPIO_INTR_DISABLE
#define GPIO_PIN_INTR_POSEDGE GPIO_INTR_POSEDGE
#define GPIO_PIN_INTR_NEGEDGE GPIO_INTR_NEGEDGE
#define GPIO_PIN_INTR_ANYEDGE GPIO_INTR_ANYEDGE
typedef struct {
    uint64_t pin_bit_mask;
    gpio_mode_t mode;
    gpio_pullup_t pull_up_en;
    gpio_pulldown_t pull_down_en;
    gpio_int_type_t intr_type;
} gpio_config_t;
typedef void (*gpio_isr_t)(void *argument);
#define ESP_INTR_FLAG_LEVEL1 0x2
#define ESP_INTR_FLAG_LEVEL2 0x4
#define ESP_INTR_FLAG_LEVEL3 0x8
#define ESP_INTR_FLAG_LOWMED 0xE
#define ESP_INTR_FLAG_SHARED 0x100
#define ESP_INTR_FLAG_EDGE 0x200
#define ESP_INTR_FLAG_IRAM 0x400
bool idf_pin_is_valid(int pin, bool as_output);
#define GPIO_IS_VALID_GPIO(pin) idf_pin_is_valid(pin, false)
#define GPIO_IS_VALID_OUTPUT_GPIO(pin) idf_pin_is_valid(pin, true)
esp_err_t gpio_config(const gpio_config_t *config);
esp_err_t gpio_reset_pin(gpio_num_t pin);
esp_err_t gpio_set_direction(gpio_num_t pin, gpio_mode_t mode);
esp_err_t gpio_set_level(gpio_num_t pin, uint32_t level);
int gpio_get_level(gpio_num_t pin);
/* The bench has the pull-ups. */
esp_err_t gpio_set_pull_mode(gpio_num_t pin, gpio_pull_mode_t mode);
#define gpio_pullup_en(pin) gpio_set_pull_mode(pin, GPIO_PULLUP_ONLY)
#define gpio_pullup_dis(pin) gpio_set_pull_mode(pin, GPIO_FLOATING)
#define gpio_pulldown_en(pin) gpio_set_pull_mode(pin, GPIO_PULLDOWN_ONLY)
#define gpio_pulldown_dis gpio_pullup_dis
#define gpio_pad_select_gpio(pin) ((void)(pin))
#define esp_rom_gpio_pad_select_gpio gpio_pad_select_gpio
esp_err_t gpio_set_intr_type(gpio_num_t pin, gpio_int_type_t type);
esp_err_t gpio_intr_enable(gpio_num_t pin);
esp_err_t gpio_intr_disable(gpio_num_t pin);
esp_err_t gpio_install_isr_service(int flags);
void gpio_uninstall_isr_service(void);
esp_err_t gpio_isr_handler_add(gpio_num_t pin, gpio_isr_t handler, void *argument);
esp_err_t gpio_isr_handler_remove(gpio_num_t pin);

/* Time. */
typedef struct esp_timer *esp_timer_handle_t;
typedef void (*esp_timer_cb_t)(void *argument);
typedef enum { ESP_TIMER_TASK, ESP_TIMER_ISR } esp_timer_dispatch_t;
typedef struct {
    esp_timer_cb_t callback;
    void *arg;
    esp_timer_dispatch_t dispatch_method;
    const char *name;
    bool skip_unhandled_events;
} esp_timer_create_args_t;
int64_t esp_timer_get_time(void);
esp_err_t esp_timer_create(const esp_timer_create_args_t *settings, esp_timer_handle_t *created);
esp_err_t esp_timer_start_once(esp_timer_handle_t timer, uint64_t us);
esp_err_t esp_timer_start_periodic(esp_timer_handle_t timer, uint64_t us);
esp_err_t esp_timer_restart(esp_timer_handle_t timer, uint64_t us);
esp_err_t esp_timer_stop(esp_timer_handle_t timer);
esp_err_t esp_timer_delete(esp_timer_handle_t timer);
bool esp_timer_is_active(esp_timer_handle_t timer);
void esp_rom_delay_us(uint32_t us);
#define ets_delay_us esp_rom_delay_us
uint32_t esp_cpu_get_cycle_count(void);
#define xthal_get_ccount esp_cpu_get_cycle_count

/* Sleep and resets. */
typedef enum {
    ESP_RST_UNKNOWN,
    ESP_RST_POWERON,
    ESP_RST_EXT,
    ESP_RST_SW,
    ESP_RST_PANIC,
    ESP_RST_INT_WDT,
    ESP_RST_TASK_WDT,
    ESP_RST_WDT,
    ESP_RST_DEEPSLEEP,
    ESP_RST_BROWNOUT,
    ESP_RST_SDIO
} esp_reset_reason_t;
typedef enum {
    ESP_SLEEP_WAKEUP_UNDEFINED,
    ESP_SLEEP_WAKEUP_ALL,
    ESP_SLEEP_WAKEUP_EXT0,
    ESP_SLEEP_WAKEUP_EXT1,
    ESP_SLEEP_WAKEUP_TIMER,
    ESP_SLEEP_WAKEUP_TOUCHPAD,
    ESP_SLEEP_WAKEUP_ULP,
    ESP_SLEEP_WAKEUP_GPIO,
    ESP_SLEEP_WAKEUP_UART
} esp_sleep_source_t,
    esp_sleep_wakeup_cause_t;
esp_reset_reason_t esp_reset_reason(void);
esp_sleep_wakeup_cause_t esp_sleep_get_wakeup_cause(void);
esp_err_t esp_sleep_enable_timer_wakeup(uint64_t us);
esp_err_t esp_sleep_enable_ext0_wakeup(gpio_num_t pin, int level);
esp_err_t esp_sleep_disable_wakeup_source(esp_sleep_source_t source);
esp_err_t esp_light_sleep_start(void);
void esp_deep_sleep_start(void) __attribute__((noreturn));
void esp_deep_sleep(uint64_t us) __attribute__((noreturn));
void esp_restart(void) __attribute__((noreturn));
void esp_system_abort(const char *reason) __attribute__((noreturn));

/* What the two I2C drivers share. */
typedef int i2c_port_t; /* as before version 5, so that C++ of either age compiles */
enum { I2C_NUM_0, I2C_NUM_1, I2C_NUM_MAX };
typedef enum { I2C_MODE_SLAVE, I2C_MODE_MASTER, I2C_MODE_MAX } i2c_mode_t;
typedef enum { I2C_MASTER_WRITE, I2C_MASTER_READ } i2c_rw_t;
typedef enum {
    I2C_MASTER_ACK,
    I2C_MASTER_NACK,
    I2C_MASTER_LAST_NACK,
    I2C_MASTER_ACK_MAX
} i2c_ack_type_t;
typedef enum { I2C_ADDR_BIT_LEN_7, I2C_ADDR_BIT_LEN_10 } i2c_addr_bit_len_t;
typedef enum {
    I2C_CLK_SRC_DEFAULT,
    I2C_CLK_SRC_APB,
    I2C_CLK_SRC_XTAL,
    I2C_CLK_SRC_RC_FAST
} i2c_clock_source_t;
typedef int i2c_port_num_t;
typedef struct i2c_master_bus_t *i2c_master_bus_handle_t;
typedef struct i2c_master_dev_t *i2c_master_dev_handle_t;

#ifdef __cplusplus
}
#endif
