/* What an ESP32's core does with FreeRTOS. The kernel starts at the sketch's first call to it. */
#include "plugins/arduino/freertos.h"

#include "plugins/board/freertos/kernel.h"

/* arduino_esp.h has another for the chips with one core. */
__attribute__((weak)) const struct rtos_config rtos_config = {1000, 25, 2, 1, "loopTask", 1};

static SemaphoreHandle_t wire_locks[2];

bool tasks_exist(void)
{
    return rtos_current;
}

void tasks_hold_wire(bool second, bool held)
{
    SemaphoreHandle_t *lock = &wire_locks[second];
    if (!rtos_current || rtos_port_in_interrupt())
        return;
    if (!*lock)
        *lock = xSemaphoreCreateMutex();
    if (held == (xSemaphoreGetMutexHolder(*lock) == rtos_current))
        return;
    if (held)
        xSemaphoreTake(*lock, portMAX_DELAY);
    else
        xSemaphoreGive(*lock);
}

void tasks_end(void)
{
    wire_locks[0] = wire_locks[1] = NULL;
    rtos_restart();
}
