#include "sim/cosim/plugin_builder/arduino/boards.h"

#include <string.h>

#include "models/core/numbers.h"

#define AVR "-DARDUINO_ARCH_AVR -D__AVR__ "
#define ESP32(chip) "-DESP32 -DARDUINO_ARCH_ESP32 -DESP_PLATFORM -DCONFIG_IDF_TARGET_" chip "=1"

/* Registers, pins and constants. */
#define CAPITALS "^[A-Z][A-Z0-9_]+$|"
#define AVR_SDK                                                                                    \
    "^(TCCR|TCNT|OCR|TIMSK|TIFR|ICR|ADC|ADMUX|ADPS|ADEN|ADSC|REFS|MUX|MCU[CS]R|WDT|WDP|WDE|WDCE|"  \
    "WDIE|WDRF|PRR|SMCR|EICR|EIMSK|EIFR|PCICR|PCMSK|PCINT|PCIE|CS[0-5][0-2]|WGM|COM[0-5]|OCIE|"    \
    "TOIE|ACSR|DIDR|CLKP)[A-Z0-9_]*$"
#define RTOS                                                                                       \
    "^(x|v|ux|pv|pc|ul)(Task|Queue|Semaphore|Timer|EventGroup|Port)|^(port|pd|config|tsk|task)[A-" \
    "Z]|(Handle|Type)_t$|"
#define ESP32_SDK                                                                                  \
    CAPITALS RTOS                                                                                  \
        "^(esp_|ets_|gpio_|rtc_|adc|ledc|dac|touch|hall|timer[A-Z]|hw_timer|heap_caps|ps_|psram|"  \
        "bt(Start|Stop)|analog|temperatureRead|(get|set)(Cpu|Xtal|Apb)Freq|config(Tz)?Time|"       \
        "getLocalTime|"                                                                            \
        "neopixelWrite|rgbLedWrite|(en|dis)able(Core.|Loop)WDT|IPAddress$|Client$|USB|HWCDC)"
#define ESP32_SIGNS                                                                                \
    "^(esp_|esp32|SPI_MSBFIRST$|ledc|[xv]Task|pdMS_TO_TICKS$|portTICK_|ESP_LOG|log_[ewidv]$|ESP$|" \
    "(Task|Queue|Semaphore)Handle_t$|x(Queue|Semaphore)|portMUX|freertos/"                         \
    "|driver/|soc/"                                                                                \
    "|ESP_SLEEP|RTC_DATA_ATTR$|(WiFi|BLEDevice|SPIFFS|BluetoothSerial)\\.h$)"
#define ARM_SDK                                                                                    \
    CAPITALS "^(__(WFI|WFE|DSB|ISB|DMB|NOP|[gs]et_)|NVIC_|SysTick|SystemCoreClock|pinPeripheral|"  \
             "sercom|Uart$|IPAddress$|Client$)"

const struct board no_board = {"an Uno", "", "", "16000000L", AVR_SDK};

/* The first row that matches is taken. */
static const struct board boards[] = {
    {"an ESP32-S3", "esp32.?s3|s3[-_ ]", ESP32("ESP32S3"), "240000000L", ESP32_SDK},
    {"an ESP32-S2", "esp32.?s2", ESP32("ESP32S2"), "240000000L", ESP32_SDK},
    {"an ESP32-C3", "esp32.?c3", ESP32("ESP32C3"), "160000000L", ESP32_SDK},
    {"an ESP32-C6", "esp32.?c6", ESP32("ESP32C6"), "160000000L", ESP32_SDK},
    {"an ESP32", "esp32|espressif32", ESP32("ESP32"), "240000000L", ESP32_SDK, ESP32_SIGNS},
    {"an ESP8266", "8266|nodemcu|d1_mini", "-DESP8266 -DARDUINO_ARCH_ESP8266", "80000000L",
     CAPITALS "^(os_|ets_|wifi_|system_|timer[01]_|analog|configTime|IPAddress$|Client$)",
     "^(ESP8266|user_interface\\.h$)"},
    {"an RP2040", "rp2040|rp2350|pico|raspberrypi", "-DARDUINO_ARCH_RP2040", "133000000L",
     ARM_SDK
     "|^(rp2040$|gpio_|adc_|pwm_|watchdog_|multicore_|mutex_|set_sys_clock|analog|i2c[01]$)",
     "^(pico|hardware)/|^rp2040$"},
    {"a SAMD51", "samd51|_m4|wio_terminal", "-DARDUINO_ARCH_SAMD -D__SAMD51__", "120000000L",
     ARM_SDK, "^WIO_"},
    {"a SAMD21", "samd|zero|mkr|_m0|nano_33_iot|seeed_xiao ",
     "-DARDUINO_ARCH_SAMD -D__SAMD21G18A__", "48000000L", ARM_SDK,
     "^(ArduinoLowPower|RTCZero)\\.h$"},
    {"a Mega", "mega(atmega)?2560|^mega$|:mega\\>", AVR "-D__AVR_ATmega2560__ -DBQSIM_OTHER_PINS",
     "16000000L", CAPITALS AVR_SDK},
    {"a Leonardo", "32u4|leonardo|(^|:|pro)micro", AVR "-D__AVR_ATmega32U4__ -DBQSIM_OTHER_PINS",
     "16000000L", CAPITALS AVR_SDK},
    {"an Uno", "avr|328|^(uno|nano)$", AVR "-D__AVR_ATmega328P__ -DARDUINO_AVR_UNO", "16000000L",
     AVR_SDK},
};

static const struct board other_board = {"another core", "", "-DBQSIM_OTHER_CORE", "64000000L",
                                         RTOS ARM_SDK};

const struct board *board_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(boards); i++)
        if (text_matches(name, boards[i].pattern, true))
            return &boards[i];
    return &other_board;
}

const struct board *board_shown_by(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(boards); i++)
        if (boards[i].signs && text_matches(name, boards[i].signs, false))
            return &boards[i];
    return NULL;
}

bool board_add_flags(const struct board *board, struct build *build)
{
    char words[400];
    snprintf(words, sizeof words, "-DBQSIM_F_CPU=%s %s", board->clock_hz, board->flags);
    char *rest = words;
    for (const char *word; (word = strsep(&rest, " "));)
        if (word[0] && !paths_append(&build->flags, word, &build->arena, build->error))
            return false;
    return true;
}
