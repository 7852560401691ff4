/*
 * The HAL's I2C master calls. Results follow ST's drivers for its two peripherals: the F4's, which
 * the F1, F2 and L1 share, and the L4's, which all other families have.
 */
#include "hal.h"

#ifdef HAL_I2C_MODULE_ENABLED
#include <stdlib.h>

enum {
    BUSY_TIMEOUT_MS = 25,
    BUSY_POLL_NS = 50000,
    CALL_CYCLES = 150, /* assumed, from the call to the start condition */
    CLOCKS_PER_BYTE = 9,
    ERROR_DMA_PARAM = 0x80,
    ERROR_INVALID_PARAM = 0x200
};

/* How a transfer begins and ends. Only the sequential calls make others than WHOLE_FRAME. */
enum frame {
    STOPS = 1,
    MAY_CONTINUE = 2, /* the last frame, with no start, if that went the same way */
    NEEDS_FREE_BUS = 4,
    READS_ON = 8, /* it acknowledges its last byte */
    WHOLE_FRAME = STOPS | NEEDS_FREE_BUS
};

struct i2c_request {
    I2C_HandleTypeDef *handle;
    uint16_t address;
    bool reads;
    uint8_t *data;
    uint16_t size;
    unsigned frame;
    uint16_t reg, reg_bytes;
};

#define I2C_ROW(prefix, n) {prefix##n, n},
static struct i2c_unit {
    I2C_TypeDef *registers;
    unsigned number;
    bool stalled;               /* a call gave up in mid-transfer, and sent no stop */
    struct i2c_request request; /* of an IT or DMA call */
    void (*done)(I2C_HandleTypeDef *handle);
    struct stm32_interrupt interrupt, dma;
} i2c_units[] = {{NULL, 1}, STM32_EACH_I2C(I2C_ROW)};

/* Every unit is on the gauge's bus. */
static enum bus_use { BUS_FREE, HELD_WRITING, HELD_READING } i2c_bus;

EMPTY_CALLBACK(HAL_I2C_MspInit, I2C_HandleTypeDef *)
EMPTY_CALLBACK(HAL_I2C_MspDeInit, I2C_HandleTypeDef *)
EMPTY_CALLBACK(HAL_I2C_MasterTxCpltCallback, I2C_HandleTypeDef *)
EMPTY_CALLBACK(HAL_I2C_MasterRxCpltCallback, I2C_HandleTypeDef *)
EMPTY_CALLBACK(HAL_I2C_MemTxCpltCallback, I2C_HandleTypeDef *)
EMPTY_CALLBACK(HAL_I2C_MemRxCpltCallback, I2C_HandleTypeDef *)
EMPTY_CALLBACK(HAL_I2C_ErrorCallback, I2C_HandleTypeDef *)
EMPTY_CALLBACK(HAL_I2C_AbortCpltCallback, I2C_HandleTypeDef *)

static struct i2c_unit *i2c_unit_of(const I2C_HandleTypeDef *handle)
{
    for (size_t i = 0; i < COUNT_OF(i2c_units); i++)
        if (i2c_units[i].registers == handle->Instance)
            return &i2c_units[i];
    return i2c_units;
}

static bool is_like_l4(const I2C_HandleTypeDef *handle)
{
#if STM32_STAND_IN_HEADERS
    return *STM32_FAMILY ? !family_is(OLDER_FAMILIES) : handle->Init.Timing != 0;
#else
    (void)handle;
    return !family_is(OLDER_FAMILIES);
#endif
}

/* A driver without its set-up code never initialises its handle. */
static uint32_t i2c_state(I2C_HandleTypeDef *handle)
{
#if STM32_STAND_IN_HEADERS
    if (!handle->WasInitialised && handle->State == HAL_I2C_STATE_RESET)
        handle->State = HAL_I2C_STATE_READY;
#endif
    return handle->State;
}

/* 0 leaves bus.speed as it is. */
static uint32_t i2c_speed_hz(const I2C_HandleTypeDef *handle)
{
#if STM32_STAND_IN_HEADERS || !defined(I2C_TIMINGR_SCLL)
    if (handle->Init.ClockSpeed)
        return handle->Init.ClockSpeed;
#endif
#if STM32_STAND_IN_HEADERS || defined(I2C_TIMINGR_SCLL)
    /* Each edge is seen three clocks and the analog filter's 50 ns late. */
    static const uint32_t standard_hz[] = {100000, 400000, 1000000};
    uint32_t timing = handle->Init.Timing;
    if (!timing || !stm32_clocks_are_known())
        return 0;
    uint64_t cycles = ((timing >> 28) + 1) * ((timing & 0xFF) + (timing >> 8 & 0xFF) + 2) + 6;
    uint64_t hz =
        1000000000 /
        (stm32_periods_ns(0, cycles, stm32_i2c_kernel_hz(i2c_unit_of(handle)->number), 1) + 100);
    /* CubeMX shortens the period by the rise and fall times that it was told of. */
    for (size_t i = 0; i < COUNT_OF(standard_hz); i++)
        if (hz > standard_hz[i] && hz < standard_hz[i] + standard_hz[i] / 6)
            return standard_hz[i];
    return hz < 5000000 ? (uint32_t)hz : 5000000;
#else
    return 0;
#endif
}

static bool lines_are_high(void)
{
    return host_pin_level(host_pin("SDA")) && host_pin_level(host_pin("SCL"));
}

/* Waits for the BUSY flag to clear. */
static bool await_free_bus(const I2C_HandleTypeDef *handle, uint64_t deadline_ns)
{
    const struct i2c_unit *unit = i2c_unit_of(handle);
    while (unit->stalled || i2c_bus != BUS_FREE || !lines_are_high()) {
        if (unit->stalled)
            REMARK_ONCE("the I2C call that timed out sent no stop, so the peripheral stays busy "
                        "until HAL_I2C_Init()");
        if (stm32_now_ns() >= deadline_ns)
            return false;
        uint64_t next_ns = stm32_now_ns() + BUSY_POLL_NS;
        stm32_wait_until(next_ns < deadline_ns ? next_ns : deadline_ns);
    }
    return true;
}

/* ST's code looks just once. This leaves time for a transfer of the scenario's own to show a 1. */
static bool is_bus_free(const I2C_HandleTypeDef *handle)
{
    return await_free_bus(handle, stm32_now_ns() + 4 * BUSY_POLL_NS);
}

static void release_bus(void)
{
    if (i2c_bus != BUS_FREE)
        host_i2c_transfer_open(NULL, 0);
    i2c_bus = BUS_FREE;
}

/* Drops the bytes that would come after the deadline. Gives whether there were any. */
static bool cut_short(struct host_i2c_message *messages, size_t *count, uint64_t bytes_that_fit)
{
    for (size_t i = 0; i < *count; i++) {
        if (bytes_that_fit <= messages[i].length) {
            messages[i].length = bytes_that_fit > 1 ? bytes_that_fit - 1 : messages[i].read;
            *count = i + 1;
            return true;
        }
        bytes_that_fit -= messages[i].length + 1;
    }
    return false;
}

static enum host_status send_messages(const struct i2c_request *request,
                                      struct host_i2c_message *messages, size_t count,
                                      uint64_t deadline_ns)
{
    uint32_t hz = i2c_speed_hz(request->handle);
    if (hz)
        host_i2c_set_speed(hz);
    /* The peripheral leaves the bus free for as long as it holds the clock low. */
    host_i2c_set_gap(500000000 / (hz ? hz : 100000));
    uint64_t now_ns = stm32_now_ns(), left_ns = deadline_ns > now_ns ? deadline_ns - now_ns : 0;
    host_i2c_set_stretch_limit(left_ns);
    bool is_cut = hz && cut_short(messages, &count, left_ns / CLOCKS_PER_BYTE / (1000000000 / hz));

    enum bus_use held = request->reads ? HELD_READING : HELD_WRITING;
    unsigned parts = 0;
    if ((request->frame & MAY_CONTINUE) && i2c_bus == held)
        parts |= HOST_I2C_NO_START;
    if (is_cut || !(request->frame & STOPS))
        parts |= HOST_I2C_NO_STOP;
    if (is_cut || (request->frame & READS_ON))
        parts |= HOST_I2C_NO_NACK;
    enum host_status status = host_i2c_transfer_part(messages, count, parts);
    i2c_bus = status == HOST_OK && (parts & HOST_I2C_NO_STOP) ? held : BUS_FREE;
    return status == HOST_OK && is_cut ? HOST_TIMEOUT : status;
}

static enum host_status send_request(const struct i2c_request *request, uint64_t deadline_ns)
{
    size_t length = request->reg_bytes + (request->reads ? 0U : request->size);
    uint8_t *out = malloc(length + 1);
    if (!out)
        host_fail("out of memory");
    const uint8_t reg[] = {(uint8_t)(request->reg >> 8), (uint8_t)request->reg};
    memcpy(out, reg + 2 - request->reg_bytes, request->reg_bytes);
    if (length > request->reg_bytes)
        memcpy(out + request->reg_bytes, request->data, request->size);
    uint8_t address = request->address >> 1 & 0x7F;
    struct host_i2c_message messages[] = {{address, false, length, out},
                                          {address, true, request->size, request->data}};
    size_t first = request->reads && length == 0;
    enum host_status status =
        send_messages(request, messages + first, request->reads ? 2 - first : 1, deadline_ns);
    free(out);
    if (status == HOST_ADDRESS_NACK && request->address == 0x55 && request->size > 0)
        REMARK_ONCE("the STM32 HAL takes the address shifted left: 0xAA for a gauge at 0x55");
    return status;
}

static uint32_t error_of(enum host_status status)
{
    static const uint32_t errors[] = {[HOST_ADDRESS_NACK] = HAL_I2C_ERROR_AF,
                                      [HOST_DATA_NACK] = HAL_I2C_ERROR_AF,
                                      [HOST_TIMEOUT] = HAL_I2C_ERROR_TIMEOUT,
                                      [HOST_BUS_ERROR] = HAL_I2C_ERROR_ARLO};
    return errors[status];
}

static void set_busy(const struct i2c_request *request)
{
    request->handle->State = request->reads ? HAL_I2C_STATE_BUSY_RX : HAL_I2C_STATE_BUSY_TX;
    request->handle->ErrorCode = HAL_I2C_ERROR_NONE;
}

/* The checks that every call begins with. */
static HAL_StatusTypeDef admit(const struct i2c_request *request)
{
    I2C_HandleTypeDef *handle = request->handle;
    if (!stm32_settle() || !handle)
        return HAL_ERROR;
    if (i2c_state(handle) != HAL_I2C_STATE_READY) {
        stm32_poll();
        return HAL_BUSY;
    }
    bool is_refused =
        is_like_l4(handle) && request->reg_bytes && (!request->data || !request->size);
    if (is_refused)
        handle->ErrorCode = ERROR_INVALID_PARAM;
    stm32_spend_cycles(CALL_CYCLES);
    return is_refused || (request->size > 0 && !request->data) ? HAL_ERROR : HAL_OK;
}

/* The time-out covers the whole transfer. */
static HAL_StatusTypeDef transfer_until(const struct i2c_request *request, uint64_t deadline_ns)
{
    I2C_HandleTypeDef *handle = request->handle;
    set_busy(request);
    enum host_status status = HOST_TIMEOUT;
    if (stm32_now_ns() < deadline_ns) {
        status = send_request(request, deadline_ns);
        i2c_unit_of(handle)->stalled = status == HOST_TIMEOUT;
    }
    /* The F4's blocking calls do not look for lost arbitration. */
    if (stm32_now_ns() > deadline_ns || (status == HOST_BUS_ERROR && !is_like_l4(handle)))
        status = HOST_TIMEOUT;
    stm32_wait_until(status == HOST_TIMEOUT ? deadline_ns : 0);
    handle->ErrorCode = error_of(status);
    handle->State = HAL_I2C_STATE_READY;
    return status == HOST_OK ? HAL_OK : HAL_ERROR;
}

static HAL_StatusTypeDef transfer(struct i2c_request request, uint32_t timeout_ms)
{
    HAL_StatusTypeDef status = admit(&request);
    if (status != HAL_OK)
        return status;
    uint64_t deadline_ns = timeout_deadline_ns(timeout_ms);
    if (await_free_bus(request.handle, timeout_deadline_ns(BUSY_TIMEOUT_MS)))
        return transfer_until(&request, deadline_ns);
    request.handle->ErrorCode |= HAL_I2C_ERROR_TIMEOUT;
    return is_like_l4(request.handle) ? HAL_ERROR : HAL_BUSY;
}

/* An IT or DMA transfer is made when its first interrupt can be taken, and then calls back. */
static void make_transfer(void *context)
{
    struct i2c_unit *unit = context;
    if (!unit->request.handle || unit->done == HAL_I2C_AbortCpltCallback)
        return;
    unit->request.handle->ErrorCode = error_of(send_request(&unit->request, STM32_NEVER));
    if (unit->request.handle->ErrorCode != HAL_I2C_ERROR_NONE)
        unit->done = HAL_I2C_ErrorCallback;
}

static void finish_transfer(void *context)
{
    struct i2c_unit *unit = context;
    I2C_HandleTypeDef *handle = unit->request.handle;
    if (!handle)
        return;
    unit->request.handle = NULL;
    handle->State = HAL_I2C_STATE_READY;
    unit->done(handle);
}

static void raise_i2c(struct i2c_unit *unit, bool through_dma)
{
    struct stm32_interrupt *interrupt = through_dma ? &unit->dma : &unit->interrupt;
    if (!interrupt->listed)
        *interrupt = (struct stm32_interrupt){through_dma ? "I2C DMA" : "I2C", unit->number,
                                              make_transfer, finish_transfer, unit};
    stm32_raise(interrupt);
}

static HAL_StatusTypeDef start_transfer(struct i2c_request request, bool uses_dma)
{
    static void (*const callbacks[2][2])(I2C_HandleTypeDef *) = {
        {HAL_I2C_MasterTxCpltCallback, HAL_I2C_MasterRxCpltCallback},
        {HAL_I2C_MemTxCpltCallback, HAL_I2C_MemRxCpltCallback}};
    I2C_HandleTypeDef *handle = request.handle;
    HAL_StatusTypeDef status = admit(&request);
    if (status != HAL_OK)
        return status;
    if (is_like_l4(handle)) {
        if (request.frame == WHOLE_FRAME && !is_bus_free(handle))
            return HAL_BUSY;
    } else if ((request.frame & NEEDS_FREE_BUS) &&
               !await_free_bus(handle, stm32_now_ns() + BUSY_TIMEOUT_MS * UINT64_C(1000000))) {
        handle->ErrorCode |= HAL_I2C_ERROR_TIMEOUT;
        return HAL_BUSY;
    }
    if (uses_dma && !STM32_STAND_IN_HEADERS && !(request.reads ? handle->hdmarx : handle->hdmatx)) {
        handle->ErrorCode = ERROR_DMA_PARAM;
        return HAL_ERROR;
    }
    struct i2c_unit *unit = i2c_unit_of(handle);
    unit->request = request;
    unit->done = callbacks[request.reg_bytes > 0][request.reads];
    set_busy(&request);
    /* Only the F4's Mem_Read_DMA gets by without the I2C event interrupt. */
    raise_i2c(unit, uses_dma && !is_like_l4(handle) && request.reads && request.reg_bytes);
    return HAL_OK;
}

static unsigned frame_of(uint32_t option)
{
#ifdef I2C_OTHER_FRAME
    if (option == I2C_OTHER_FRAME || option == I2C_OTHER_AND_LAST_FRAME)
        return option == I2C_OTHER_FRAME ? 0 : STOPS;
#endif
#ifdef I2C_FIRST_AND_NEXT_FRAME
    if (option == I2C_FIRST_AND_NEXT_FRAME)
        return MAY_CONTINUE | READS_ON;
#endif
#ifdef I2C_FIRST_FRAME
    if (option == I2C_FIRST_FRAME)
        return MAY_CONTINUE | NEEDS_FREE_BUS;
    if (option == I2C_NEXT_FRAME)
        return MAY_CONTINUE | READS_ON;
    if (option == I2C_LAST_FRAME)
        return MAY_CONTINUE | STOPS;
    if (option == I2C_FIRST_AND_LAST_FRAME)
        return MAY_CONTINUE | WHOLE_FRAME;
#endif
    return MAY_CONTINUE;
}

static struct i2c_request memory_request(I2C_HandleTypeDef *handle, uint16_t address, bool reads,
                                         uint8_t *data, uint16_t size, uint16_t reg,
                                         uint16_t reg_size)
{
    return (struct i2c_request){
        handle, address,     reads, data,
        size,   WHOLE_FRAME, reg,   reg_size == I2C_MEMADD_SIZE_8BIT ? 1 : 2};
}

#define MASTER_CALL(name, ...)                                                                     \
    HAL_FUNCTION(HAL_StatusTypeDef, HAL_I2C_Master_##name, I2C_HandleTypeDef *handle,              \
                 uint16_t address, uint8_t *data, __VA_ARGS__)
#define MEMORY_CALL(name, ...)                                                                     \
    HAL_FUNCTION(HAL_StatusTypeDef, HAL_I2C_Mem_##name, I2C_HandleTypeDef *handle,                 \
                 uint16_t address, uint16_t reg, uint16_t reg_size, uint8_t *data, __VA_ARGS__)
#define REQUEST(reads, frame) ((struct i2c_request){handle, address, reads, data, size, frame})

#define BLOCKING_CALLS(master, memory, reads)                                                      \
    MASTER_CALL(master, uint16_t size, uint32_t timeout_ms)                                        \
    {                                                                                              \
        return transfer(REQUEST(reads, WHOLE_FRAME), timeout_ms);                                  \
    }                                                                                              \
    MEMORY_CALL(memory, uint16_t size, uint32_t timeout_ms)                                        \
    {                                                                                              \
        return transfer(memory_request(handle, address, reads, data, size, reg, reg_size),         \
                        timeout_ms);                                                               \
    }
BLOCKING_CALLS(Transmit, Write, false)
BLOCKING_CALLS(Receive, Read, true)

#define STARTING_CALLS(master, memory, reads, uses_dma)                                            \
    MASTER_CALL(master, uint16_t size)                                                             \
    {                                                                                              \
        return start_transfer(REQUEST(reads, WHOLE_FRAME), uses_dma);                              \
    }                                                                                              \
    MASTER_CALL(Seq_##master, uint16_t size, uint32_t option)                                      \
    {                                                                                              \
        return start_transfer(REQUEST(reads, frame_of(option)), uses_dma);                         \
    }                                                                                              \
    MASTER_CALL(Sequential_##master, uint16_t size, uint32_t option)                               \
    {                                                                                              \
        return start_transfer(REQUEST(reads, frame_of(option)), uses_dma);                         \
    }                                                                                              \
    MEMORY_CALL(memory, uint16_t size)                                                             \
    {                                                                                              \
        return start_transfer(memory_request(handle, address, reads, data, size, reg, reg_size),   \
                              uses_dma);                                                           \
    }
STARTING_CALLS(Transmit_IT, Write_IT, false, false)
STARTING_CALLS(Receive_IT, Read_IT, true, false)
STARTING_CALLS(Transmit_DMA, Write_DMA, false, true)
STARTING_CALLS(Receive_DMA, Read_DMA, true, true)

HAL_FUNCTION(HAL_StatusTypeDef, HAL_I2C_IsDeviceReady, I2C_HandleTypeDef *handle, uint16_t address,
             uint32_t trials, uint32_t timeout_ms)
{
    struct i2c_request request = {handle, address, .frame = WHOLE_FRAME};
    HAL_StatusTypeDef status = admit(&request);
    if (status != HAL_OK)
        return status;
    if (is_like_l4(handle) && !is_bus_free(handle))
        return HAL_BUSY;
    if (!await_free_bus(handle, timeout_deadline_ns(BUSY_TIMEOUT_MS))) {
        handle->ErrorCode |= HAL_I2C_ERROR_TIMEOUT;
        return HAL_BUSY;
    }
    do
        status = transfer_until(&request, timeout_deadline_ns(timeout_ms));
    while (handle->ErrorCode == HAL_I2C_ERROR_AF && trials-- > 1);
    /* Neither driver reports the missing acknowledge as such. */
    if (handle->ErrorCode == HAL_I2C_ERROR_AF)
        handle->ErrorCode = is_like_l4(handle) ? HAL_I2C_ERROR_TIMEOUT : HAL_I2C_ERROR_NONE;
    return status;
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_I2C_Master_Abort_IT, I2C_HandleTypeDef *handle)
{
    struct i2c_unit *unit = i2c_unit_of(handle);
    if (!unit->request.handle)
        return HAL_ERROR;
    release_bus();
    unit->done = HAL_I2C_AbortCpltCallback;
    raise_i2c(unit, false);
    return HAL_OK;
}

HAL_FUNCTION(void, HAL_I2C_EV_IRQHandler, const I2C_HandleTypeDef *handle)
{
    stm32_serve(&i2c_unit_of(handle)->interrupt);
}

HAL_FUNCTION(void, HAL_I2C_ER_IRQHandler, const I2C_HandleTypeDef *handle)
{
    bqsim_HAL_I2C_EV_IRQHandler(handle);
}

/* Both reset the peripheral. */
static HAL_StatusTypeDef reset_unit(I2C_HandleTypeDef *handle, HAL_I2C_StateTypeDef state)
{
    struct i2c_unit *unit = i2c_unit_of(handle);
    release_bus();
    unit->stalled = false;
    unit->request.handle = NULL;
    handle->State = state;
    handle->ErrorCode = HAL_I2C_ERROR_NONE;
#if STM32_STAND_IN_HEADERS
    handle->WasInitialised = 1;
#endif
    return HAL_OK;
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_I2C_Init, I2C_HandleTypeDef *handle)
{
    if (!handle)
        return HAL_ERROR;
    if (handle->State == HAL_I2C_STATE_RESET)
        HAL_I2C_MspInit(handle);
    return reset_unit(handle, HAL_I2C_STATE_READY);
}

HAL_FUNCTION(HAL_StatusTypeDef, HAL_I2C_DeInit, I2C_HandleTypeDef *handle)
{
    if (!handle)
        return HAL_ERROR;
    HAL_I2C_MspDeInit(handle);
    return reset_unit(handle, HAL_I2C_STATE_RESET);
}

HAL_FUNCTION(uint32_t, HAL_I2C_GetState, I2C_HandleTypeDef *handle)
{
    uint32_t state = i2c_state(handle);
    stm32_poll();
    return state;
}

HAL_FUNCTION(uint32_t, HAL_I2C_GetError, const I2C_HandleTypeDef *handle)
{
    return handle->ErrorCode;
}

/* For firmware that looks at the BUSY flag before it recovers the bus. */
void stm32_show_i2c_flags(void)
{
    for (size_t i = 1; i < COUNT_OF(i2c_units); i++) {
        I2C_TypeDef *registers = i2c_units[i].registers;
        bool busy = i2c_units[i].stalled || i2c_bus != BUS_FREE || !lines_are_high();
#ifdef I2C_ISR_BUSY
        registers->ISR = busy ? I2C_ISR_BUSY : 0;
#endif
#ifdef I2C_SR2_BUSY
        registers->SR2 = busy ? I2C_SR2_BUSY : 0;
#endif
    }
}
#endif
