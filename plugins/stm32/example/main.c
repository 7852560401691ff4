/* Prints a bq27500's voltage and current every five seconds. */
#include <stdbool.h>
#include <stdio.h>

#include "stm32f4xx_hal.h"

enum { GAUGE = 0x55 << 1, VOLTAGE = 0x08, AVERAGE_CURRENT = 0x14, TIMEOUT_MS = 200 };

static I2C_HandleTypeDef i2c = {.Instance = I2C1, .Init.ClockSpeed = 100000};

static bool read_word(uint8_t command, uint16_t *value)
{
    uint8_t bytes[2];
    HAL_Delay(1); /* the gauge needs the bus free for 66 us between packets */
    if (HAL_I2C_Mem_Read(&i2c, GAUGE, command, I2C_MEMADD_SIZE_8BIT, bytes, 2, TIMEOUT_MS) !=
        HAL_OK)
        return false;
    *value = (uint16_t)(bytes[1] << 8 | bytes[0]);
    return true;
}

int main(void)
{
    HAL_Init();
    HAL_I2C_Init(&i2c);
    for (;;) {
        HAL_Delay(5000);
        uint16_t voltage, current;
        if (read_word(VOLTAGE, &voltage) && read_word(AVERAGE_CURRENT, &current))
            printf("%u mV, %d mA\n", voltage, (int16_t)current);
        else
            printf("The gauge does not answer: error 0x%X\n", (unsigned)HAL_I2C_GetError(&i2c));
    }
}
