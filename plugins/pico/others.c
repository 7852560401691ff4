/* The peripherals that do nothing. */
#include <string.h>

#include "plugins/pico/include/pico_ignored.h"

struct pico_registers pico_blocks[6];

pwm_config pico_no_config(void)
{
    return (pwm_config){0};
}

bool pico_by_turns(void)
{
    static bool last;
    return last = !last;
}

int pico_ignore_call(const char *name, int result, void *read, size_t size)
{
    board_ignore(name);
    if (read)
        memset(read, 0, size);
    return result;
}
