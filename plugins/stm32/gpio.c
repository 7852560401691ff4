/* Pins live in the port registers, so the HAL's calls and direct access agree. */
#include <stdio.h>

#include "plugins/board/board.h"
#include "stm32_hal.h"

enum { PORTS = 11, PINS = 16, MODE_MASK = 3, OPEN_DRAIN_BIT = 4, EDGES_SHIFT = 8 };
/* Drivers count their time-outs in reads. */
enum { READ_NS = 1000 };

struct pin {
    struct board_pin board;
    uint16_t mask;
    unsigned edges;
};

GPIO_TypeDef stm32_ports[PORTS];
static struct pin pins[PORTS][PINS];
static struct {
    uint32_t moder, otyper, odr;
} applied[PORTS];

static struct pin *wired(const GPIO_TypeDef *port, unsigned n)
{
    struct pin *pin = &pins[port - stm32_ports][n];
    if (pin->mask == 0) {
        char name[8];
        snprintf(name, sizeof name, "P%c%u", (char)('A' + (port - stm32_ports)), n % PINS);
        board_pin_wire(&pin->board, (const char *[]){name, NULL});
        pin->mask = (uint16_t)(1U << n);
    }
    return pin;
}

static void write_ports(void)
{
    for (size_t i = 0; i < PORTS; i++) {
        GPIO_TypeDef *port = &stm32_ports[i];
        uint32_t odr =
            ((port->ODR & ~(port->bsrr[0] >> PINS | port->brr[0])) | port->bsrr[0]) & GPIO_PIN_All;
        port->ODR = odr;
        port->bsrr[0] = port->brr[0] = 0;
        if (odr == applied[i].odr && port->MODER == applied[i].moder &&
            port->OTYPER == applied[i].otyper)
            continue;
        applied[i].odr = odr;
        applied[i].moder = port->MODER;
        applied[i].otyper = port->OTYPER;
        for (unsigned n = 0; n < PINS; n++) {
            bool high = port->ODR >> n & 1,
                 is_output = (port->MODER >> 2 * n & MODE_MASK) == GPIO_MODE_OUTPUT_PP;
            board_pin_drive(&wired(port, n)->board, is_output && !(high && (port->OTYPER >> n & 1)),
                            high);
        }
    }
}

int stm32_write_ports(void)
{
    board_hooks.write_ports = write_ports;
    board_sync();
    return 0;
}

int stm32_read_ports(void)
{
    board_delay_ns(READ_NS);
    for (size_t i = 0; i < PORTS && board_is_running(); i++) {
        uint32_t levels = 0;
        for (unsigned n = 0; n < PINS; n++) {
            struct board_pin *pin = &wired(&stm32_ports[i], n)->board;
            levels |= (uint32_t)board_pin_peek(pin) << n;
        }
        stm32_ports[i].idr[0] = levels;
    }
    return 0;
}

/* Some families have one callback, and others one for each edge. */
static void on_edge(void *context)
{
    struct pin *pin = context;
    bool rose =
        pin->edges == HOST_BOTH_EDGES ? board_pin_read(&pin->board) : pin->edges == HOST_RISING;
    HAL_GPIO_EXTI_Callback(pin->mask);
    (rose ? HAL_GPIO_EXTI_Rising_Callback : HAL_GPIO_EXTI_Falling_Callback)(pin->mask);
    board_sync();
}

void HAL_GPIO_Init(GPIO_TypeDef *port, const GPIO_InitTypeDef *init)
{
    unsigned edges = init->Mode >> EDGES_SHIFT & HOST_BOTH_EDGES;
    for (unsigned n = 0; n < PINS; n++) {
        if (!(init->Pin >> n & 1))
            continue;
        MODIFY_REG(port->MODER, (uint32_t)MODE_MASK << 2 * n, (init->Mode & MODE_MASK) << 2 * n);
        MODIFY_REG(port->OTYPER, 1U << n, (init->Mode >> OPEN_DRAIN_BIT & 1) << n);
        if (!board_is_running() || wired(port, n)->edges == edges)
            continue;
        struct pin *pin = wired(port, n);
        pin->edges = edges;
        board_pin_on_edge(&pin->board, edges ? (enum host_edge)edges : HOST_BOTH_EDGES,
                          edges ? on_edge : NULL, pin);
    }
    stm32_write_ports();
}

void HAL_GPIO_DeInit(GPIO_TypeDef *port, uint32_t mask)
{
    HAL_GPIO_Init(port, &(GPIO_InitTypeDef){.Pin = mask, .Mode = GPIO_MODE_INPUT});
}

GPIO_PinState HAL_GPIO_ReadPin(const GPIO_TypeDef *port, uint16_t mask)
{
    board_pin_call(READ_NS);
    for (unsigned n = 0; n < PINS; n++)
        if ((mask >> n & 1) && (!board_is_running() || board_pin_read(&wired(port, n)->board)))
            return GPIO_PIN_SET;
    return GPIO_PIN_RESET;
}

void HAL_GPIO_WritePin(GPIO_TypeDef *port, uint16_t mask, GPIO_PinState state)
{
    stm32_write_ports();
    MODIFY_REG(port->ODR, (uint32_t)mask, state == GPIO_PIN_RESET ? 0U : mask);
    stm32_write_ports();
}

void HAL_GPIO_TogglePin(GPIO_TypeDef *port, uint16_t mask)
{
    stm32_write_ports();
    port->ODR ^= mask;
    stm32_write_ports();
}
