/* Drivers on the STM32 HAL, and CubeMX projects. */
#include "sim/cosim/plugin_builder/kind.h"

/* The part of a CubeMX project that the adapter replaces. */
static const char *const left_out[] = {"cmsis",      "*_hal_driver", "system_stm32*",
                                       "startup_*",  "stm32*_it.c",  "stm32*_hal_timebase*",
                                       "syscalls.c", "sysmem.c",     NULL};

const struct project_kind stm32_kind = {
    .name = "stm32",
    .title = "the STM32 HAL",
    .entry = "main()",
    .flags = "-DUSE_HAL_DRIVER -funsigned-char -fcommon",
    .signs = INCLUDE_OF("stm32") "|\\<HAL_(I2C_|GPIO_|Delay|GetTick)|I2C_HandleTypeDef",
    .framework = "stm32cube",
    .left_out = left_out,
};
