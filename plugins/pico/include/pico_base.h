/* What all code on the Pico SDK has: types, the board, interrupts and clocks. */
#pragma once

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/cdefs.h>

#ifdef __cplusplus
#define PICO_BEGIN_C extern "C" {
#define PICO_END_C }
#else
#define PICO_BEGIN_C
#define PICO_END_C
#endif

PICO_BEGIN_C

#define PICO_SDK_VERSION_MAJOR 2
#define PICO_SDK_VERSION_MINOR 2
#define PICO_SDK_VERSION_REVISION 0
#define PICO_SDK_VERSION_STRING "2.2.0"
#define PICO_ON_DEVICE 1
#define NUM_CORES 2
#define KHZ 1000
#define MHZ 1000000

#ifdef PICO_RP2350
#define NUM_BANK0_GPIOS 48
#define SYS_CLK_HZ 150000000
#else
#define PICO_RP2040 1
#define NUM_BANK0_GPIOS 30
#define SYS_CLK_HZ 125000000
#endif

/* A Raspberry Pi Pico, unless the project says otherwise. */
#ifndef PICO_DEFAULT_LED_PIN
#define PICO_DEFAULT_LED_PIN 25
#endif
#ifndef PICO_DEFAULT_I2C
#define PICO_DEFAULT_I2C 0
#endif
#ifndef PICO_DEFAULT_I2C_SDA_PIN
#define PICO_DEFAULT_I2C_SDA_PIN 4
#endif
#ifndef PICO_DEFAULT_I2C_SCL_PIN
#define PICO_DEFAULT_I2C_SCL_PIN 5
#endif
#ifndef PICO_DEFAULT_UART_BAUD_RATE
#define PICO_DEFAULT_UART_BAUD_RATE 115200
#endif
#ifndef PICO_FLASH_SIZE_BYTES
#define PICO_FLASH_SIZE_BYTES (2 * 1024 * 1024)
#endif

typedef unsigned int uint;
typedef volatile uint32_t io_rw_32, io_ro_32, io_wo_32;
typedef volatile uint16_t io_rw_16;
typedef volatile uint8_t io_rw_8;

enum pico_error_codes {
    PICO_OK = 0,
    PICO_ERROR_NONE = 0,
    PICO_ERROR_GENERIC = -1,
    PICO_ERROR_TIMEOUT = -2,
    PICO_ERROR_NO_DATA = -3,
    PICO_ERROR_NOT_PERMITTED = -4,
    PICO_ERROR_INVALID_ARG = -5,
    PICO_ERROR_IO = -6,
    PICO_ERROR_BADAUTH = -7,
    PICO_ERROR_CONNECT_FAILED = -8,
    PICO_ERROR_INSUFFICIENT_RESOURCES = -9,
    PICO_ERROR_INVALID_ADDRESS = -10,
    PICO_ERROR_BAD_ALIGNMENT = -11,
    PICO_ERROR_INVALID_STATE = -12,
    PICO_ERROR_BUFFER_TOO_SMALL = -13,
    PICO_ERROR_PRECONDITION_NOT_MET = -14,
    PICO_ERROR_MODIFIED_DATA = -15,
    PICO_ERROR_INVALID_DATA = -16,
    PICO_ERROR_NOT_FOUND = -17,
    PICO_ERROR_UNSUPPORTED_MODIFICATION = -18,
    PICO_ERROR_LOCK_REQUIRED = -19,
    PICO_ERROR_VERSION_MISMATCH = -20,
    PICO_ERROR_RESOURCE_IN_USE = -21
};

#define count_of(array) (sizeof(array) / sizeof((array)[0]))
#ifndef MIN
#define MIN(a, b) ((b) > (a) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif
#define bi_decl(...)
#define bi_decl_if_func_used(...)
#define hard_assert(condition, ...) ((condition) ? (void)0 : panic("Hard assert"))
#define tight_loop_contents() ((void)0)

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): the SDK's names. */
#define _u(number) number##u
#define __isr
#define __not_in_flash(group)
#define __in_flash(...)
#define __scratch_x(group)
#define __scratch_y(group)
#define __not_in_flash_func(name) name
#define __time_critical_func(name) name
#define __uninitialized_ram(name) name
#define __no_inline_not_in_flash_func(name) name
#define __force_inline inline
#define __packed __attribute__((packed))
#define __aligned(bytes) __attribute__((aligned(bytes)))
#define __unused __attribute__((unused))
#define __used __attribute__((used))
#define __weak __attribute__((weak))
#define __noinline __attribute__((noinline))
#define __compiler_memory_barrier() __sync_synchronize()
#define __mem_fence_acquire() __sync_synchronize()
#define __mem_fence_release() __sync_synchronize()
#define __dmb() __sync_synchronize()
#define __dsb() __sync_synchronize()
#define __isb() __sync_synchronize()
#define __nop() ((void)0)
#define __breakpoint() panic("Breakpoint")
#define __wfi() pico_wait_for_interrupt()
#define __wfe() pico_wait_for_event(UINT64_MAX)
#define __sev() pico_send_event()
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */
void pico_wait_for_interrupt(void);
/* False once that time since boot has come. */
bool pico_wait_for_event(uint64_t until_us);
void pico_send_event(void);

void panic(const char *format, ...) __attribute__((noreturn));
uint get_core_num(void);
void board_ignore(const char *name); /* NOLINT(readability-redundant-declaration) */

typedef void (*irq_handler_t)(void);
enum { IO_IRQ_BANK0 = 13 };
void irq_set_enabled(uint number, bool enabled);
bool irq_is_enabled(uint number);
void irq_set_exclusive_handler(uint number, irq_handler_t handler);
void irq_add_shared_handler(uint number, irq_handler_t handler, uint8_t order);
void irq_remove_handler(uint number, irq_handler_t handler);
uint32_t save_and_disable_interrupts(void);
void restore_interrupts(uint32_t status);
#define restore_interrupts_from_disabled restore_interrupts

typedef volatile uint32_t spin_lock_t;
#define spin_lock_instance(number) ((void)(number), (spin_lock_t *)0)
#define spin_lock_init(number) spin_lock_instance(number)
#define spin_lock_blocking(lock) ((void)(lock), save_and_disable_interrupts())
#define spin_unlock(lock, status) ((void)(lock), restore_interrupts(status))

typedef enum clock_index { clk_ref = 4, clk_sys, clk_peri, clk_usb, clk_adc, clk_rtc } clock_num_t;
uint32_t pico_clock_hz(uint clock, uint32_t at_reset_hz);
#define clock_get_hz(clock) pico_clock_hz(clock, SYS_CLK_HZ)
bool set_sys_clock_khz(uint32_t khz, bool required);

PICO_END_C
