#include "gauge.h"

enum { ADDRESS = 0x55 << 1, VOLTAGE = 0x08 };

int gauge_voltage_mv(I2C_HandleTypeDef *i2c)
{
    static uint8_t bytes[2];
    if (HAL_I2C_Mem_Read_IT(i2c, ADDRESS, VOLTAGE, I2C_MEMADD_SIZE_8BIT, bytes, 2) != HAL_OK)
        return -1;
    while (i2c->State != HAL_I2C_STATE_READY)
        wait_for_interrupt();
    return i2c->ErrorCode == HAL_I2C_ERROR_NONE ? bytes[1] << 8 | bytes[0] : -1;
}
