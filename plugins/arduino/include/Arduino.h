/* The Arduino core API on bqsim's HAL, with an Uno's pin numbers. */
#pragma once

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "arduino_avr.h"
#include "arduino_core.h"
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
typedef uint8_t byte;
typedef uint16_t word;
typedef bool boolean;

#ifdef __cplusplus
extern "C" {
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

char *ultoa(unsigned long value, char *text, int base);
char *ltoa(long value, char *text, int base);
char *utoa(unsigned value, char *text, int base);
char *itoa(int value, char *text, int base);
char *dtostrf(double value, signed char width, unsigned char decimals, char *text);

#ifndef __cplusplus
uint32_t pulseIn(uint8_t pin, uint8_t level, uint32_t timeout_us);
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#else
uint32_t pulseIn(uint8_t pin, uint8_t level, uint32_t timeout_us = 1000000);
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
constexpr T abs(T value)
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
