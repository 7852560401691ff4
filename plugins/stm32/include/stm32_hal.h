/* Stands in for ST's headers, where a driver comes without them. Each family's name includes it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "stm32_clocks.h"
#include "stm32_device.h"
#include "stm32_others.h"

#define STM32_STAND_IN_HEADERS 1

#ifdef __cplusplus
extern "C" {
#endif

#define HAL_MAX_DELAY 0xFFFFFFFFU
#define HAL_I2C_MODULE_ENABLED
#define HAL_TIM_MODULE_ENABLED
#define HAL_UART_MODULE_ENABLED
#ifndef TICK_INT_PRIORITY
#define TICK_INT_PRIORITY 0U
#endif
#define UNUSED(x) ((void)(x))
#define assert_param(x) ((void)0)

HAL_StatusTypeDef HAL_Init(void);
HAL_StatusTypeDef HAL_InitTick(uint32_t priority);
void HAL_MspInit(void);
uint32_t HAL_GetTick(void);
void HAL_IncTick(void);
void HAL_Delay(uint32_t ms);
void HAL_SuspendTick(void);
void HAL_ResumeTick(void);
void Error_Handler(void);
extern volatile uint32_t uwTick;

enum { SYSTICK_CLKSOURCE_HCLK_DIV8 = 0, SYSTICK_CLKSOURCE_HCLK = 4 };
uint32_t HAL_SYSTICK_Config(uint32_t cycles);
void HAL_SYSTICK_CLKSourceConfig(uint32_t source);
void HAL_SYSTICK_IRQHandler(void);
void HAL_SYSTICK_Callback(void);
void HAL_NVIC_SetPriorityGrouping(uint32_t grouping);
void HAL_NVIC_SetPriority(IRQn_Type number, uint32_t priority, uint32_t subpriority);
void HAL_NVIC_EnableIRQ(IRQn_Type number);
void HAL_NVIC_DisableIRQ(IRQn_Type number);
void HAL_NVIC_ClearPendingIRQ(IRQn_Type number);
void HAL_NVIC_SystemReset(void);
void HAL_PWR_EnterSLEEPMode(uint32_t regulator, uint8_t entry);
void HAL_PWR_EnterSTOPMode(uint32_t regulator, uint8_t entry);
void HAL_PWR_EnterSTANDBYMode(void);
#define NVIC_EnableIRQ HAL_NVIC_EnableIRQ
#define NVIC_DisableIRQ HAL_NVIC_DisableIRQ
#define NVIC_SetPriority(number, priority) HAL_NVIC_SetPriority(number, priority, 0)
#define NVIC_SystemReset HAL_NVIC_SystemReset
#define SysTick_Config HAL_SYSTICK_Config

/* Timers. Until one is initialised, it counts at 1 MHz. */
typedef enum { HAL_TIM_STATE_RESET, HAL_TIM_STATE_READY, HAL_TIM_STATE_BUSY } HAL_TIM_StateTypeDef;
typedef struct {
    TIM_TypeDef *Instance;
    struct {
        uint32_t Prescaler, CounterMode, Period, ClockDivision, RepetitionCounter,
            AutoReloadPreload;
    } Init;
    volatile HAL_TIM_StateTypeDef State;
} TIM_HandleTypeDef;
typedef struct {
    uint32_t ClockSource, ClockPolarity, ClockPrescaler, ClockFilter;
} TIM_ClockConfigTypeDef;
typedef struct {
    uint32_t MasterOutputTrigger, MasterOutputTrigger2, MasterSlaveMode;
} TIM_MasterConfigTypeDef;
typedef struct {
    uint32_t OCMode, Pulse, OCPolarity, OCNPolarity, OCFastMode, OCIdleState, OCNIdleState;
} TIM_OC_InitTypeDef;
enum { TIM_COUNTERMODE_UP, TIM_COUNTERMODE_DOWN = TIM_CR1_DIR };
enum { TIM_CLOCKDIVISION_DIV1, TIM_CLOCKDIVISION_DIV2, TIM_CLOCKDIVISION_DIV4 };
enum { TIM_AUTORELOAD_PRELOAD_DISABLE, TIM_AUTORELOAD_PRELOAD_ENABLE, TIM_CLOCKSOURCE_INTERNAL };
enum { TIM_FLAG_UPDATE = TIM_SR_UIF, TIM_IT_UPDATE = TIM_DIER_UIE };
HAL_StatusTypeDef HAL_TIM_Base_Init(TIM_HandleTypeDef *timer);
HAL_StatusTypeDef HAL_TIM_Base_Start(TIM_HandleTypeDef *timer);
HAL_StatusTypeDef HAL_TIM_Base_Stop(TIM_HandleTypeDef *timer);
HAL_StatusTypeDef HAL_TIM_Base_Start_IT(TIM_HandleTypeDef *timer);
HAL_StatusTypeDef HAL_TIM_Base_Stop_IT(TIM_HandleTypeDef *timer);
HAL_StatusTypeDef HAL_TIM_ConfigClockSource(TIM_HandleTypeDef *timer,
                                            const TIM_ClockConfigTypeDef *config);
HAL_StatusTypeDef HAL_TIMEx_MasterConfigSynchronization(TIM_HandleTypeDef *timer,
                                                        const TIM_MasterConfigTypeDef *config);
void HAL_TIM_IRQHandler(TIM_HandleTypeDef *timer);
void HAL_TIM_Base_MspInit(TIM_HandleTypeDef *subject);
void HAL_TIM_PeriodElapsedCallback(TIM_HandleTypeDef *subject);
TIM_TypeDef *stm32_running_timer(TIM_HandleTypeDef *handle);

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): the names are the HAL's. */
#define __HAL_TIM_GET_COUNTER(timer) (stm32_running_timer(timer)->CNT)
#define __HAL_TIM_SET_COUNTER(timer, count) (stm32_running_timer(timer)->CNT = (count))
#define __HAL_TIM_SET_AUTORELOAD(timer, period) (stm32_running_timer(timer)->ARR = (period))
#define __HAL_TIM_ENABLE(timer) SET_BIT(stm32_running_timer(timer)->CR1, TIM_CR1_CEN)
#define __HAL_TIM_DISABLE(timer) CLEAR_BIT(stm32_running_timer(timer)->CR1, TIM_CR1_CEN)
#define __HAL_TIM_GET_FLAG(timer, flag) ((stm32_running_timer(timer)->SR & (flag)) == (flag))
#define __HAL_TIM_CLEAR_FLAG(timer, flag) CLEAR_BIT(stm32_running_timer(timer)->SR, flag)
#define __HAL_TIM_CLEAR_IT __HAL_TIM_CLEAR_FLAG
#define __HAL_I2C_ENABLE(i2c) ((void)(i2c))
#define __HAL_I2C_DISABLE(i2c) ((void)(i2c))
#define __HAL_I2C_GET_FLAG(i2c, flag) (((i2c)->Instance->ISR & (flag)) == (flag))
#define __HAL_I2C_CLEAR_FLAG(i2c, flag) ((void)(i2c))
#define __HAL_UART_GET_FLAG(uart, flag) (((uart)->Instance->ISR & (flag)) == (flag))
#define __HAL_UART_CLEAR_FLAG(uart, flag) ((uart)->Instance->ICR = (flag))
#define __HAL_UART_FLUSH_DRREGISTER(uart) ((void)(uart)->Instance->DR)
#define __HAL_UART_CLEAR_OREFLAG(uart)                                                             \
    (__HAL_UART_FLUSH_DRREGISTER(uart), __HAL_UART_CLEAR_FLAG(uart, UART_FLAG_ORE))
#define __HAL_UART_CLEAR_FEFLAG(uart)                                                              \
    (__HAL_UART_FLUSH_DRREGISTER(uart), __HAL_UART_CLEAR_FLAG(uart, UART_FLAG_FE))
#define __HAL_LINKDMA(handle, member, dma) ((handle)->member = &(dma), (dma).Parent = (handle))
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */

/* GPIO. `host.pins` calls a pin "PB5". */
typedef enum { GPIO_PIN_RESET, GPIO_PIN_SET } GPIO_PinState;
typedef struct {
    uint32_t Pin, Mode, Pull, Speed, Alternate;
} GPIO_InitTypeDef;
#define GPIO_PIN_0 ((uint16_t)0x0001)
#define GPIO_PIN_1 ((uint16_t)0x0002)
#define GPIO_PIN_2 ((uint16_t)0x0004)
#define GPIO_PIN_3 ((uint16_t)0x0008)
#define GPIO_PIN_4 ((uint16_t)0x0010)
#define GPIO_PIN_5 ((uint16_t)0x0020)
#define GPIO_PIN_6 ((uint16_t)0x0040)
#define GPIO_PIN_7 ((uint16_t)0x0080)
#define GPIO_PIN_8 ((uint16_t)0x0100)
#define GPIO_PIN_9 ((uint16_t)0x0200)
#define GPIO_PIN_10 ((uint16_t)0x0400)
#define GPIO_PIN_11 ((uint16_t)0x0800)
#define GPIO_PIN_12 ((uint16_t)0x1000)
#define GPIO_PIN_13 ((uint16_t)0x2000)
#define GPIO_PIN_14 ((uint16_t)0x4000)
#define GPIO_PIN_15 ((uint16_t)0x8000)
#define GPIO_PIN_All ((uint16_t)0xFFFF)

enum {
    GPIO_MODE_INPUT = 0,
    GPIO_MODE_OUTPUT_PP = 1,
    GPIO_MODE_AF_PP = 2,
    GPIO_MODE_ANALOG = 3,
    GPIO_MODE_OUTPUT_OD = 0x11,
    GPIO_MODE_AF_OD = 0x12,
    GPIO_MODE_IT_RISING = 0x100,
    GPIO_MODE_IT_FALLING = 0x200,
    GPIO_MODE_IT_RISING_FALLING = 0x300,
    GPIO_MODE_EVT_RISING = 0x1100,
    GPIO_MODE_EVT_FALLING = 0x1200,
    GPIO_MODE_EVT_RISING_FALLING = 0x1300,
    GPIO_MODE_AF_INPUT = GPIO_MODE_INPUT
};
enum { GPIO_NOPULL, GPIO_PULLUP, GPIO_PULLDOWN };
enum {
    GPIO_SPEED_FREQ_LOW,
    GPIO_SPEED_FREQ_MEDIUM,
    GPIO_SPEED_FREQ_HIGH,
    GPIO_SPEED_FREQ_VERY_HIGH
};
enum { GPIO_SPEED_LOW, GPIO_SPEED_MEDIUM, GPIO_SPEED_FAST, GPIO_SPEED_HIGH };
enum {
    GPIO_AF1_I2C1,
    GPIO_AF4_I2C1,
    GPIO_AF4_I2C2,
    GPIO_AF4_I2C3,
    GPIO_AF6_I2C1,
    GPIO_AF7_USART1,
    GPIO_AF7_USART2,
    GPIO_AF7_USART3,
    GPIO_AF8_LPUART1
};

void HAL_GPIO_Init(GPIO_TypeDef *port, const GPIO_InitTypeDef *init);
void HAL_GPIO_DeInit(GPIO_TypeDef *port, uint32_t mask);
GPIO_PinState HAL_GPIO_ReadPin(const GPIO_TypeDef *port, uint16_t mask);
void HAL_GPIO_WritePin(GPIO_TypeDef *port, uint16_t mask, GPIO_PinState state);
void HAL_GPIO_TogglePin(GPIO_TypeDef *port, uint16_t mask);
void HAL_GPIO_EXTI_IRQHandler(uint16_t pin);
void HAL_GPIO_EXTI_Callback(uint16_t subject);
void HAL_GPIO_EXTI_Rising_Callback(uint16_t subject);
void HAL_GPIO_EXTI_Falling_Callback(uint16_t subject);

/* I2C. Addresses are shifted left by one. Every handle is on the gauge's bus, and one that
 * is never initialised is ready. */
typedef enum {
    HAL_I2C_STATE_RESET = 0,
    HAL_I2C_STATE_READY = 0x20,
    HAL_I2C_STATE_BUSY_TX = 0x21,
    HAL_I2C_STATE_BUSY_RX = 0x22,
    HAL_I2C_STATE_BUSY = 0x24,
    HAL_I2C_STATE_LISTEN = 0x28,
    HAL_I2C_STATE_BUSY_TX_LISTEN = 0x29,
    HAL_I2C_STATE_BUSY_RX_LISTEN = 0x2A,
    HAL_I2C_STATE_ABORT = 0x60,
    HAL_I2C_STATE_TIMEOUT = 0xA0,
    HAL_I2C_STATE_ERROR = 0xE0
} HAL_I2C_StateTypeDef;
enum {
    HAL_I2C_ERROR_NONE = 0,
    HAL_I2C_ERROR_BERR = 1,
    HAL_I2C_ERROR_ARLO = 2,
    HAL_I2C_ERROR_AF = 4,
    HAL_I2C_ERROR_OVR = 8,
    HAL_I2C_ERROR_DMA = 0x10,
    HAL_I2C_ERROR_TIMEOUT = 0x20,
    HAL_I2C_ERROR_SIZE = 0x40,
    HAL_I2C_ERROR_DMA_PARAM = 0x80,
    HAL_I2C_ERROR_INVALID_PARAM = 0x200
};
enum { I2C_MEMADD_SIZE_8BIT = 1, I2C_MEMADD_SIZE_16BIT };
enum {
    I2C_FLAG_AF = 0x10,
    I2C_FLAG_BERR = 0x100,
    I2C_FLAG_ARLO = 0x200,
    I2C_FLAG_BUSY = I2C_ISR_BUSY
};
#define I2C_FIRST_FRAME 0x01U
#define I2C_FIRST_AND_NEXT_FRAME 0x02U
#define I2C_NEXT_FRAME 0x04U
#define I2C_FIRST_AND_LAST_FRAME 0x08U
#define I2C_LAST_FRAME_NO_STOP 0x10U
#define I2C_LAST_FRAME 0x20U
#define I2C_OTHER_FRAME 0xAAU
#define I2C_OTHER_AND_LAST_FRAME 0xAA00U
enum {
    I2C_DUTYCYCLE_2,
    I2C_DUTYCYCLE_16_9,
    I2C_ADDRESSINGMODE_7BIT,
    I2C_DUALADDRESS_DISABLE,
    I2C_GENERALCALL_DISABLE,
    I2C_NOSTRETCH_DISABLE,
    I2C_NOSTRETCH_ENABLE,
    I2C_OA2_NOMASK,
    I2C_ANALOGFILTER_ENABLE,
    I2C_ANALOGFILTER_DISABLE
};

typedef struct {
    uint32_t ClockSpeed, Timing, DutyCycle, OwnAddress1, AddressingMode, DualAddressMode,
        OwnAddress2, OwnAddress2Masks, GeneralCallMode, NoStretchMode;
} I2C_InitTypeDef;

/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl*): drivers declare the tag. */
typedef struct __I2C_HandleTypeDef {
    I2C_TypeDef *Instance;
    I2C_InitTypeDef Init;
    DMA_HandleTypeDef *hdmatx, *hdmarx;
    volatile HAL_LockTypeDef Lock;
    volatile HAL_I2C_StateTypeDef State;
    volatile uint32_t ErrorCode;
    uint8_t WasInitialised;
} I2C_HandleTypeDef;

HAL_StatusTypeDef HAL_I2C_Init(I2C_HandleTypeDef *i2c);
HAL_StatusTypeDef HAL_I2C_DeInit(I2C_HandleTypeDef *i2c);
HAL_I2C_StateTypeDef HAL_I2C_GetState(const I2C_HandleTypeDef *i2c);
uint32_t HAL_I2C_GetError(const I2C_HandleTypeDef *i2c);
HAL_StatusTypeDef HAL_I2C_IsDeviceReady(I2C_HandleTypeDef *i2c, uint16_t address, uint32_t trials,
                                        uint32_t timeout_ms);
HAL_StatusTypeDef HAL_I2C_Master_Transmit(I2C_HandleTypeDef *i2c, uint16_t address, uint8_t *data,
                                          uint16_t size, uint32_t timeout_ms);
HAL_StatusTypeDef HAL_I2C_Master_Transmit_IT(I2C_HandleTypeDef *i2c, uint16_t address,
                                             uint8_t *data, uint16_t size);
HAL_StatusTypeDef HAL_I2C_Master_Receive(I2C_HandleTypeDef *i2c, uint16_t address, uint8_t *data,
                                         uint16_t size, uint32_t timeout_ms);
HAL_StatusTypeDef HAL_I2C_Master_Receive_IT(I2C_HandleTypeDef *i2c, uint16_t address, uint8_t *data,
                                            uint16_t size);
HAL_StatusTypeDef HAL_I2C_Mem_Write(I2C_HandleTypeDef *i2c, uint16_t address, uint16_t reg,
                                    uint16_t reg_size, uint8_t *data, uint16_t size,
                                    uint32_t timeout_ms);
HAL_StatusTypeDef HAL_I2C_Mem_Write_IT(I2C_HandleTypeDef *i2c, uint16_t address, uint16_t reg,
                                       uint16_t reg_size, uint8_t *data, uint16_t size);
HAL_StatusTypeDef HAL_I2C_Mem_Read(I2C_HandleTypeDef *i2c, uint16_t address, uint16_t reg,
                                   uint16_t reg_size, uint8_t *data, uint16_t size,
                                   uint32_t timeout_ms);
HAL_StatusTypeDef HAL_I2C_Mem_Read_IT(I2C_HandleTypeDef *i2c, uint16_t address, uint16_t reg,
                                      uint16_t reg_size, uint8_t *data, uint16_t size);
HAL_StatusTypeDef HAL_I2C_Master_Seq_Transmit_IT(I2C_HandleTypeDef *i2c, uint16_t address,
                                                 uint8_t *data, uint16_t size, uint32_t frame);
HAL_StatusTypeDef HAL_I2C_Master_Seq_Receive_IT(I2C_HandleTypeDef *i2c, uint16_t address,
                                                uint8_t *data, uint16_t size, uint32_t frame);
HAL_StatusTypeDef HAL_I2C_Master_Abort_IT(I2C_HandleTypeDef *i2c, uint16_t address);
void HAL_I2C_EV_IRQHandler(I2C_HandleTypeDef *i2c);
void HAL_I2C_ER_IRQHandler(I2C_HandleTypeDef *i2c);
__typeof__(HAL_I2C_Master_Transmit_IT) HAL_I2C_Master_Transmit_DMA;
__typeof__(HAL_I2C_Master_Receive_IT) HAL_I2C_Master_Receive_DMA;
__typeof__(HAL_I2C_Mem_Write_IT) HAL_I2C_Mem_Write_DMA;
__typeof__(HAL_I2C_Mem_Read_IT) HAL_I2C_Mem_Read_DMA;
__typeof__(HAL_I2C_Master_Seq_Transmit_IT) HAL_I2C_Master_Seq_Transmit_DMA;
__typeof__(HAL_I2C_Master_Seq_Receive_IT) HAL_I2C_Master_Seq_Receive_DMA;
#define HAL_I2C_Master_Sequential_Transmit_IT HAL_I2C_Master_Seq_Transmit_IT
#define HAL_I2C_Master_Sequential_Receive_IT HAL_I2C_Master_Seq_Receive_IT
void HAL_I2C_MspInit(I2C_HandleTypeDef *subject);
void HAL_I2C_MspDeInit(I2C_HandleTypeDef *subject);
void HAL_I2C_MasterTxCpltCallback(I2C_HandleTypeDef *subject);
void HAL_I2C_MasterRxCpltCallback(I2C_HandleTypeDef *subject);
void HAL_I2C_MemTxCpltCallback(I2C_HandleTypeDef *subject);
void HAL_I2C_MemRxCpltCallback(I2C_HandleTypeDef *subject);
void HAL_I2C_ErrorCallback(I2C_HandleTypeDef *subject);
void HAL_I2C_AbortCpltCallback(I2C_HandleTypeDef *subject);
HAL_StatusTypeDef HAL_I2CEx_ConfigAnalogFilter(I2C_HandleTypeDef *i2c, uint32_t filter);
HAL_StatusTypeDef HAL_I2CEx_ConfigDigitalFilter(I2C_HandleTypeDef *i2c, uint32_t filter);

/* A UART with two stop bits is on HDQ, if the part has it. Any other is the host's log. */
enum { UART_STOPBITS_1, UART_STOPBITS_2 };
enum {
    UART_WORDLENGTH_8B,
    UART_PARITY_NONE,
    UART_MODE_TX,
    UART_MODE_RX,
    UART_OVERSAMPLING_8,
    UART_MODE_TX_RX,
    UART_HWCONTROL_NONE,
    UART_OVERSAMPLING_16,
    UART_ONE_BIT_SAMPLE_DISABLE,
    UART_PRESCALER_DIV1,
    UART_ADVFEATURE_NO_INIT,
    UART_TXFIFO_THRESHOLD_1_8,
    UART_RXFIFO_THRESHOLD_1_8
};
enum {
    UART_FLAG_FE = 2,
    UART_FLAG_ORE = 8,
    UART_FLAG_RXNE = 0x20,
    UART_FLAG_TC = 0x40,
    UART_FLAG_TXE = 0x80
};
enum { UART_CLEAR_FEF = UART_FLAG_FE, UART_CLEAR_OREF = UART_FLAG_ORE };
enum {
    HAL_UART_ERROR_NONE,
    HAL_UART_ERROR_PE,
    HAL_UART_ERROR_NE,
    HAL_UART_ERROR_FE = 4,
    HAL_UART_ERROR_ORE = 8
};
typedef enum {
    HAL_UART_STATE_RESET = 0,
    HAL_UART_STATE_READY = 0x20,
    HAL_UART_STATE_BUSY_TX = 0x21,
    HAL_UART_STATE_BUSY_RX = 0x22,
    HAL_UART_STATE_BUSY_TX_RX = 0x23,
    HAL_UART_STATE_BUSY = 0x24
} HAL_UART_StateTypeDef;

typedef struct {
    USART_TypeDef *Instance;
    struct {
        uint32_t BaudRate, WordLength, StopBits, Parity, Mode, HwFlowCtl, OverSampling,
            OneBitSampling, ClockPrescaler;
    } Init;
    struct {
        uint32_t AdvFeatureInit;
    } AdvancedInit;
    DMA_HandleTypeDef *hdmatx, *hdmarx;
    volatile HAL_UART_StateTypeDef gState, RxState;
    volatile uint32_t ErrorCode;
    uint8_t WasInitialised;
} UART_HandleTypeDef;

HAL_StatusTypeDef HAL_UART_Init(UART_HandleTypeDef *uart);
HAL_StatusTypeDef HAL_UART_Transmit(UART_HandleTypeDef *uart, const uint8_t *data, uint16_t size,
                                    uint32_t timeout_ms);
HAL_StatusTypeDef HAL_UART_Transmit_IT(UART_HandleTypeDef *uart, const uint8_t *data,
                                       uint16_t size);
HAL_StatusTypeDef HAL_UART_Receive(UART_HandleTypeDef *uart, uint8_t *data, uint16_t size,
                                   uint32_t timeout_ms);
HAL_StatusTypeDef HAL_UART_Receive_IT(UART_HandleTypeDef *uart, uint8_t *data, uint16_t size);
__typeof__(HAL_UART_Transmit_IT) HAL_UART_Transmit_DMA;
__typeof__(HAL_UART_Receive_IT) HAL_UART_Receive_DMA;
__typeof__(HAL_UART_Init) HAL_HalfDuplex_Init, HAL_HalfDuplex_EnableTransmitter,
    HAL_HalfDuplex_EnableReceiver, HAL_UART_DeInit, HAL_UART_Abort, HAL_UART_AbortReceive,
    HAL_UART_DMAStop, HAL_UARTEx_EnableFifoMode, HAL_UARTEx_DisableFifoMode;
HAL_StatusTypeDef HAL_UARTEx_SetTxFifoThreshold(UART_HandleTypeDef *uart, uint32_t level);
HAL_StatusTypeDef HAL_UARTEx_SetRxFifoThreshold(UART_HandleTypeDef *uart, uint32_t level);
HAL_UART_StateTypeDef HAL_UART_GetState(const UART_HandleTypeDef *uart);
uint32_t HAL_UART_GetError(const UART_HandleTypeDef *uart);
void HAL_UART_IRQHandler(UART_HandleTypeDef *uart);
__typeof__(HAL_UART_IRQHandler) HAL_UART_MspInit, HAL_UART_MspDeInit, HAL_UART_TxCpltCallback,
    HAL_UART_RxCpltCallback, HAL_UART_ErrorCallback;

#ifdef __cplusplus
}
#endif
