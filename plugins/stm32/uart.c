/* The HAL's UART calls, on HDQ or into the host's log. */
#include "plugins/board/board.h"
#include "stm32_hal.h"

static bool is_on_hdq(const UART_HandleTypeDef *uart)
{
    return uart->Init.StopBits == UART_STOPBITS_2 && board_sync() && board_has_hdq();
}

HAL_StatusTypeDef HAL_UART_Init(UART_HandleTypeDef *uart)
{
    if (is_on_hdq(uart))
        host_uart_open(uart->Init.BaudRate, 2);
    return HAL_OK;
}

HAL_StatusTypeDef HAL_UART_Transmit(UART_HandleTypeDef *uart, const uint8_t *data, uint16_t size,
                                    uint32_t timeout_ms)
{
    (void)timeout_ms;
    if (!data || size == 0)
        return HAL_ERROR;
    if (is_on_hdq(uart)) {
        host_uart_write(data, size);
        host_uart_flush();
    } else {
        board_console_write(data, size, uart->Init.BaudRate, 0);
    }
    return HAL_OK;
}

HAL_StatusTypeDef HAL_UART_Transmit_IT(UART_HandleTypeDef *uart, const uint8_t *data, uint16_t size)
{
    HAL_StatusTypeDef status = HAL_UART_Transmit(uart, data, size, HAL_MAX_DELAY);
    if (status == HAL_OK)
        HAL_UART_TxCpltCallback(uart);
    return status;
}

HAL_StatusTypeDef HAL_UART_Receive(UART_HandleTypeDef *uart, uint8_t *data, uint16_t size,
                                   uint32_t timeout_ms)
{
    uint64_t timeout_ns = (uint64_t)timeout_ms * NS_PER_MS;
    if (!is_on_hdq(uart)) {
        board_delay_ns(timeout_ns);
        return HAL_TIMEOUT;
    }
    uint64_t deadline_ns = board_clock_ns() + timeout_ns;
    for (size_t i = 0; i < size; i++) {
        uint64_t now_ns = board_clock_ns();
        if (host_uart_read(data + i, deadline_ns > now_ns ? deadline_ns - now_ns : 0) != HOST_OK)
            return HAL_TIMEOUT;
    }
    return HAL_OK;
}
