/* The Arduino core API on bqsim's HAL, with an Uno's pin numbers. */
#pragma once

#include "arduino_core.h"
/* The cores include these. */
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if defined(__cplusplus) && !defined(BQSIM_AVR)
extern "C++" {
#include <algorithm>
#include <functional>
}
#endif

#include "arduino_avr.h"
#include "binary.h"

#define LOW 0
#define HIGH 1
#define CHANGE 4
#define FALLING 2
#define RISING 3
#define INPUT 0
#define OUTPUT 1
#define INPUT_PULLUP 2
#define INPUT_PULLDOWN 3
#define OUTPUT_OPEN_DRAIN 4
#define NOT_AN_INTERRUPT (-1)
#ifndef LED_BUILTIN
#define LED_BUILTIN 13
#endif
#define IRAM_ATTR
#define ICACHE_RAM_ATTR

static const uint8_t A0 = 14, A1 = 15, A2 = 16, A3 = 17, A4 = 18, A5 = 19, A6 = 20, A7 = 21;
#ifdef BQSIM_AVR
static const uint8_t SS = 10, MOSI = 11, MISO = 12, SCK = 13;
#define DEFAULT 1
#define EXTERNAL 0
#define INTERNAL 3
#else
static const uint8_t SS = 122, MOSI = 123, MISO = 124, SCK = 125;
#endif
#define NUM_DIGITAL_PINS 20
#define NOT_A_PIN 0
static const uint8_t SDA = PIN_WIRE_SDA, SCL = PIN_WIRE_SCL;

#define PI 3.14159265358979323846
#define HALF_PI (PI / 2)
#define TWO_PI (PI * 2)
#define EULER 2.71828182845904523536
#define DEG_TO_RAD (PI / 180)
#define RAD_TO_DEG (180 / PI)
#define radians(angle) ((angle)*DEG_TO_RAD)
#define degrees(angle) ((angle)*RAD_TO_DEG)
#define sq(x) ((x) * (x))
#define constrain(x, low, high) ((x) < (low) ? (low) : (x) > (high) ? (high) : (x))

#define lowByte(value) ((uint8_t)(value))
#define highByte(value) ((uint8_t)((value) >> 8))
#define bit(n) (1UL << (n))
#define bitRead(value, n) (((value) >> (n)) & 1)
#define bitSet(value, n) ((value) |= bit(n))
#define bitClear(value, n) ((value) &= ~bit(n))
#define bitToggle(value, n) ((value) ^= bit(n))
#define bitWrite(value, n, on) ((on) ? bitSet(value, n) : bitClear(value, n))

#define clockCyclesPerMicrosecond() (F_CPU / 1000000L)
#define clockCyclesToMicroseconds(cycles) ((cycles) / clockCyclesPerMicrosecond())
#define microsecondsToClockCycles(us) ((us)*clockCyclesPerMicrosecond())
#define interrupts() sei()
#define noInterrupts() cli()
/* Every pin can interrupt. The offset keeps 0 and 1 for an Uno's pins 2 and 3. */
#define ARDUINO_PIN_INTERRUPTS 256
#define digitalPinToInterrupt(pin) ((pin) + ARDUINO_PIN_INTERRUPTS)

typedef enum { LSBFIRST, MSBFIRST } BitOrder;
#ifdef ARDUINO_ARCH_RP2040
typedef int PinStatus, PinMode;
typedef uint8_t pin_size_t;
#define sleep_ms(ms) delay(ms)
#define sleep_us(us) delayMicroseconds(us)
#endif
typedef uint8_t byte;
typedef uint16_t word;
typedef bool boolean;

#ifdef __cplusplus
#define ARDUINO_DEFAULT(value) = value
extern "C" {
#else
#define ARDUINO_DEFAULT(value)
#endif

void setup(void);
void loop(void);
void yield(void);

/* 32 bits, so that they wrap as on a board. */
uint32_t millis(void);
uint32_t micros(void);
uint64_t micros64(void);
void delay(uint32_t ms);
void delayMicroseconds(uint32_t us);

void pinMode(uint8_t pin, uint8_t mode);
void digitalWrite(uint8_t pin, uint8_t level);
int digitalRead(uint8_t pin);
/* The bench has no converter or PWM for the host: these see and give only low and high. */
int analogRead(uint8_t pin);
void analogReadResolution(int bits);
void analogWrite(uint8_t pin, int duty);
void shiftOut(uint8_t data, uint8_t clock, uint8_t order, uint8_t value);
uint8_t shiftIn(uint8_t data, uint8_t clock, uint8_t order);
void attachInterrupt(int interrupt, void (*handler)(void), int mode);
void detachInterrupt(int interrupt);

void tone(uint8_t pin, unsigned hz, uint32_t ms ARDUINO_DEFAULT(0));
void noTone(uint8_t pin);
void analogReference(int source);
void analogWriteResolution(int bits);

char *ultoa(unsigned long value, char *text, int base);
char *ltoa(long value, char *text, int base);
char *utoa(unsigned value, char *text, int base);
char *itoa(int value, char *text, int base);
#if !__GLIBC_PREREQ(2, 38)
size_t strlcpy(char *to, const char *from, size_t size);
size_t strlcat(char *to, const char *from, size_t size);
#endif
char *dtostrf(double value, signed char width, unsigned char decimals, char *text);

uint32_t pulseIn(uint8_t pin, uint8_t level, uint32_t timeout_us ARDUINO_DEFAULT(1000000));

#ifndef __cplusplus
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#else
}

#include "HardwareSerial.h"

#define pulseInLong pulseIn

/* Libraries include the core's C headers, which lead here, inside extern "C". */
extern "C++" {
/* Functions, because macros of these names would break the C++ library's headers. */
template <class A, class B>
constexpr auto min(A a, B b)
{
    return b < a ? b : a;
}

template <class A, class B>
constexpr auto max(A a, B b)
{
    return a < b ? b : a;
}

template <class T>
constexpr std::enable_if_t<!std::is_class<T>::value, T> abs(T value)
{
    return value > 0 ? value : -value;
}

constexpr uint16_t makeWord(uint16_t value)
{
    return value;
}

constexpr uint16_t makeWord(uint8_t high, uint8_t low)
{
    return static_cast<uint16_t>(high << 8 | low);
}
#define word(...) makeWord(__VA_ARGS__)

int32_t map(int32_t value, int32_t from_low, int32_t from_high, int32_t to_low, int32_t to_high);
int32_t random(int32_t end);
int32_t random(int32_t first, int32_t end);
void randomSeed(uint32_t seed);
}

/* An AVR's gives an integer. */
#if defined(BQSIM_AVR) && defined(ARDUINO)
#define round(x) lround(x)
#endif

#define isAscii(c) (isascii(c) != 0)
#define isControl(c) (iscntrl(c) != 0)
#define isGraph(c) (isgraph(c) != 0)
#define isLowerCase(c) (islower(c) != 0)
#define isPunct(c) (ispunct(c) != 0)
#define isUpperCase(c) (isupper(c) != 0)
#define isAlpha(c) (isalpha(c) != 0)
#define isAlphaNumeric(c) (isalnum(c) != 0)
#define isDigit(c) (isdigit(c) != 0)
#define isHexadecimalDigit(c) (isxdigit(c) != 0)
#define isPrintable(c) (isprint(c) != 0)
#define isSpace(c) (isspace(c) != 0)
#define isWhitespace(c) (isblank(c) != 0)
#endif

#ifdef BQSIM_ESP
#include "arduino_esp.h"
#endif
