/* Stands in for CMSIS and a device's header: one device, with the registers of several families. */
#pragma once

#include <stdint.h>

#include "stm32_hooks.h"

typedef enum { HAL_OK, HAL_ERROR, HAL_BUSY, HAL_TIMEOUT } HAL_StatusTypeDef;
typedef enum { HAL_UNLOCKED, HAL_LOCKED } HAL_LockTypeDef;
typedef enum { RESET, SET } FlagStatus, ITStatus;
typedef enum { DISABLE, ENABLE } FunctionalState;
typedef enum { SUCCESS, ERROR } ErrorStatus;

#define SET_BIT(reg, bits) ((reg) |= (bits))
#define CLEAR_BIT(reg, bits) ((reg) &= ~(bits))
#define READ_BIT(reg, bits) ((reg) & (bits))
#define WRITE_REG(reg, value) ((reg) = (value))
#define READ_REG(reg) (reg)
#define MODIFY_REG(reg, clear, set) ((reg) = ((reg) & ~(clear)) | (set))

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*): CMSIS's names. */
#define __IO volatile
#define __weak __attribute__((weak))
#define __WEAK __weak
#define __packed __attribute__((packed))
#define __PACKED __packed
#define __ALIGNED(bytes) __attribute__((aligned(bytes)))
#define __INLINE inline
#define __STATIC_INLINE static inline
#define __ASM __asm__
#define __NVIC_PRIO_BITS 4
#define __NOP() ((void)stm32_instruction("nop", 0))
#define __DSB() ((void)0)
#define __DMB() ((void)0)
#define __ISB() ((void)0)
#define __WFI() ((void)stm32_instruction("wfi", 0))
#define __WFE() ((void)stm32_instruction("wfe", 0))
#define __enable_irq() ((void)stm32_instruction("cpsie i", 0))
#define __disable_irq() ((void)stm32_instruction("cpsid i", 0))
#define __get_PRIMASK() stm32_instruction("mrs primask", 0)
#define __set_PRIMASK(mask) ((void)stm32_instruction("msr primask", mask))
#define __get_BASEPRI() stm32_instruction("mrs basepri", 0)
#define __set_BASEPRI(level) ((void)stm32_instruction("msr basepri", level))
#define __get_IPSR() stm32_instruction("mrs ipsr", 0)
#define __REV(x) __builtin_bswap32(x)
#define __REV16(x) stm32_instruction("rev16", x)
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl*) */

typedef enum {
    SysTick_IRQn = -1,
    EXTI0_IRQn,
    EXTI1_IRQn,
    EXTI2_IRQn,
    EXTI3_IRQn,
    EXTI4_IRQn,
    EXTI5_IRQn,
    EXTI6_IRQn,
    EXTI7_IRQn,
    EXTI8_IRQn,
    EXTI9_IRQn,
    EXTI10_IRQn,
    EXTI11_IRQn,
    EXTI12_IRQn,
    EXTI13_IRQn,
    EXTI14_IRQn,
    EXTI15_IRQn,
    EXTI9_5_IRQn,
    EXTI15_10_IRQn,
    EXTI0_1_IRQn,
    EXTI2_3_IRQn,
    EXTI4_15_IRQn,
    I2C1_IRQn,
    I2C1_EV_IRQn,
    I2C1_ER_IRQn,
    I2C2_IRQn,
    I2C2_EV_IRQn,
    I2C2_ER_IRQn,
    I2C3_IRQn,
    I2C3_EV_IRQn,
    I2C3_ER_IRQn,
    I2C4_IRQn,
    I2C4_EV_IRQn,
    I2C4_ER_IRQn,
    USART1_IRQn,
    USART2_IRQn,
    USART3_IRQn,
    UART4_IRQn,
    UART5_IRQn,
    USART6_IRQn,
    LPUART1_IRQn,
    TIM1_UP_IRQn,
    TIM1_UP_TIM10_IRQn,
    TIM1_UP_TIM16_IRQn,
    TIM1_BRK_UP_TRG_COM_IRQn,
    TIM2_IRQn,
    TIM3_IRQn,
    TIM4_IRQn,
    TIM5_IRQn,
    TIM6_IRQn,
    TIM6_DAC_IRQn,
    TIM7_IRQn,
    TIM14_IRQn,
    TIM15_IRQn,
    TIM16_IRQn,
    TIM17_IRQn,
    Other_IRQn
} IRQn_Type;

typedef struct {
    volatile uint32_t CTRL, CYCCNT, LAR;
} DWT_Type;
typedef struct {
    volatile uint32_t DEMCR;
} CoreDebug_Type;
typedef struct {
    volatile uint32_t CTRL, LOAD, VAL, CALIB;
} SysTick_Type;
#define DWT ((DWT_Type *)0xE0001000UL)
#define SysTick ((SysTick_Type *)0xE000E010UL)
#define CoreDebug ((CoreDebug_Type *)0xE000EDFCUL)
#define CoreDebug_DEMCR_TRCENA_Msk (1U << 24)
#define DWT_CTRL_CYCCNTENA_Msk 1U
#define SysTick_CTRL_ENABLE_Msk 1U
#define SysTick_CTRL_TICKINT_Msk 2U
#define SysTick_CTRL_CLKSOURCE_Msk 4U
#define SysTick_CTRL_COUNTFLAG_Msk (1U << 16)

typedef struct {
    volatile uint32_t MODER, OTYPER, OSPEEDR, PUPDR, IDR, ODR, BSRR, LCKR, AFR[2], BRR;
} GPIO_TypeDef;
#define GPIOA ((GPIO_TypeDef *)0x40020000UL)
#define GPIOB ((GPIO_TypeDef *)0x40020400UL)
#define GPIOC ((GPIO_TypeDef *)0x40020800UL)
#define GPIOD ((GPIO_TypeDef *)0x40020C00UL)
#define GPIOE ((GPIO_TypeDef *)0x40021000UL)
#define GPIOF ((GPIO_TypeDef *)0x40021400UL)
#define GPIOG ((GPIO_TypeDef *)0x40021800UL)
#define GPIOH ((GPIO_TypeDef *)0x40021C00UL)
#define GPIOI ((GPIO_TypeDef *)0x40022000UL)
#define GPIOJ ((GPIO_TypeDef *)0x40022400UL)
#define GPIOK ((GPIO_TypeDef *)0x40022800UL)

typedef struct {
    volatile uint32_t CR1, CR2, OAR1, OAR2, DR, SR1, SR2, CCR, TRISE, TIMINGR, ISR, ICR;
} I2C_TypeDef;
#define I2C1 ((I2C_TypeDef *)0x40005400UL)
#define I2C2 ((I2C_TypeDef *)0x40005800UL)
#define I2C3 ((I2C_TypeDef *)0x40005C00UL)
#define I2C4 ((I2C_TypeDef *)0x40006000UL)
#define I2C_CR1_PE 1U
#define I2C_CR1_STOP 0x200U
#define I2C_CR1_SWRST 0x8000U
#define I2C_SR2_BUSY 2U
#define I2C_ISR_BUSY 0x8000U

typedef struct {
    volatile uint32_t SR, DR, BRR, CR1, CR2, CR3, RQR, ISR, ICR, RDR, TDR;
} USART_TypeDef;
#define USART1 ((USART_TypeDef *)0x40011000UL)
#define USART2 ((USART_TypeDef *)0x40011400UL)
#define USART3 ((USART_TypeDef *)0x40011800UL)
#define UART4 ((USART_TypeDef *)0x40011C00UL)
#define UART5 ((USART_TypeDef *)0x40012000UL)
#define USART6 ((USART_TypeDef *)0x40012400UL)
#define LPUART1 ((USART_TypeDef *)0x40012800UL)
#define USART_SR_TC 0x40U
#define USART_SR_TXE 0x80U
#define USART_ISR_TC 0x40U
#define USART_ISR_TXE 0x80U

typedef struct {
    volatile uint32_t CR1, CR2, SMCR, DIER, SR, EGR, CCMR1, CCMR2, CCER, CNT, PSC, ARR, RCR, CCR1,
        CCR2, CCR3, CCR4;
} TIM_TypeDef;
#define TIM1 ((TIM_TypeDef *)0x40000000UL)
#define TIM2 ((TIM_TypeDef *)0x40000400UL)
#define TIM3 ((TIM_TypeDef *)0x40000800UL)
#define TIM4 ((TIM_TypeDef *)0x40000C00UL)
#define TIM5 ((TIM_TypeDef *)0x40001000UL)
#define TIM6 ((TIM_TypeDef *)0x40001400UL)
#define TIM7 ((TIM_TypeDef *)0x40001800UL)
#define TIM8 ((TIM_TypeDef *)0x40001C00UL)
#define TIM14 ((TIM_TypeDef *)0x40002000UL)
#define TIM15 ((TIM_TypeDef *)0x40002400UL)
#define TIM16 ((TIM_TypeDef *)0x40002800UL)
#define TIM17 ((TIM_TypeDef *)0x40002C00UL)
#define TIM_CR1_CEN 1U
#define TIM_CR1_OPM 8U
#define TIM_CR1_DIR 0x10U
#define TIM_DIER_UIE 1U
#define TIM_SR_UIF 1U
#define TIM_EGR_UG 1U
