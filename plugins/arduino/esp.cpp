/* An ESP's sleeps and restarts. Only its timer wakes it. */
#include "arduino_esp.h"

#include "plugins/arduino/cores.h"

static uint64_t wake_after_us;

int esp_sleep_enable_timer_wakeup(uint64_t us)
{
    wake_after_us = us;
    return 0;
}

int esp_light_sleep_start()
{
    if (wake_after_us == 0 && board_is_running())
        host_remark("bqsim: the program sleeps with no timer, and nothing else wakes it here");
    if (tasks_exist())
        vTaskSuspendAll();
    do
        core_delay_ns(wake_after_us ? min(wake_after_us, UINT64_MAX / NS_PER_US) * NS_PER_US
                                    : NS_PER_DAY);
    while (wake_after_us == 0);
    if (tasks_exist())
        xTaskResumeAll();
    return 0;
}

void esp_deep_sleep_start()
{
    board_set_interrupts(false);
    esp_light_sleep_start();
    esp_restart();
}

void esp_deep_sleep(uint64_t us)
{
    wake_after_us = us;
    esp_deep_sleep_start();
}

void esp_restart()
{
    wake_after_us = 0;
    core_restart();
}
