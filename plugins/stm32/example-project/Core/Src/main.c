/* Runs an STM32G0 at 64 MHz, and prints the gauge's voltage every five seconds. */
#include <stdio.h>

#include "gauge.h"

I2C_HandleTypeDef hi2c1 = {.Instance = I2C1, .Init.Timing = 0x10B17DB5}; /* 100 kHz */

int main(void)
{
    HAL_Init();
    HAL_PWREx_ControlVoltageScaling(1);
    RCC_OscInitTypeDef oscillators = {
        .PLL = {RCC_PLL_ON, RCC_PLLSOURCE_HSI, RCC_PLLM_DIV1, .PLLN = 8, .PLLR = RCC_PLLR_DIV2}};
    RCC_ClkInitTypeDef clocks = {RCC_CLOCKTYPE_SYSCLK, RCC_SYSCLKSOURCE_PLLCLK};
    HAL_RCC_OscConfig(&oscillators);
    HAL_RCC_ClockConfig(&clocks, 2);
    while (!(RCC->CR & RCC_CR_PLLRDY))
        continue;
    HAL_I2C_Init(&hi2c1);
    NVIC_EnableIRQ(I2C1_IRQn);
    for (;;) {
        HAL_Delay(5000);
        printf("%d mV at %u MHz\n", gauge_voltage_mv(&hi2c1), (unsigned)SystemCoreClock / 1000000);
    }
}
