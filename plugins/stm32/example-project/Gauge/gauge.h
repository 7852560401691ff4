#pragma once

#include "stm32g0xx_hal.h"

/* Negative if the gauge does not answer. */
int gauge_voltage_mv(I2C_HandleTypeDef *i2c);
