/* Flash, for programs that keep their settings in it. The linker takes this file only for those. */
#include <string.h>
#include <sys/mman.h>

#include "plugins/pico/include/pico_ignored.h"

enum { FLASH_BYTES = 16 << 20 };

static uint8_t *flash = MAP_FAILED;

/* Ahead of the program's own constructors. */
__attribute__((constructor(101))) static void map_flash(void)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): programs read it at this address. */
    flash = mmap((void *)XIP_BASE, FLASH_BYTES, PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);
    if (flash != MAP_FAILED)
        memset(flash, 0xFF, FLASH_BYTES);
}

static uint8_t *range_of(uint32_t offset, size_t count, size_t unit)
{
    if (flash == MAP_FAILED)
        panic("the address of the flash is in use on this computer");
    if (offset % unit || count % unit || offset > FLASH_BYTES || count > FLASH_BYTES - offset)
        panic("%zu bytes at 0x%X are not whole units of %zu in the flash", count, offset, unit);
    return flash + offset;
}

void flash_range_erase(uint32_t offset, size_t count)
{
    memset(range_of(offset, count, FLASH_SECTOR_SIZE), 0xFF, count);
}

void flash_range_program(uint32_t offset, const uint8_t *bytes, size_t count)
{
    uint8_t *range = range_of(offset, count, FLASH_PAGE_SIZE);
    for (size_t i = 0; i < count; i++)
        range[i] &= bytes[i];
}

int flash_safe_execute(void (*function)(void *), void *argument, uint32_t timeout_ms)
{
    (void)timeout_ms;
    uint32_t status = save_and_disable_interrupts();
    function(argument);
    restore_interrupts(status);
    return PICO_OK;
}
