/* The HAL's UART calls. A UART with two stop bits is on HDQ; any other is the host's log. */
#include "hal.h"

enum { FIFO_BYTES = 8 };

#define UART_ROW(prefix, n) {prefix##n, #prefix, n},
static struct uart_unit {
    USART_TypeDef *registers;
    const char *name;
    unsigned number;
    void *handle;
    uint8_t received[FIFO_BYTES]; /* the data register, or the FIFO */
    size_t received_count;
    bool has_fifo, overrun, framing_error, sent, receives_by_dma;
    uint8_t *into; /* of an IT or DMA reception */
    size_t wanted;
    struct stm32_event sending;
    struct stm32_interrupt interrupt, dma;
} uart_units[] = {{NULL, "UART without an instance"}, STM32_EACH_UART(UART_ROW)};

static struct uart_unit *on_hdq;

static bool is_older_uart(void)
{
    return !*STM32_FAMILY || family_is(OLDER_FAMILIES);
}

static uint8_t read_data_register(struct uart_unit *unit)
{
    uint8_t byte = unit->received[0];
    memmove(unit->received, unit->received + 1, --unit->received_count);
    /* In the older UART, reading SR and then DR clears the errors. */
    if (is_older_uart())
        unit->overrun = unit->framing_error = false;
    return byte;
}

/* The flags have the same bits in SR, ISR and ICR. The transmitter always shows as empty. */
void stm32_run_uarts(void)
{
    enum { FE = 2, ORE = 8, RXNE = 0x20, TXE_AND_TC = 0xC0, ACKS = 0x600000, RXFRQ = 8 };
    static bool was_reset;
    for (struct uart_unit *unit = uart_units + 1; unit < uart_units + COUNT_OF(uart_units);
         unit++) {
        USART_TypeDef *registers = unit->registers;
        if (was_reset && unit != on_hdq)
            continue;
#ifdef USART_ISR_TC
        unit->overrun &= !(registers->ICR & ORE);
        unit->framing_error &= !(registers->ICR & FE);
        if (registers->RQR & RXFRQ)
            unit->received_count = 0;
        registers->ICR = registers->RQR = 0;
#endif
        uint32_t flags = TXE_AND_TC | (unit->received_count ? RXNE : 0) |
                         (unit->overrun ? ORE : 0) | (unit->framing_error ? FE : 0);
#ifdef USART_ISR_TC
        registers->ISR = flags | ACKS;
#endif
#ifdef USART_SR_TC
        registers->SR = flags;
#endif
    }
    was_reset = true;
}

/* Drivers read DR or RDR to get rid of an echo. */
int stm32_before_data(void)
{
    stm32_settle();
    if (!on_hdq || !on_hdq->received_count || !on_hdq->registers)
        return 0;
    uint8_t byte = read_data_register(on_hdq);
#ifdef USART_ISR_TC
    on_hdq->registers->RDR = byte;
#endif
#ifdef USART_SR_TC
    on_hdq->registers->DR = byte;
#endif
    return 0;
}

#ifdef HAL_UART_MODULE_ENABLED
/* The first versions of the HAL have one state for both directions. */
#if STM32_STAND_IN_HEADERS || defined(HAS_gState)
#define TX_STATE(handle) ((handle)->gState)
#define RX_STATE(handle) ((handle)->RxState)
#else
static HAL_UART_StateTypeDef rx_states[COUNT_OF(uart_units)];
#define TX_STATE(handle) ((handle)->State)
#define RX_STATE(handle) rx_states[uart_unit_of(handle) - uart_units]
#endif

EMPTY_CALLBACK(HAL_UART_MspInit, UART_HandleTypeDef *)
EMPTY_CALLBACK(HAL_UART_MspDeInit, UART_HandleTypeDef *)
EMPTY_CALLBACK(HAL_UART_TxCpltCallback, UART_HandleTypeDef *)
EMPTY_CALLBACK(HAL_UART_RxCpltCallback, UART_HandleTypeDef *)
EMPTY_CALLBACK(HAL_UART_ErrorCallback, UART_HandleTypeDef *)

static void take_characters(void *context);
static struct stm32_event character_end = {take_characters};

static struct uart_unit *uart_unit_of(const UART_HandleTypeDef *handle)
{
    for (size_t i = 0; i < COUNT_OF(uart_units); i++)
        if (uart_units[i].registers == handle->Instance)
            return &uart_units[i];
    return uart_units;
}

static uint64_t bits_ns(const UART_HandleTypeDef *handle, uint64_t bits)
{
    return handle->Init.BaudRate ? bits * 1000000000 / handle->Init.BaudRate : 0;
}

static uint64_t characters_ns(const UART_HandleTypeDef *handle, uint64_t count)
{
    return bits_ns(handle, count * (handle->Init.StopBits == UART_STOPBITS_2 ? 11 : 10));
}

/* The newer UART forgets what it has received when it is disabled, or a reception is aborted. */
static void discard_if_newer(struct uart_unit *unit)
{
    if (is_older_uart())
        return;
    unit->received_count = 0;
    unit->overrun = unit->framing_error = false;
}

static void end_reception(struct uart_unit *unit)
{
    UART_HandleTypeDef *handle = unit->handle;
    unit->wanted = 0;
    RX_STATE(handle) = HAL_UART_STATE_READY;
}

static void serve_reception(void *context)
{
    struct uart_unit *unit = context;
    UART_HandleTypeDef *handle = unit->handle;
    uint32_t errors =
        (unit->overrun ? HAL_UART_ERROR_ORE : 0) | (unit->framing_error ? HAL_UART_ERROR_FE : 0);
    if (!unit->wanted)
        return;
    unit->overrun = unit->framing_error = false;
    handle->ErrorCode |= errors;
    for (; unit->received_count > 0 && unit->wanted > 0; unit->wanted--)
        *unit->into++ = read_data_register(unit);
    if (!unit->wanted) {
        end_reception(unit);
        HAL_UART_RxCpltCallback(handle);
    }
    if (!errors)
        return;
    /* A framing error ends only a DMA reception. */
    bool is_fatal = (errors & HAL_UART_ERROR_ORE) || unit->receives_by_dma;
    if (is_fatal)
        end_reception(unit);
    HAL_UART_ErrorCallback(handle);
    if (!is_fatal)
        handle->ErrorCode = HAL_UART_ERROR_NONE;
}

static void serve_uart(void *context)
{
    struct uart_unit *unit = context;
    UART_HandleTypeDef *handle = unit->handle;
    if (unit->sent) {
        unit->sent = false;
        TX_STATE(handle) = HAL_UART_STATE_READY;
        HAL_UART_TxCpltCallback(handle);
    }
    serve_reception(unit);
}

static void raise_uart(struct uart_unit *unit, bool through_dma)
{
    struct stm32_interrupt *interrupt = through_dma ? &unit->dma : &unit->interrupt;
    if (!interrupt->listed)
        *interrupt =
            (struct stm32_interrupt){through_dma ? "UART DMA" : unit->name, unit->number, NULL,
                                     through_dma ? serve_reception : serve_uart, unit};
    stm32_raise(interrupt);
}

/* A character that finds the data register full is lost. DMA empties it with no interrupt. */
static void take_characters(void *context)
{
    struct uart_unit *unit = on_hdq;
    (void)context;
    uint8_t byte;
    for (size_t count = host_uart_available(); unit && count > 0; count--) {
        bool is_broken = host_uart_read(&byte, 0) == HOST_BUS_ERROR;
        if (unit->receives_by_dma && unit->wanted > 1 && !unit->received_count && !is_broken) {
            *unit->into++ = byte;
            unit->wanted--;
            continue;
        }
        if (unit->received_count == (unit->has_fifo ? FIFO_BYTES : 1)) {
            unit->overrun = true;
        } else {
            unit->received[unit->received_count++] = byte;
            unit->framing_error |= is_broken;
        }
        if (unit->wanted)
            raise_uart(unit, unit->receives_by_dma);
    }
}

/* The receiver has a character in the middle of its stop bit. */
static void on_start_bit(void *context)
{
    (void)context;
    if (on_hdq && (!character_end.listed || character_end.due_ns == STM32_NEVER))
        stm32_schedule(&character_end, stm32_now_ns() + bits_ns(on_hdq->handle, 96) / 10);
}

/* A driver without its set-up code never initialises its handle. */
static struct uart_unit *use_uart(UART_HandleTypeDef *handle)
{
    struct uart_unit *unit = uart_unit_of(handle);
#if STM32_STAND_IN_HEADERS
    if (!handle->WasInitialised)
        handle->gState = handle->RxState = HAL_UART_STATE_READY;
    handle->WasInitialised = 1;
#endif
    unit->handle = handle;
    return unit;
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_UART_Init, UART_HandleTypeDef *handle)
{
    if (!handle)
        return HAL_ERROR;
    if (TX_STATE(handle) == HAL_UART_STATE_RESET)
        HAL_UART_MspInit(handle);
    struct uart_unit *unit = use_uart(handle);
    TX_STATE(handle) = HAL_UART_STATE_READY;
    end_reception(unit);
    handle->ErrorCode = HAL_UART_ERROR_NONE;
    discard_if_newer(unit);
    if (handle->Init.StopBits == UART_STOPBITS_2 && stm32_settle() &&
        host_pin("HDQ") != HOST_NO_PIN) {
        host_uart_open(handle->Init.BaudRate, 2);
        stm32_watch_hdq(on_start_bit);
        on_hdq = unit;
    } else if (on_hdq == unit) {
        on_hdq = NULL;
    }
    return HAL_OK;
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_HalfDuplex_Init, UART_HandleTypeDef *handle)
{
    return bqsim_HAL_UART_Init(handle);
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_UART_DeInit, UART_HandleTypeDef *handle)
{
    if (!handle)
        return HAL_ERROR;
    struct uart_unit *unit = use_uart(handle);
    HAL_UART_MspDeInit(handle);
    unit->wanted = unit->received_count = 0;
    if (on_hdq == unit)
        on_hdq = NULL;
    TX_STATE(handle) = RX_STATE(handle) = HAL_UART_STATE_RESET;
    return HAL_OK;
}

#define FIFO_SWITCH(name, on)                                                                      \
    HAL_FUNCTION(HAL_StatusTypeDef, name, UART_HandleTypeDef *handle)                              \
    {                                                                                              \
        use_uart(handle)->has_fifo = on;                                                           \
        return HAL_OK;                                                                             \
    }
FIFO_SWITCH(HAL_UARTEx_EnableFifoMode, true)
FIFO_SWITCH(HAL_UARTEx_DisableFifoMode, false)

/* The checks that every transfer begins with. */
static HAL_StatusTypeDef begin(UART_HandleTypeDef *handle, bool receives, const uint8_t *data,
                               uint16_t size)
{
    use_uart(handle);
    if ((receives ? RX_STATE(handle) : TX_STATE(handle)) != HAL_UART_STATE_READY) {
        stm32_poll();
        return HAL_BUSY;
    }
    if (!data || size == 0 || !stm32_settle())
        return HAL_ERROR;
    handle->ErrorCode = HAL_UART_ERROR_NONE;
    if (receives)
        RX_STATE(handle) = HAL_UART_STATE_BUSY_RX;
    else
        TX_STATE(handle) = HAL_UART_STATE_BUSY_TX;
    return HAL_OK;
}

/* Gives the time at which the last byte has left. */
static uint64_t send_bytes(const UART_HandleTypeDef *handle, const uint8_t *data, size_t count)
{
    uint64_t end_ns = stm32_now_ns() + characters_ns(handle, count);
    if (uart_unit_of(handle) == on_hdq)
        host_uart_write(data, count);
    else
        stm32_print(data, count);
    return end_ns;
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_UART_Transmit, UART_HandleTypeDef *handle, const uint8_t *data,
             uint16_t size, uint32_t timeout_ms)
{
    HAL_StatusTypeDef status = begin(handle, false, data, size);
    if (status != HAL_OK)
        return status;
    /* At the time-out, two more bytes are in the transmitter's registers. */
    uint64_t deadline_ns = timeout_deadline_ns(timeout_ms), each_ns = characters_ns(handle, 1);
    uint64_t now_ns = stm32_now_ns(), left_ns = deadline_ns > now_ns ? deadline_ns - now_ns : 0;
    uint64_t most = each_ns ? left_ns / each_ns + 2 : size;
    uint64_t end_ns = send_bytes(handle, data, size < most ? size : most);
    bool is_late = each_ns && end_ns > deadline_ns;
    stm32_wait_until(is_late ? deadline_ns : end_ns);
    TX_STATE(handle) = HAL_UART_STATE_READY;
    return is_late ? HAL_TIMEOUT : HAL_OK;
}

static void finish_sending(void *context)
{
    struct uart_unit *unit = context;
    unit->sent = true;
    raise_uart(unit, false);
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_UART_Transmit_IT, UART_HandleTypeDef *handle,
             const uint8_t *data, uint16_t size)
{
    HAL_StatusTypeDef status = begin(handle, false, data, size);
    if (status != HAL_OK)
        return status;
    struct uart_unit *unit = uart_unit_of(handle);
    unit->sending.run = finish_sending;
    unit->sending.context = unit;
    stm32_schedule(&unit->sending, send_bytes(handle, data, size));
    return HAL_OK;
}

/* This too ends in the UART's own interrupt. */
HAL_FUNCTION(HAL_StatusTypeDef, HAL_UART_Transmit_DMA, UART_HandleTypeDef *handle,
             const uint8_t *data, uint16_t size)
{
    return bqsim_HAL_UART_Transmit_IT(handle, data, size);
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_UART_Receive, UART_HandleTypeDef *handle, uint8_t *data,
             uint16_t size, uint32_t timeout_ms)
{
    HAL_StatusTypeDef status = begin(handle, true, data, size);
    if (status != HAL_OK)
        return status;
    struct uart_unit *unit = uart_unit_of(handle);
    uint64_t deadline_ns = timeout_deadline_ns(timeout_ms);
    for (size_t count = 0; count < size && status == HAL_OK;) {
        if (unit->received_count > 0) {
            data[count++] = read_data_register(unit);
        } else if (stm32_now_ns() >= deadline_ns) {
            stm32_poll();
            status = HAL_TIMEOUT;
        } else if (unit->overrun && timeout_ms != HAL_MAX_DELAY) {
            unit->overrun = false;
            handle->ErrorCode = HAL_UART_ERROR_ORE;
            status = HAL_TIMEOUT;
        } else {
            stm32_wait_for_event(deadline_ns);
        }
    }
    end_reception(unit);
    return status;
}

static HAL_StatusTypeDef start_reception(UART_HandleTypeDef *handle, uint8_t *data, uint16_t size,
                                         bool by_dma)
{
    HAL_StatusTypeDef status = begin(handle, true, data, size);
    if (status != HAL_OK)
        return status;
    struct uart_unit *unit = uart_unit_of(handle);
    unit->into = data;
    unit->wanted = size;
    unit->receives_by_dma = by_dma;
    if (unit->received_count > 0 || unit->overrun)
        raise_uart(unit, by_dma);
    return HAL_OK;
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_UART_Receive_IT, UART_HandleTypeDef *handle, uint8_t *data,
             uint16_t size)
{
    return start_reception(handle, data, size, false);
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_UART_Receive_DMA, UART_HandleTypeDef *handle, uint8_t *data,
             uint16_t size)
{
    return start_reception(handle, data, size, true);
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_UART_AbortReceive, UART_HandleTypeDef *handle)
{
    struct uart_unit *unit = use_uart(handle);
    discard_if_newer(unit);
    end_reception(unit);
    return HAL_OK;
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_UART_Abort, UART_HandleTypeDef *handle)
{
    stm32_schedule(&use_uart(handle)->sending, STM32_NEVER);
    TX_STATE(handle) = HAL_UART_STATE_READY;
    return bqsim_HAL_UART_AbortReceive(handle);
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_UART_DMAStop, UART_HandleTypeDef *handle)
{
    end_reception(use_uart(handle));
    return HAL_OK;
}

HAL_FUNCTION(void, HAL_UART_IRQHandler, const UART_HandleTypeDef *handle)
{
    stm32_serve(&uart_unit_of(handle)->interrupt);
}

HAL_FUNCTION(uint32_t, HAL_UART_GetState, UART_HandleTypeDef *handle)
{
    use_uart(handle);
    stm32_poll();
    return TX_STATE(handle) | RX_STATE(handle);
}

HAL_FUNCTION(uint32_t, HAL_UART_GetError, const UART_HandleTypeDef *handle)
{
    return handle->ErrorCode;
}
#endif
