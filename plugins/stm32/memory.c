/* Flash, RAM and peripherals, as plain memory at the addresses that ST's headers give them. */
#include <string.h>
#include <sys/mman.h>

#include "plugins/stm32/machine.h"

enum { MIB = 1 << 20, ERASED = 0xFF };

static const struct {
    uintptr_t start;
    size_t mib;
    bool is_flash;
} regions[] = {
    {0x08000000, 2, true}, /* flash and EEPROM */
    {0x08F00000, 1},       /* factory data, as are the next and the one at 0x1FF00000 */
    {0x0BF00000, 1},
    {0x10000000, 1}, /* RAM */
    {0x1FF00000, 16},
    {0x24000000, 1},
    {0x30000000, 1},
    {0x38000000, 16},
    {0x40000000, 0x180}, /* peripherals */
    {0x58000000, 0x90},
    {STM32_CORE_BASE - 0x4000000, 1}, /* external memories' controllers, from 0xA0000000 */
    {STM32_CORE_BASE, 1},
};

/* Before the firmware's own constructors. A page takes memory only once it is used. */
__attribute__((constructor(101))) static void power_on(void)
{
    for (size_t i = 0; i < sizeof regions / sizeof *regions; i++) {
        void *start = (void *)regions[i].start; /* NOLINT(performance-no-int-to-ptr) */
        size_t size = regions[i].mib * MIB;
        void *mapped =
            mmap(start, size, PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE, -1, 0);
        if (mapped == start && regions[i].is_flash)
            memset(start, ERASED, size);
    }
    stm32_reset_peripherals();
}

/* Makes the linker take this file. */
const char stm32_memory = 0;
