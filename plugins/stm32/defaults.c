/* What a project usually defines. Its own definitions win. */
#include "bqsim/host.h"
#include "stm32_project.h"

__weak I2C_HandleTypeDef hi2c1 = {I2C1}, hi2c2 = {I2C2}, hi2c3 = {I2C3}, hi2c4 = {I2C4};
__weak UART_HandleTypeDef huart1 = {USART1}, huart2 = {USART2}, huart3 = {USART3},
                          hlpuart1 = {LPUART1};
__weak TIM_HandleTypeDef htim1 = {TIM1}, htim2 = {TIM2}, htim3 = {TIM3}, htim4 = {TIM4};
__weak uint32_t SystemCoreClock = 72000000;

__weak void Error_Handler(void)
{
    host_fail("the firmware called Error_Handler()");
}

#define DOES_NOTHING(name, type, subject)                                                          \
    __weak void name(type subject)                                                                 \
    {                                                                                              \
        (void)(subject);                                                                           \
    }

DOES_NOTHING(HAL_GPIO_EXTI_Callback, uint16_t, pin)
DOES_NOTHING(HAL_GPIO_EXTI_Rising_Callback, uint16_t, pin)
DOES_NOTHING(HAL_GPIO_EXTI_Falling_Callback, uint16_t, pin)
DOES_NOTHING(HAL_I2C_MspInit, I2C_HandleTypeDef *, i2c)
DOES_NOTHING(HAL_I2C_MspDeInit, I2C_HandleTypeDef *, i2c)
DOES_NOTHING(HAL_I2C_MasterTxCpltCallback, I2C_HandleTypeDef *, i2c)
DOES_NOTHING(HAL_I2C_MasterRxCpltCallback, I2C_HandleTypeDef *, i2c)
DOES_NOTHING(HAL_I2C_MemTxCpltCallback, I2C_HandleTypeDef *, i2c)
DOES_NOTHING(HAL_I2C_MemRxCpltCallback, I2C_HandleTypeDef *, i2c)
DOES_NOTHING(HAL_I2C_ErrorCallback, I2C_HandleTypeDef *, i2c)
DOES_NOTHING(HAL_UART_TxCpltCallback, UART_HandleTypeDef *, uart)
