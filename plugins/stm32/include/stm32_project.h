/* Stands in for CubeMX's main.h, i2c.h, gpio.h, usart.h and tim.h, where a driver comes without
 * them. */
#pragma once

#include "stm32_hal.h"

#ifdef __cplusplus
extern "C" {
#endif

extern I2C_HandleTypeDef hi2c1, hi2c2, hi2c3, hi2c4;
extern UART_HandleTypeDef huart1, huart2, huart3, hlpuart1;
extern TIM_HandleTypeDef htim1, htim2, htim3, htim4;

#ifdef __cplusplus
}
#endif
