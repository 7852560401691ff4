/* The clock, power and interrupt set-up that CubeMX writes. It is accepted, and has no effect. */
#pragma once

#include <stdint.h>

typedef struct {
    uint32_t OscillatorType, HSEState, HSEPredivValue, LSEState, HSIState, HSIDiv,
        HSICalibrationValue, LSIState, HSI48State, MSIState, MSICalibrationValue, MSIClockRange;
    struct {
        uint32_t PLLState, PLLSource, PLLMUL, PLLDIV, PREDIV, PLLM, PLLN, PLLP, PLLQ, PLLR;
    } PLL;
} RCC_OscInitTypeDef;
typedef struct {
    uint32_t ClockType, SYSCLKSource, AHBCLKDivider, APB1CLKDivider, APB2CLKDivider;
} RCC_ClkInitTypeDef;
typedef struct {
    uint32_t PeriphClockSelection, I2c1ClockSelection, Usart1ClockSelection, Usart2ClockSelection;
} RCC_PeriphCLKInitTypeDef;

enum {
    RCC_OSCILLATORTYPE_HSE,
    RCC_OSCILLATORTYPE_HSI,
    RCC_OSCILLATORTYPE_HSI48,
    RCC_OSCILLATORTYPE_LSE,
    RCC_OSCILLATORTYPE_LSI,
    RCC_OSCILLATORTYPE_MSI,
    RCC_HSE_ON,
    RCC_HSE_OFF,
    RCC_HSI_ON,
    RCC_HSI_OFF,
    RCC_HSI48_ON,
    RCC_HSI48_OFF,
    RCC_LSE_ON,
    RCC_LSE_OFF,
    RCC_LSI_ON,
    RCC_LSI_OFF,
    RCC_MSI_ON,
    RCC_MSI_OFF,
    RCC_PLL_ON,
    RCC_PLL_OFF,
    RCC_HSE_BYPASS,
    RCC_HSE_PREDIV_DIV1,
    RCC_HSE_PREDIV_DIV2,
    RCC_HSI_DIV1,
    RCC_PREDIV_DIV1,
    RCC_HSICALIBRATION_DEFAULT,
    RCC_MSICALIBRATION_DEFAULT,
    RCC_MSIRANGE_4,
    RCC_MSIRANGE_5,
    RCC_MSIRANGE_6,
    RCC_MSIRANGE_7,
    RCC_MSIRANGE_8,
    RCC_MSIRANGE_9,
    RCC_MSIRANGE_10,
    RCC_MSIRANGE_11,
    RCC_PLL_NONE,
    RCC_PLLSOURCE_HSE,
    RCC_PLLSOURCE_HSI,
    RCC_PLLSOURCE_HSI_DIV2,
    RCC_PLLSOURCE_MSI,
    RCC_PLL_MUL2,
    RCC_PLL_MUL3,
    RCC_PLL_MUL4,
    RCC_PLL_MUL6,
    RCC_PLL_MUL8,
    RCC_PLL_MUL9,
    RCC_PLL_MUL12,
    RCC_PLL_MUL16,
    RCC_PLL_DIV2,
    RCC_PLL_DIV3,
    RCC_PLLMUL_4,
    RCC_PLLMUL_6,
    RCC_PLLMUL_8,
    RCC_PLLDIV_2,
    RCC_PLLDIV_3,
    RCC_PLLM_DIV1,
    RCC_PLLM_DIV2,
    RCC_PLLM_DIV4,
    RCC_PLLP_DIV2,
    RCC_PLLP_DIV4,
    RCC_PLLP_DIV7,
    RCC_PLLQ_DIV2,
    RCC_PLLQ_DIV4,
    RCC_PLLR_DIV2,
    RCC_PLLR_DIV4,
    RCC_CLOCKTYPE_SYSCLK,
    RCC_CLOCKTYPE_HCLK,
    RCC_CLOCKTYPE_PCLK1,
    RCC_CLOCKTYPE_PCLK2,
    RCC_SYSCLKSOURCE_HSE,
    RCC_SYSCLKSOURCE_HSI,
    RCC_SYSCLKSOURCE_MSI,
    RCC_SYSCLKSOURCE_PLLCLK,
    RCC_SYSCLK_DIV1,
    RCC_SYSCLK_DIV2,
    RCC_SYSCLK_DIV4,
    RCC_HCLK_DIV1,
    RCC_HCLK_DIV2,
    RCC_HCLK_DIV4,
    RCC_PERIPHCLK_I2C1,
    RCC_PERIPHCLK_USART1,
    RCC_PERIPHCLK_USART2,
    RCC_I2C1CLKSOURCE_HSI,
    RCC_I2C1CLKSOURCE_PCLK1,
    RCC_I2C1CLKSOURCE_SYSCLK,
    RCC_USART1CLKSOURCE_PCLK1,
    RCC_USART1CLKSOURCE_PCLK2,
    RCC_USART2CLKSOURCE_PCLK1
};

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): the names are the HAL's. */
#define __HAL_RCC_GPIOA_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOB_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOC_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOD_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOE_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOF_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOG_CLK_ENABLE() ((void)0)
#define __HAL_RCC_GPIOH_CLK_ENABLE() ((void)0)
#define __HAL_RCC_I2C1_CLK_ENABLE() ((void)0)
#define __HAL_RCC_I2C2_CLK_ENABLE() ((void)0)
#define __HAL_RCC_I2C3_CLK_ENABLE() ((void)0)
#define __HAL_RCC_USART1_CLK_ENABLE() ((void)0)
#define __HAL_RCC_USART2_CLK_ENABLE() ((void)0)
#define __HAL_RCC_USART3_CLK_ENABLE() ((void)0)
#define __HAL_RCC_DMA1_CLK_ENABLE() ((void)0)
#define __HAL_RCC_AFIO_CLK_ENABLE() ((void)0)
#define __HAL_RCC_PWR_CLK_ENABLE() ((void)0)
#define __HAL_RCC_SYSCFG_CLK_ENABLE() ((void)0)
#define __HAL_RCC_I2C1_CLK_DISABLE() ((void)0)
#define __HAL_RCC_I2C2_CLK_DISABLE() ((void)0)
#define __HAL_RCC_I2C3_CLK_DISABLE() ((void)0)
#define __HAL_RCC_USART1_CLK_DISABLE() ((void)0)
#define __HAL_RCC_USART2_CLK_DISABLE() ((void)0)
#define __HAL_RCC_USART3_CLK_DISABLE() ((void)0)
#define __HAL_RCC_I2C1_FORCE_RESET(...) ((void)0)
#define __HAL_RCC_I2C1_RELEASE_RESET(...) ((void)0)
#define __HAL_RCC_I2C2_FORCE_RESET(...) ((void)0)
#define __HAL_RCC_I2C2_RELEASE_RESET(...) ((void)0)
#define __HAL_AFIO_REMAP_SWJ_NOJTAG(...) ((void)0)
#define __HAL_AFIO_REMAP_I2C1_ENABLE(...) ((void)0)
#define __HAL_PWR_VOLTAGESCALING_CONFIG(...) ((void)0)
#define __HAL_I2C_ENABLE(...) ((void)0)
#define __HAL_I2C_DISABLE(...) ((void)0)
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */
#define HAL_NVIC_SetPriority(...) ((void)0)
#define HAL_NVIC_SetPriorityGrouping(...) ((void)0)
#define HAL_NVIC_EnableIRQ(...) ((void)0)
#define HAL_NVIC_DisableIRQ(...) ((void)0)
#define HAL_SuspendTick(...) ((void)0)
#define HAL_ResumeTick(...) ((void)0)
#define HAL_RCC_OscConfig(settings) stm32_accept(settings)
#define HAL_RCC_ClockConfig(settings, latency) stm32_accept(settings)
#define HAL_RCCEx_PeriphCLKConfig(settings) stm32_accept(settings)
#define HAL_PWREx_ControlVoltageScaling(scale) stm32_accept(0)
#define HAL_PWREx_EnableOverDrive() stm32_accept(0)
#define HAL_RCC_GetHCLKFreq() SystemCoreClock
#define HAL_RCC_GetSysClockFreq() SystemCoreClock
