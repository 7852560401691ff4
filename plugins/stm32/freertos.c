/* FreeRTOS's port: the kernel masks interrupts with BASEPRI, at CubeMX's usual priority of 5. */
#include "plugins/board/freertos/kernel.h"
#include "plugins/stm32/machine.h"

enum { SYSCALL_PRIORITY = 5 << 4 };

bool rtos_port_in_interrupt(void)
{
    return interrupts_exception() != 0 || board_in_handler();
}

bool rtos_port_is_masked(void)
{
    return interrupts_masks.primask || interrupts_masks.basepri;
}

void rtos_port_mask(bool masked)
{
    stm32_settle();
    interrupts_masks.basepri = masked ? SYSCALL_PRIORITY : 0;
    if (stm32_settle())
        interrupts_dispatch();
}

void xPortSysTickHandler(void)
{
}

void osSystickHandler(void)
{
}
