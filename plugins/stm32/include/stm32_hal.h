/* The STM32 HAL's I2C, GPIO, UART and time on bqsim's HAL. Each family's header includes this. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "stm32_clocks.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { HAL_OK, HAL_ERROR, HAL_BUSY, HAL_TIMEOUT } HAL_StatusTypeDef;
typedef enum { RESET, SET } FlagStatus, ITStatus;
typedef enum { DISABLE, ENABLE } FunctionalState;
typedef enum { SUCCESS, ERROR } ErrorStatus;

#define HAL_MAX_DELAY 0xFFFFFFFFU
#define HAL_I2C_MODULE_ENABLED
#define UNUSED(x) ((void)(x))
#define assert_param(x) ((void)0)
#define SET_BIT(reg, bits) ((reg) |= (bits))
#define CLEAR_BIT(reg, bits) ((reg) &= ~(bits))
#define READ_BIT(reg, bits) ((reg) & (bits))
#define MODIFY_REG(reg, clear, set) ((reg) = ((reg) & ~(clear)) | (set))

/* The core. Its clock is a number that turns time into cycles. */
extern uint32_t SystemCoreClock;
HAL_StatusTypeDef HAL_Init(void);
uint32_t HAL_GetTick(void);
void HAL_Delay(uint32_t ms);
void Error_Handler(void);

typedef struct {
    volatile uint32_t CTRL, CYCCNT, LAR;
} DWT_Type;
typedef struct {
    volatile uint32_t DEMCR;
} CoreDebug_Type;
typedef struct {
    volatile uint32_t CTRL, LOAD, VAL;
} SysTick_Type;
extern CoreDebug_Type stm32_core_debug;
DWT_Type *stm32_dwt(void);
SysTick_Type *stm32_systick(void);
void stm32_set_interrupts(int enabled);
uint32_t stm32_primask(void);
void stm32_sleep(void);
void stm32_nop(void);

#define DWT (stm32_dwt())
#define SysTick (stm32_systick())
#define CoreDebug (&stm32_core_debug)
#define CoreDebug_DEMCR_TRCENA_Msk (1U << 24)
#define DWT_CTRL_CYCCNTENA_Msk 1U
#define HAL_PWR_EnterSLEEPMode(...) stm32_sleep()

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): CMSIS's names. */
#define __IO volatile
#define __weak __attribute__((weak))
#define __WEAK __weak
#define __packed __attribute__((packed))
#define __PACKED __packed
#define __STATIC_INLINE static inline
#define __ASM __asm__
#define __NOP() stm32_nop()
#define __DSB() ((void)0)
#define __ISB() ((void)0)
#define __WFI() stm32_sleep()
#define __enable_irq() stm32_set_interrupts(1)
#define __disable_irq() stm32_set_interrupts(0)
#define __get_PRIMASK() stm32_primask()
#define __set_PRIMASK(mask) stm32_set_interrupts(!(mask))
#define __REV16(x) ((((x)&0x00FF00FFU) << 8) | (((x) >> 8) & 0x00FF00FFU))
#define __HAL_TIM_GET_COUNTER(timer) (*stm32_timer_count(timer))
#define __HAL_TIM_SET_COUNTER(timer, count) stm32_timer_set(timer, count)
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */

/* Peripherals' addresses only tell one instance from another. */
typedef struct {
    char unused;
} I2C_TypeDef, USART_TypeDef, TIM_TypeDef, DMA_HandleTypeDef;
extern I2C_TypeDef stm32_instances[];
#define I2C1 (stm32_instances + 0)
#define I2C2 (stm32_instances + 1)
#define I2C3 (stm32_instances + 2)
#define I2C4 (stm32_instances + 3)
#define USART1 (stm32_instances + 4)
#define USART2 (stm32_instances + 5)
#define USART3 (stm32_instances + 6)
#define USART6 (stm32_instances + 7)
#define UART4 (stm32_instances + 8)
#define UART5 (stm32_instances + 9)
#define LPUART1 (stm32_instances + 10)
#define TIM1 (stm32_instances + 11)
#define TIM2 (stm32_instances + 12)
#define TIM3 (stm32_instances + 13)
#define TIM4 (stm32_instances + 14)
#define TIM6 (stm32_instances + 15)
#define TIM7 (stm32_instances + 16)

/* A free-running timer, for microsecond delays. Until it is initialised, it counts at 1 MHz. */
typedef struct {
    TIM_TypeDef *Instance;
    struct {
        uint32_t Prescaler, CounterMode, Period, ClockDivision, RepetitionCounter,
            AutoReloadPreload;
    } Init;
    uint64_t zero_ns;
    uint32_t count;
} TIM_HandleTypeDef;
enum { TIM_COUNTERMODE_UP, TIM_CLOCKDIVISION_DIV1, TIM_AUTORELOAD_PRELOAD_DISABLE };
const uint32_t *stm32_timer_count(TIM_HandleTypeDef *timer);
void stm32_timer_set(TIM_HandleTypeDef *timer, uint32_t count);
#define HAL_TIM_Base_Init(timer) stm32_accept(timer)
#define HAL_TIM_Base_Start(timer) stm32_accept(timer)
#define HAL_TIM_Base_Stop(timer) stm32_accept(timer)

/* GPIO. `host.pins` calls a pin "PB5". */
typedef enum { GPIO_PIN_RESET, GPIO_PIN_SET } GPIO_PinState;
typedef struct {
    uint32_t Pin, Mode, Pull, Speed, Alternate;
} GPIO_InitTypeDef;
typedef struct {
    volatile uint32_t MODER, OTYPER, OSPEEDR, PUPDR, ODR, idr[1], bsrr[1], brr[1];
} GPIO_TypeDef;
extern GPIO_TypeDef stm32_ports[];

/* Each use of these registers first calls a function, which gives 0. */
int stm32_read_ports(void);
int stm32_write_ports(void);
#define IDR idr[stm32_read_ports()]
#define BSRR bsrr[stm32_write_ports()]
#define BRR brr[stm32_write_ports()]

#define GPIOA (stm32_ports + 0)
#define GPIOB (stm32_ports + 1)
#define GPIOC (stm32_ports + 2)
#define GPIOD (stm32_ports + 3)
#define GPIOE (stm32_ports + 4)
#define GPIOF (stm32_ports + 5)
#define GPIOG (stm32_ports + 6)
#define GPIOH (stm32_ports + 7)
#define GPIOI (stm32_ports + 8)
#define GPIOJ (stm32_ports + 9)
#define GPIOK (stm32_ports + 10)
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

/* Bits 0 and 1 are MODER's, bit 4 is open drain, and bits 8 and 9 choose the edges. */
enum {
    GPIO_MODE_INPUT = 0,
    GPIO_MODE_OUTPUT_PP = 1,
    GPIO_MODE_AF_PP = 2,
    GPIO_MODE_ANALOG = 3,
    GPIO_MODE_OUTPUT_OD = 0x11,
    GPIO_MODE_AF_OD = 0x12,
    GPIO_MODE_IT_RISING = 0x100,
    GPIO_MODE_IT_FALLING = 0x200,
    GPIO_MODE_IT_RISING_FALLING = 0x300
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
    GPIO_AF7_USART3
};

void HAL_GPIO_Init(GPIO_TypeDef *port, const GPIO_InitTypeDef *init);
void HAL_GPIO_DeInit(GPIO_TypeDef *port, uint32_t mask);
GPIO_PinState HAL_GPIO_ReadPin(const GPIO_TypeDef *port, uint16_t mask);
void HAL_GPIO_WritePin(GPIO_TypeDef *port, uint16_t mask, GPIO_PinState state);
void HAL_GPIO_TogglePin(GPIO_TypeDef *port, uint16_t mask);
void HAL_GPIO_EXTI_Callback(uint16_t pin);
void HAL_GPIO_EXTI_Rising_Callback(uint16_t pin);
void HAL_GPIO_EXTI_Falling_Callback(uint16_t pin);

/* I2C. Addresses are shifted left by one. Every handle is on the gauge's bus, and is ready when
 * zeroed. */
typedef enum {
    HAL_I2C_STATE_RESET = 0,
    HAL_I2C_STATE_READY = 0x20,
    HAL_I2C_STATE_BUSY_TX = 0x21,
    HAL_I2C_STATE_BUSY_RX = 0x22,
    HAL_I2C_STATE_BUSY = 0x24
} HAL_I2C_StateTypeDef;
enum {
    HAL_I2C_ERROR_NONE = 0,
    HAL_I2C_ERROR_BERR = 1,
    HAL_I2C_ERROR_ARLO = 2,
    HAL_I2C_ERROR_AF = 4,
    HAL_I2C_ERROR_OVR = 8,
    HAL_I2C_ERROR_DMA = 0x10,
    HAL_I2C_ERROR_TIMEOUT = 0x20
};
enum { I2C_MEMADD_SIZE_8BIT = 1, I2C_MEMADD_SIZE_16BIT };
enum { I2C_FIRST_FRAME, I2C_FIRST_AND_LAST_FRAME, I2C_LAST_FRAME };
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
    volatile HAL_I2C_StateTypeDef State;
    volatile uint32_t ErrorCode;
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
#define HAL_I2C_Master_Transmit_DMA HAL_I2C_Master_Transmit_IT
#define HAL_I2C_Master_Receive_DMA HAL_I2C_Master_Receive_IT
#define HAL_I2C_Mem_Write_DMA HAL_I2C_Mem_Write_IT
#define HAL_I2C_Mem_Read_DMA HAL_I2C_Mem_Read_IT
#define HAL_I2C_Master_Seq_Transmit_DMA HAL_I2C_Master_Seq_Transmit_IT
#define HAL_I2C_Master_Seq_Receive_DMA HAL_I2C_Master_Seq_Receive_IT
void HAL_I2C_MspInit(I2C_HandleTypeDef *i2c);
void HAL_I2C_MspDeInit(I2C_HandleTypeDef *i2c);
void HAL_I2C_MasterTxCpltCallback(I2C_HandleTypeDef *i2c);
void HAL_I2C_MasterRxCpltCallback(I2C_HandleTypeDef *i2c);
void HAL_I2C_MemTxCpltCallback(I2C_HandleTypeDef *i2c);
void HAL_I2C_MemRxCpltCallback(I2C_HandleTypeDef *i2c);
void HAL_I2C_ErrorCallback(I2C_HandleTypeDef *i2c);
#define HAL_I2CEx_ConfigAnalogFilter(i2c, filter) stm32_accept(i2c)
#define HAL_I2CEx_ConfigDigitalFilter(i2c, filter) stm32_accept(i2c)

/* A UART with two stop bits is on HDQ, if the part has it. Any other is the host's log. */
enum { UART_STOPBITS_1, UART_STOPBITS_2 };
enum {
    UART_WORDLENGTH_8B,
    UART_PARITY_NONE,
    UART_MODE_TX,
    UART_MODE_TX_RX,
    UART_HWCONTROL_NONE,
    UART_OVERSAMPLING_16,
    UART_ONE_BIT_SAMPLE_DISABLE,
    UART_PRESCALER_DIV1,
    UART_ADVFEATURE_NO_INIT
};

typedef struct {
    USART_TypeDef *Instance;
    struct {
        uint32_t BaudRate, WordLength, StopBits, Parity, Mode, HwFlowCtl, OverSampling,
            OneBitSampling, ClockPrescaler;
    } Init;
    struct {
        uint32_t AdvFeatureInit;
    } AdvancedInit;
} UART_HandleTypeDef;

HAL_StatusTypeDef HAL_UART_Init(UART_HandleTypeDef *uart);
HAL_StatusTypeDef HAL_UART_Transmit(UART_HandleTypeDef *uart, const uint8_t *data, uint16_t size,
                                    uint32_t timeout_ms);
HAL_StatusTypeDef HAL_UART_Transmit_IT(UART_HandleTypeDef *uart, const uint8_t *data,
                                       uint16_t size);
HAL_StatusTypeDef HAL_UART_Receive(UART_HandleTypeDef *uart, uint8_t *data, uint16_t size,
                                   uint32_t timeout_ms);
void HAL_UART_TxCpltCallback(UART_HandleTypeDef *uart);
#define HAL_UART_Transmit_DMA HAL_UART_Transmit_IT
#define HAL_HalfDuplex_Init HAL_UART_Init
#define HAL_UARTEx_SetTxFifoThreshold(uart, level) stm32_accept(uart)
#define HAL_UARTEx_SetRxFifoThreshold(uart, level) stm32_accept(uart)
#define HAL_UARTEx_DisableFifoMode(uart) stm32_accept(uart)

HAL_StatusTypeDef stm32_accept(const void *settings);

#ifdef __cplusplus
}
#endif
