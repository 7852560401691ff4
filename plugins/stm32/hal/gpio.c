/* The HAL's GPIO calls, and the EXTI lines. */
#include "hal.h"

/* Pins of one number share a line, which follows the port that was set up last. */
static struct exti_line {
    struct stm32_interrupt interrupt;
    GPIO_TypeDef *port;
    bool rose, fell;
} exti_lines[STM32_PINS];

#ifdef GPIO_CRL_MODE0
#define ADD_PORT(prefix, letter) stm32_add_port((unsigned)(#letter[0] - 'A'), prefix##letter, true);
#else
#define ADD_PORT(prefix, letter)                                                                   \
    stm32_add_port((unsigned)(#letter[0] - 'A'), prefix##letter, false);
#endif

void stm32_reset_ports(void)
{
    STM32_EACH_PORT(ADD_PORT)
}

#ifdef RCC_RC64MPLL_DIV1
/* The WB0 family has an interrupt for each port, and names the port in the calls. */
WEAK void HAL_GPIO_EXTI_Callback(GPIO_TypeDef *port, uint16_t pin)
{
    (void)port;
    (void)pin;
}

static void serve_line(void *context)
{
    const struct exti_line *line = context;
    HAL_GPIO_EXTI_Callback(line->port, (uint16_t)(1U << (line - exti_lines)));
}

#define LINE_INTERRUPT(port, n) (port) ? "GPIOB" : "GPIOA", 0
HAL_FUNCTION(void, HAL_GPIO_EXTI_IRQHandler, GPIO_TypeDef *port, uint16_t mask)
#else
EMPTY_CALLBACK(HAL_GPIO_EXTI_Callback, uint16_t)
EMPTY_CALLBACK(HAL_GPIO_EXTI_Rising_Callback, uint16_t)
EMPTY_CALLBACK(HAL_GPIO_EXTI_Falling_Callback, uint16_t)

/* Some families have one callback, and others one for each edge. */
static void serve_line(void *context)
{
    struct exti_line *line = context;
    uint16_t mask = (uint16_t)(1U << (line - exti_lines));
    bool rose = line->rose, fell = line->fell;
    line->rose = line->fell = false;
#ifdef HAS_RPR1
    bool has_one = false, has_two = true;
#else
    bool has_one = true, has_two = STM32_STAND_IN_HEADERS;
#endif
    if (has_one)
        HAL_GPIO_EXTI_Callback(mask);
    if (has_two && rose)
        HAL_GPIO_EXTI_Rising_Callback(mask);
    if (has_two && fell)
        HAL_GPIO_EXTI_Falling_Callback(mask);
}

#define LINE_INTERRUPT(port, n) "EXTI", n
HAL_FUNCTION(void, HAL_GPIO_EXTI_IRQHandler, uint16_t mask)
#endif
{
    for (unsigned n = 0; n < STM32_PINS; n++)
        if (mask >> n & 1)
            stm32_serve(&exti_lines[n].interrupt);
}

/* For a handler that tests the flag itself. */
static void show_pending(void *context)
{
    const struct exti_line *line = context;
    uint32_t mask = UINT32_C(1) << (line - exti_lines);
#if defined(HAS_RPR1)
    EXTI->RPR1 = line->rose ? mask : 0;
    EXTI->FPR1 = line->fell ? mask : 0;
#elif defined(HAS_PR1) && defined(EXTI)
    EXTI->PR1 = mask;
#elif defined(EXTI_PR_PR0)
    EXTI->PR = mask;
#endif
    (void)mask;
}

void stm32_pin_changed(unsigned port, unsigned n, bool rose)
{
    struct exti_line *line = &exti_lines[n];
    (void)port;
    if (!line->interrupt.listed)
        line->interrupt =
            (struct stm32_interrupt){LINE_INTERRUPT(port, n), show_pending, serve_line, line};
    line->rose |= rose;
    line->fell |= !rose;
    stm32_raise(&line->interrupt);
}

static unsigned edges_of(uint32_t mode)
{
    if (mode == GPIO_MODE_IT_RISING_FALLING)
        return HOST_BOTH_EDGES;
    return mode == GPIO_MODE_IT_RISING    ? HOST_RISING
           : mode == GPIO_MODE_IT_FALLING ? HOST_FALLING
                                          : 0;
}

static enum stm32_pin_mode pin_mode_of(uint32_t mode)
{
    if (mode == GPIO_MODE_OUTPUT_PP || mode == GPIO_MODE_OUTPUT_OD)
        return STM32_OUTPUT;
    if (mode == GPIO_MODE_AF_PP || mode == GPIO_MODE_AF_OD)
        return STM32_ALTERNATE;
    return mode == GPIO_MODE_ANALOG ? STM32_ANALOG : STM32_INPUT;
}

/* As in ST's code, a mode without an interrupt leaves the pin's EXTI line as it was. */
HAL_FUNCTION(void, HAL_GPIO_Init, GPIO_TypeDef *port, const GPIO_InitTypeDef *init)
{
    bool open_drain = init->Mode == GPIO_MODE_OUTPUT_OD || init->Mode == GPIO_MODE_AF_OD;
    for (unsigned n = 0; n < STM32_PINS; n++) {
        if (!(init->Pin >> n & 1))
            continue;
        stm32_pin_configure(port, n, pin_mode_of(init->Mode), open_drain,
                            init->Pull == GPIO_PULLDOWN);
        if (!edges_of(init->Mode))
            continue;
        if (exti_lines[n].port && exti_lines[n].port != port)
            stm32_pin_watch(exti_lines[n].port, n, 0);
        exti_lines[n].port = port;
        stm32_pin_watch(port, n, edges_of(init->Mode));
    }
}

HAL_FUNCTION(void, HAL_GPIO_DeInit, GPIO_TypeDef *port, uint32_t mask)
{
    for (unsigned n = 0; n < STM32_PINS; n++) {
        if (!(mask >> n & 1))
            continue;
        stm32_pin_configure(port, n, STM32_INPUT, false, false);
        stm32_pin_watch(port, n, 0);
    }
}

HAL_FUNCTION(GPIO_PinState, HAL_GPIO_ReadPin, const GPIO_TypeDef *port, uint16_t mask)
{
    return stm32_pin_read(port, mask) ? GPIO_PIN_SET : GPIO_PIN_RESET;
}

HAL_FUNCTION(void, HAL_GPIO_WritePin, const GPIO_TypeDef *port, uint16_t mask, GPIO_PinState state)
{
    stm32_pin_write(port, mask, state == GPIO_PIN_RESET ? 0 : mask);
}

HAL_FUNCTION(void, HAL_GPIO_TogglePin, const GPIO_TypeDef *port, uint16_t mask)
{
    stm32_pin_write(port, 0, mask);
}
