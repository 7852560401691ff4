/* Which of Arduino's cores the code is built for. `bqsim plugin` puts this ahead of every file. */
#pragma once

#include <inttypes.h>
#include <limits.h>

enum arduino_core_name {
    CORE_IS_AVR,
    CORE_IS_ESP32,
    CORE_IS_ESP8266,
    CORE_IS_SAMD,
    CORE_IS_RP2040
};

#if defined(ARDUINO_ARCH_ESP32) || defined(ESP32)
#define BQSIM_CORE CORE_IS_ESP32
#define BQSIM_ESP 1
#elif defined(ARDUINO_ARCH_ESP8266) || defined(ESP8266)
#define BQSIM_CORE CORE_IS_ESP8266
#define BQSIM_ESP 1
#elif defined(ARDUINO_ARCH_SAMD) || defined(BQSIM_OTHER_CORE)
#define BQSIM_CORE CORE_IS_SAMD
#elif defined(ARDUINO_ARCH_RP2040)
#define BQSIM_CORE CORE_IS_RP2040
#else
#define BQSIM_CORE CORE_IS_AVR
#define BQSIM_AVR 1
#endif

#if !defined(F_CPU) && defined(BQSIM_F_CPU)
#define F_CPU BQSIM_F_CPU
#elif !defined(F_CPU)
#define F_CPU 16000000UL
#endif

/* An Uno's. Other boards get numbers that no other pin has, until Wire is given real ones. */
#if defined(BQSIM_AVR) && !defined(BQSIM_OTHER_PINS)
#define PIN_WIRE_SDA 18
#define PIN_WIRE_SCL 19
#else
#define PIN_WIRE_SDA 126
#define PIN_WIRE_SCL 127
#endif

/* How long the boot loader runs. Sketches that address a gauge at once count on an Uno's. */
#ifndef BOOT_MS
#define BQSIM_BOOT_MS 1000
#else
#define BQSIM_BOOT_MS BOOT_MS
#endif

/* What the user's build tells the adapter, which was compiled without its macros. */
struct arduino_board {
    enum arduino_core_name core;
    uint32_t cpu_hz, boot_ms;
    uint8_t sda, scl;
};

#ifdef __cplusplus
extern "C" {
#endif
extern const struct arduino_board arduino_board __attribute__((weak));
/* Notes the use of something that does nothing here, for the run to list. */
void board_ignore(const char *name);
/* In place of assembly. */
void arduino_spend_cycles(unsigned cycles);
#ifdef __cplusplus
}
#endif

#ifdef ARDUINO
const struct arduino_board arduino_board = {BQSIM_CORE, F_CPU, BQSIM_BOOT_MS, PIN_WIRE_SDA,
                                            PIN_WIRE_SCL};

/* The builder gives the user's `long` its 32 bits, and these must agree. */
#undef INT64_C
#undef UINT64_C
#undef LONG_MAX
#undef LONG_MIN
#undef ULONG_MAX
#define INT64_C(value) value##LL
#define UINT64_C(value) value##ULL
#define LONG_MAX INT_MAX
#define LONG_MIN INT_MIN
#define ULONG_MAX UINT_MAX
#endif
