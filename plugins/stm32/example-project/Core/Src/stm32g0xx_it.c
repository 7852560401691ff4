#include "stm32g0xx_hal.h"

extern I2C_HandleTypeDef hi2c1;

void I2C1_IRQHandler(void)
{
    HAL_I2C_EV_IRQHandler(&hi2c1);
}
