/* What libraries take from avr-libc: port registers, delays, interrupts and program memory. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "arduino_core.h"
#include "avr_port_bits.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Ports 0, 1 and 2 are an Uno's D, B and C. Later pins come eight to a port. */
uint8_t digitalPinToPort(uint8_t pin);
uint8_t digitalPinToBitMask(uint8_t pin);
volatile uint8_t *portOutputRegister(uint8_t port);
volatile uint8_t *portModeRegister(uint8_t port);
volatile uint8_t *portInputRegister(uint8_t port);
volatile uint8_t *avr_status_register(void);
void avr_delay_us(double us);
void sei(void);
void cli(void);
/* Sets SREG as an ATOMIC_BLOCK is left, by whatever way. */
void avr_leave_atomic(const uint8_t *saved);

#ifdef __cplusplus
}
#endif

#define NOT_A_PORT 255
#define SREG (*avr_status_register())
#define PORTD (*portOutputRegister(0))
#define DDRD (*portModeRegister(0))
#define PIND (*portInputRegister(0))
#define PORTB (*portOutputRegister(1))
#define DDRB (*portModeRegister(1))
#define PINB (*portInputRegister(1))
#define PORTC (*portOutputRegister(2))
#define DDRC (*portModeRegister(2))
#define PINC (*portInputRegister(2))

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): avr-libc's names. */
#define _BV(n) (1 << (n))
#define _SFR_BYTE(sfr) (sfr)
#define _delay_us(us) avr_delay_us(us)
#define _delay_ms(ms) avr_delay_us((ms)*1000.0)
#define __builtin_avr_delay_cycles(cycles) avr_delay_us((cycles)*1e6 / F_CPU)
#define _NOP() __builtin_avr_delay_cycles(1)
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */
#define bit_is_set(sfr, n) ((sfr)&_BV(n))
#define bit_is_clear(sfr, n) (!bit_is_set(sfr, n))
#define loop_until_bit_is_set(sfr, n)                                                              \
    do {                                                                                           \
    } while (bit_is_clear(sfr, n))
#define loop_until_bit_is_clear(sfr, n)                                                            \
    do {                                                                                           \
    } while (bit_is_set(sfr, n))
#define sbi(sfr, n) ((sfr) |= _BV(n))
#define cbi(sfr, n) ((sfr) &= ~_BV(n))

/* Only attachInterrupt's handlers run. */
#define ISR(vector, ...)                                                                           \
    __attribute__((constructor)) static void list_##vector(void)                                   \
    {                                                                                              \
        board_ignore("ISR(" #vector ")");                                                          \
    }                                                                                              \
    __attribute__((unused)) static void handle_##vector(void)

#define ATOMIC_RESTORESTATE SREG
#define ATOMIC_FORCEON 0x80
#define ATOMIC_BLOCK(afterwards)                                                                   \
    for (uint8_t avr_saved __attribute__((cleanup(avr_leave_atomic))) = (afterwards),              \
                           avr_once = (cli(), 1);                                                  \
         avr_once; avr_once = 0)

/* A board's pointer fits a word, so code reads tables of them that way. Here it needs all 64 bits.
 */
#ifdef __cplusplus
extern "C++" {
template <class Word, class T>
uintptr_t avr_read_flash(T *const *address, int /*preferred*/)
{
    return reinterpret_cast<uintptr_t>(*address);
}

template <class Word, class Address>
Word avr_read_flash(Address address, long /*otherwise*/)
{
    Word value;
    memcpy(&value, (const void *)address, sizeof value); /* NOLINT(performance-no-int-to-ptr) */
    return value;
}
}
#define AVR_READ_FLASH(type, address) avr_read_flash<type>(address, 0)
#else
#define AVR_POINTEE(address)                                                                       \
    (*__builtin_choose_expr(__builtin_classify_type(address) == __builtin_classify_type(""),       \
                            _Generic((address) + 0, void *: "", const void *: "", default: address), ""))
#define AVR_READ_FLASH(type, address)                                                              \
    __builtin_choose_expr(__builtin_classify_type(AVR_POINTEE(address)) ==                         \
                              __builtin_classify_type(""),                                         \
                          *(const uintptr_t *)(address), *(const type *)(address))
#endif

#define PROGMEM
#define PGM_VOID_P const void *
#define PGM_P const char *
#define PSTR(text) (text)
#define pgm_read_byte(address) (*(const uint8_t *)(address))
#define pgm_read_word(address) AVR_READ_FLASH(uint16_t, address)
#define pgm_read_dword(address) AVR_READ_FLASH(uint32_t, address)
#define pgm_read_float(address) (*(const float *)(address))
#define pgm_read_ptr(address) (*(void *const *)(address))
#define pgm_read_byte_near pgm_read_byte
#define pgm_read_word_near pgm_read_word
#define pgm_read_dword_near pgm_read_dword
#define pgm_read_float_near pgm_read_float
#define pgm_read_ptr_near pgm_read_ptr
#define pgm_read_byte_far pgm_read_byte
#define pgm_read_word_far pgm_read_word
#define pgm_read_dword_far pgm_read_dword
#define sscanf_P sscanf
#define strchr_P strchr
#define strncasecmp_P strncasecmp
#define strncat_P strncat
#define strnlen_P strnlen
#define vsprintf_P vsprintf
#define memcmp_P memcmp
#define memcpy_P memcpy
#define printf_P printf
#define snprintf_P snprintf
#define sprintf_P sprintf
#define strcasecmp_P strcasecmp
#define strcat_P strcat
#define strcmp_P strcmp
#define strcpy_P strcpy
#define strlen_P strlen
#define strncmp_P strncmp
#define strncpy_P strncpy
#define strstr_P strstr
#define vsnprintf_P vsnprintf
