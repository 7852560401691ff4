/* As much of the HAL's interface as this example and bqsim need. A real project has ST's files. */
#pragma once

#include "stm32g0xx_hal_conf.h"

#ifdef STM32G031xx
#include "stm32g031xx.h"
#else
#error "define the device"
#endif

typedef enum { HAL_OK, HAL_ERROR, HAL_BUSY, HAL_TIMEOUT } HAL_StatusTypeDef;
#define HAL_MAX_DELAY 0xFFFFFFFFU
HAL_StatusTypeDef HAL_Init(void);
HAL_StatusTypeDef HAL_InitTick(uint32_t priority);
void HAL_Delay(uint32_t ms);
HAL_StatusTypeDef HAL_PWREx_ControlVoltageScaling(uint32_t scale);

typedef struct {
    uint32_t OscillatorType;
    struct {
        uint32_t PLLState, PLLSource, PLLM, PLLN, PLLP, PLLR;
    } PLL;
} RCC_OscInitTypeDef;
typedef struct {
    uint32_t ClockType, SYSCLKSource, AHBCLKDivider, APB1CLKDivider;
} RCC_ClkInitTypeDef;
typedef struct {
    uint32_t PeriphClockSelection;
} RCC_PeriphCLKInitTypeDef;
#define RCC_PLL_ON 2U
#define RCC_PLLSOURCE_HSI 2U
#define RCC_PLLSOURCE_HSE 3U
#define RCC_PLLM_DIV1 0x00U
#define RCC_PLLM_DIV2 0x10U
#define RCC_PLLR_DIV2 0x20000000U
#define RCC_PLLR_DIV4 0x60000000U
#define RCC_SYSCLKSOURCE_PLLCLK 2U
enum { RCC_CLOCKTYPE_SYSCLK = 1, RCC_SYSCLKSOURCE_HSE = 1 };
enum { RCC_SYSCLK_DIV2 = 8, RCC_SYSCLK_DIV4, RCC_SYSCLK_DIV8, RCC_SYSCLK_DIV16 };
enum { RCC_HCLK_DIV2 = 4, RCC_HCLK_DIV4, RCC_HCLK_DIV8, RCC_HCLK_DIV16 };
HAL_StatusTypeDef HAL_RCC_OscConfig(RCC_OscInitTypeDef *init);
HAL_StatusTypeDef HAL_RCC_ClockConfig(RCC_ClkInitTypeDef *init, uint32_t latency);

typedef enum { GPIO_PIN_RESET, GPIO_PIN_SET } GPIO_PinState;
typedef struct {
    uint32_t Pin, Mode, Pull;
} GPIO_InitTypeDef;
enum {
    GPIO_MODE_OUTPUT_PP = 1,
    GPIO_MODE_AF_PP,
    GPIO_MODE_ANALOG,
    GPIO_MODE_OUTPUT_OD,
    GPIO_MODE_AF_OD
};
enum { GPIO_MODE_IT_RISING = 0x100, GPIO_MODE_IT_FALLING, GPIO_MODE_IT_RISING_FALLING };
enum { GPIO_PULLDOWN = 2 };

typedef enum {
    HAL_I2C_STATE_RESET,
    HAL_I2C_STATE_READY = 0x20,
    HAL_I2C_STATE_BUSY_TX,
    HAL_I2C_STATE_BUSY_RX
} HAL_I2C_StateTypeDef;
enum {
    HAL_I2C_ERROR_NONE,
    HAL_I2C_ERROR_ARLO = 2,
    HAL_I2C_ERROR_AF = 4,
    HAL_I2C_ERROR_TIMEOUT = 0x20
};
enum { I2C_MEMADD_SIZE_8BIT = 1 };
typedef struct {
    I2C_TypeDef *Instance;
    struct {
        uint32_t Timing;
    } Init;
    void *hdmatx, *hdmarx;
    volatile HAL_I2C_StateTypeDef State;
    volatile uint32_t ErrorCode;
} I2C_HandleTypeDef;
HAL_StatusTypeDef HAL_I2C_Init(I2C_HandleTypeDef *i2c);
HAL_StatusTypeDef HAL_I2C_Mem_Read_IT(I2C_HandleTypeDef *i2c, uint16_t address, uint16_t reg,
                                      uint16_t reg_size, uint8_t *data, uint16_t size);
void HAL_I2C_EV_IRQHandler(I2C_HandleTypeDef *i2c);
