/* Starting, stopping, and the clocks. */
#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>

#include "plugins/pico/chip.h"

int main(int argc, char **argv);

static uint32_t system_hz;

/* For code that sets a register by its address. If the range is in use, only such code suffers. */
__attribute__((constructor(101))) static void map_peripherals(void)
{
    enum { FIRST_ADDRESS = 0x40000000, BYTES = 0x11000000 };
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    (void)mmap((void *)FIRST_ADDRESS, BYTES, PROT_READ | PROT_WRITE,
               MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE, -1, 0);
}

int bqsim_host_main(int argc, char **argv)
{
    /* Within the plugin's own stack, so that bqsim knows a halted core 1 from a spin. */
    _Alignas(max_align_t) char core1_stack[PICO_CORE1_BYTES];
    pico_core1_stack = core1_stack;
    pico_set_input(argv + 1, argc - 1);
    pico_start_pins();
    pico_schedule();
    int result = main(argc, argv);
    pico_core1_stack = NULL;
    board_list_ignored();
    return result;
}

void panic(const char *format, ...)
{
    char text[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format ? format : "", arguments);
    va_end(arguments);
    host_fail("panic: %s", text);
}

uint32_t pico_clock_hz(uint clock, uint32_t at_reset_hz)
{
    if (clock == clk_sys || clock == clk_peri)
        return system_hz ? system_hz : at_reset_hz;
    return clock == clk_ref ? 12 * MHZ : clock == clk_rtc ? 46875 : 48 * MHZ;
}

bool set_sys_clock_khz(uint32_t khz, bool required)
{
    (void)required;
    system_hz = khz * KHZ;
    return true;
}
