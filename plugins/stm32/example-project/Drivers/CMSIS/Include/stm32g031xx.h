/* A few lines in the manner of CMSIS, written for this example. A real project has Arm's and ST's.
 */
#pragma once

#include <stdint.h>

typedef enum { SysTick_IRQn = -1, EXTI4_15_IRQn = 7, TIM2_IRQn = 15, I2C1_IRQn = 23 } IRQn_Type;

typedef struct {
    volatile uint32_t ISER[1];
} NVIC_Type;
typedef struct {
    volatile uint32_t CR;
} RCC_TypeDef;
typedef struct {
    volatile uint32_t MODER, OTYPER, OSPEEDR, PUPDR, IDR, ODR, BSRR;
} GPIO_TypeDef;
typedef struct {
    volatile uint32_t CR1, CR2, OAR1, OAR2, TIMINGR, TIMEOUTR, ISR;
} I2C_TypeDef;
typedef struct {
    volatile uint32_t CR1, CR2, SMCR, DIER, SR, EGR, CCMR1, CCMR2, CCER, CNT, PSC, ARR;
} TIM_TypeDef;
typedef struct {
    volatile uint32_t CR1;
} USART_TypeDef;

#define NVIC ((NVIC_Type *)0xE000E100UL)
#define RCC ((RCC_TypeDef *)0x40021000UL)
#define GPIOB ((GPIO_TypeDef *)0x50000400UL)
#define I2C1 ((I2C_TypeDef *)0x40005400UL)
#define TIM2 ((TIM_TypeDef *)0x40000000UL)

#define __NVIC_PRIO_BITS 2 /* NOLINT(bugprone-reserved-identifier,cert-dcl*): CMSIS's name */
#define SysTick_CTRL_CLKSOURCE_Msk 4U
#define RCC_CR_PLLRDY (1U << 25)
#define I2C_TIMINGR_SCLL 0xFFU
#define TIM_CR1_CEN 1U
#define TIM_CR1_OPM 8U
#define TIM_CR1_DIR 0x10U
#define TIM_DIER_UIE 1U
#define TIM_SR_UIF 1U

extern uint32_t SystemCoreClock;

static inline void NVIC_EnableIRQ(IRQn_Type number)
{
    NVIC->ISER[0] = 1U << number;
}

static inline void wait_for_interrupt(void)
{
    __asm volatile("wfi");
}
