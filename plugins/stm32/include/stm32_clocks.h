/* Stands in for the HAL's clock set-up. Each factor and divider is its plain number. */
#pragma once

#include "stm32_device.h"

#ifdef __cplusplus
extern "C" {
#endif

#ifndef HSE_VALUE
#define HSE_VALUE 8000000U
#endif

typedef struct {
    uint32_t OscillatorType, HSEState, HSEPredivValue, LSEState, HSIState, HSIDiv,
        HSICalibrationValue, LSIState, HSI48State, MSIState, MSICalibrationValue, MSIClockRange;
    struct {
        uint32_t PLLState, PLLSource, PLLMUL, PLLDIV, PREDIV, PLLM, PLLN, PLLP, PLLQ, PLLR, PLLRGE,
            PLLVCOSEL, PLLFRACN;
    } PLL;
} RCC_OscInitTypeDef;
typedef struct {
    uint32_t ClockType, SYSCLKSource, SYSCLKDivider, AHBCLKDivider, APB1CLKDivider, APB2CLKDivider,
        APB3CLKDivider, APB4CLKDivider;
} RCC_ClkInitTypeDef;
typedef struct {
    uint32_t PeriphClockSelection, I2c1ClockSelection, I2c2ClockSelection, I2c3ClockSelection,
        Usart1ClockSelection, Usart2ClockSelection, Usart3ClockSelection, Lpuart1ClockSelection,
        AdcClockSelection, RTCClockSelection, UsbClockSelection;
} RCC_PeriphCLKInitTypeDef;

enum {
    RCC_OSCILLATORTYPE_NONE,
    RCC_OSCILLATORTYPE_HSE,
    RCC_OSCILLATORTYPE_HSI,
    RCC_OSCILLATORTYPE_LSE = 4,
    RCC_OSCILLATORTYPE_LSI = 8,
    RCC_OSCILLATORTYPE_MSI = 0x10,
    RCC_OSCILLATORTYPE_HSI48 = 0x20
};
enum {
    RCC_CLOCKTYPE_SYSCLK = 1,
    RCC_CLOCKTYPE_HCLK = 2,
    RCC_CLOCKTYPE_PCLK1 = 4,
    RCC_CLOCKTYPE_PCLK2 = 8,
    RCC_CLOCKTYPE_PCLK3 = 0x10,
    RCC_CLOCKTYPE_D1PCLK1 = 0x20,
    RCC_CLOCKTYPE_D3PCLK1 = 0x40
};
enum {
    RCC_HSE_OFF,
    RCC_HSE_ON,
    RCC_HSE_BYPASS,
    RCC_HSI_OFF,
    RCC_HSI_ON,
    RCC_HSI48_OFF,
    RCC_HSI48_ON,
    RCC_LSE_OFF,
    RCC_LSE_ON,
    RCC_LSI_OFF,
    RCC_LSI_ON,
    RCC_MSI_OFF,
    RCC_MSI_ON,
    RCC_HSICALIBRATION_DEFAULT,
    RCC_MSICALIBRATION_DEFAULT
};
enum { RCC_PERIPHCLK_I2C1 = 1, RCC_PERIPHCLK_I2C2 = 2, RCC_PERIPHCLK_I2C3 = 4 };
enum {
    RCC_MSIRANGE_0 = 0,
    RCC_MSIRANGE_1,
    RCC_MSIRANGE_2,
    RCC_MSIRANGE_3,
    RCC_MSIRANGE_4,
    RCC_MSIRANGE_5,
    RCC_MSIRANGE_6,
    RCC_MSIRANGE_7,
    RCC_MSIRANGE_8,
    RCC_MSIRANGE_9,
    RCC_MSIRANGE_10,
    RCC_MSIRANGE_11
};
enum {
    RCC_PLL_MUL2 = 2,
    RCC_PLL_MUL3,
    RCC_PLL_MUL4,
    RCC_PLL_MUL5,
    RCC_PLL_MUL6,
    RCC_PLL_MUL7,
    RCC_PLL_MUL8,
    RCC_PLL_MUL9,
    RCC_PLL_MUL10,
    RCC_PLL_MUL11,
    RCC_PLL_MUL12,
    RCC_PLL_MUL13,
    RCC_PLL_MUL14,
    RCC_PLL_MUL15,
    RCC_PLL_MUL16
};
enum { RCC_PLL_DIV2 = 2, RCC_PLL_DIV3, RCC_PLL_DIV4 };
enum {
    RCC_PLLMUL_3 = 3,
    RCC_PLLMUL_4 = 4,
    RCC_PLLMUL_6 = 6,
    RCC_PLLMUL_8 = 8,
    RCC_PLLMUL_12 = 12,
    RCC_PLLMUL_16 = 16,
    RCC_PLLMUL_24 = 24
};
enum { RCC_PLLDIV_2 = 2, RCC_PLLDIV_3, RCC_PLLDIV_4 };
enum {
    RCC_PLLM_DIV1 = 1,
    RCC_PLLM_DIV2,
    RCC_PLLM_DIV3,
    RCC_PLLM_DIV4,
    RCC_PLLM_DIV5,
    RCC_PLLM_DIV6,
    RCC_PLLM_DIV7,
    RCC_PLLM_DIV8
};
enum {
    RCC_PLLP_DIV2 = 2,
    RCC_PLLP_DIV4 = 4,
    RCC_PLLP_DIV6 = 6,
    RCC_PLLP_DIV7 = 7,
    RCC_PLLP_DIV8 = 8,
    RCC_PLLP_DIV17 = 17
};
enum {
    RCC_PLLR_DIV2 = 2,
    RCC_PLLR_DIV3,
    RCC_PLLR_DIV4,
    RCC_PLLR_DIV5,
    RCC_PLLR_DIV6,
    RCC_PLLR_DIV7,
    RCC_PLLR_DIV8
};
enum { RCC_PREDIV_DIV1 = 1, RCC_PREDIV_DIV2, RCC_PREDIV_DIV3, RCC_PREDIV_DIV4 };
enum {
    RCC_SYSCLK_DIV1 = 1,
    RCC_SYSCLK_DIV2 = 2,
    RCC_SYSCLK_DIV4 = 4,
    RCC_SYSCLK_DIV8 = 8,
    RCC_SYSCLK_DIV16 = 16
};
enum {
    RCC_HCLK_DIV1 = 1,
    RCC_HCLK_DIV2 = 2,
    RCC_HCLK_DIV4 = 4,
    RCC_HCLK_DIV8 = 8,
    RCC_HCLK_DIV16 = 16
};
enum { RCC_APB1_DIV1 = 1, RCC_APB1_DIV2 = 2, RCC_APB1_DIV4 = 4 };
enum { RCC_APB2_DIV1 = 1, RCC_APB2_DIV2 = 2, RCC_APB2_DIV4 = 4 };
enum { RCC_APB3_DIV1 = 1, RCC_APB3_DIV2 = 2, RCC_APB3_DIV4 = 4 };
enum { RCC_APB4_DIV1 = 1, RCC_APB4_DIV2 = 2, RCC_APB4_DIV4 = 4 };
enum {
    RCC_PERIPHCLK_USART1 = 0x10,
    RCC_PERIPHCLK_USART2 = 0x20,
    RCC_PLLQ_DIV2 = 2,
    RCC_PLLQ_DIV4 = 4
};
enum { RCC_USART1CLKSOURCE_PCLK1, RCC_USART1CLKSOURCE_PCLK2, RCC_USART2CLKSOURCE_PCLK1 };

/* The adapter tests for these, since some families lack them. */
#define RCC_PLL_NONE 0U
#define RCC_PLL_OFF 1U
#define RCC_PLL_ON 2U
#define RCC_PLLSOURCE_HSI 0U
#define RCC_PLLSOURCE_HSE 1U
#define RCC_PLLSOURCE_MSI 2U
#define RCC_PLLSOURCE_HSI_DIV2 3U
#define RCC_SYSCLKSOURCE_HSI 0U
#define RCC_SYSCLKSOURCE_HSE 1U
#define RCC_SYSCLKSOURCE_MSI 2U
#define RCC_SYSCLKSOURCE_PLLCLK 3U
#define RCC_HSE_PREDIV_DIV1 1U
#define RCC_HSE_PREDIV_DIV2 2U
#define RCC_HSI_DIV1 1U
#define RCC_HSI_DIV2 2U
#define RCC_HSI_DIV4 4U
#define RCC_HSI_DIV8 8U
#define RCC_I2C1CLKSOURCE_PCLK1 0U
#define RCC_I2C1CLKSOURCE_SYSCLK 1U
#define RCC_I2C1CLKSOURCE_HSI 2U
#define RCC_I2C2CLKSOURCE_PCLK1 0U
#define RCC_I2C2CLKSOURCE_SYSCLK 1U
#define RCC_I2C2CLKSOURCE_HSI 2U
#define RCC_I2C3CLKSOURCE_PCLK1 0U
#define RCC_I2C3CLKSOURCE_SYSCLK 1U
#define RCC_I2C3CLKSOURCE_HSI 2U

extern uint32_t SystemCoreClock;
void SystemCoreClockUpdate(void);
HAL_StatusTypeDef HAL_RCC_OscConfig(const RCC_OscInitTypeDef *init);
HAL_StatusTypeDef HAL_RCC_ClockConfig(const RCC_ClkInitTypeDef *init, uint32_t latency);
HAL_StatusTypeDef HAL_RCCEx_PeriphCLKConfig(const RCC_PeriphCLKInitTypeDef *init);
uint32_t HAL_RCC_GetSysClockFreq(void);
uint32_t HAL_RCC_GetHCLKFreq(void);
uint32_t HAL_RCC_GetPCLK1Freq(void);
uint32_t HAL_RCC_GetPCLK2Freq(void);
HAL_StatusTypeDef HAL_PWREx_ControlVoltageScaling(uint32_t scale);
HAL_StatusTypeDef HAL_PWREx_EnableOverDrive(void);

#ifdef __cplusplus
}
#endif
