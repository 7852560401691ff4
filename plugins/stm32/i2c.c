/* The HAL's I2C master calls, blocking and by interrupt. */
#include <stdlib.h>
#include <string.h>

#include "plugins/board/board.h"
#include "stm32_hal.h"

struct request {
    I2C_HandleTypeDef *i2c;
    uint16_t address, reg, reg_size;
    bool reads;
    uint8_t *data;
    uint16_t size;
    void (*done)(I2C_HandleTypeDef *i2c);
};

/* An IT or DMA transfer is made once the firmware waits, and then calls back. */
static struct request pending;
/* The bytes of a first frame, which leave with the frame that follows. */
static uint8_t held[256];
static uint16_t held_size;

static enum host_status send(const struct request *request)
{
    size_t reg_size = request->reg_size < 2 ? request->reg_size : 2;
    size_t length = held_size + reg_size;
    uint8_t *out = malloc(length + request->size + 1);
    if (!out)
        host_fail("out of memory");
    const uint8_t reg[] = {(uint8_t)(request->reg >> 8), (uint8_t)request->reg};
    memcpy(out, held, held_size);
    memcpy(out + held_size, reg + 2 - reg_size, reg_size);
    held_size = 0;
    if (!request->reads && request->size > 0) {
        memcpy(out + length, request->data, request->size);
        length += request->size;
    }
    uint8_t address = request->address >> 1 & 0x7F;
    const struct host_i2c_message messages[] = {{address, false, length, out},
                                                {address, true, request->size, request->data}};
    size_t first = request->reads && length == 0;
    enum host_status status = host_i2c_transfer(messages + first, request->reads ? 2 - first : 1);
    free(out);
    return status;
}

static HAL_StatusTypeDef perform(const struct request *request, uint32_t timeout_ms)
{
    static const uint32_t errors[] = {[HOST_ADDRESS_NACK] = HAL_I2C_ERROR_AF,
                                      [HOST_DATA_NACK] = HAL_I2C_ERROR_AF,
                                      [HOST_TIMEOUT] = HAL_I2C_ERROR_TIMEOUT,
                                      [HOST_BUS_ERROR] = HAL_I2C_ERROR_BERR};
    static bool explained;
    I2C_HandleTypeDef *i2c = request->i2c;
    if (i2c->Init.ClockSpeed != 0)
        host_i2c_set_speed(i2c->Init.ClockSpeed);
    host_i2c_set_stretch_limit((timeout_ms + UINT64_C(1)) * NS_PER_MS);
    enum host_status status = send(request);
    if (status == HOST_ADDRESS_NACK && request->address == 0x55 && request->size > 0 &&
        !explained) {
        host_log("bqsim: the STM32 HAL takes the address shifted left: 0xAA for a gauge at 0x55");
        explained = true;
    }
    i2c->ErrorCode = errors[status];
    i2c->State = HAL_I2C_STATE_READY;
    return status == HOST_OK ? HAL_OK : HAL_ERROR;
}

static HAL_StatusTypeDef check(const struct request *request)
{
    if (!board_sync() || !request->i2c || (request->size > 0 && !request->data) ||
        (request->reads && request->size == 0))
        return HAL_ERROR;
    if (!pending.i2c)
        return HAL_OK;
    board_run_background();
    return HAL_BUSY;
}

static HAL_StatusTypeDef block(struct request request, uint32_t timeout_ms)
{
    HAL_StatusTypeDef status = check(&request);
    return status == HAL_OK ? perform(&request, timeout_ms) : status;
}

static void finish_pending(void)
{
    struct request request = pending;
    pending.i2c = NULL;
    if (request.size == 0 && held_size > 0)
        request.i2c->State = HAL_I2C_STATE_READY;
    else if (perform(&request, HAL_MAX_DELAY) != HAL_OK)
        request.done = HAL_I2C_ErrorCallback;
    request.done(request.i2c);
}

static HAL_StatusTypeDef start(struct request request)
{
    HAL_StatusTypeDef status = check(&request);
    if (status != HAL_OK)
        return status;
    pending = request;
    request.i2c->State = request.reads ? HAL_I2C_STATE_BUSY_RX : HAL_I2C_STATE_BUSY_TX;
    request.i2c->ErrorCode = HAL_I2C_ERROR_NONE;
    board_hooks.background = finish_pending;
    return HAL_OK;
}

HAL_StatusTypeDef HAL_I2C_Init(I2C_HandleTypeDef *i2c)
{
    if (!i2c)
        return HAL_ERROR;
    if (i2c->State == HAL_I2C_STATE_RESET)
        HAL_I2C_MspInit(i2c);
    i2c->State = HAL_I2C_STATE_READY;
    i2c->ErrorCode = HAL_I2C_ERROR_NONE;
    return HAL_OK;
}

HAL_StatusTypeDef HAL_I2C_DeInit(I2C_HandleTypeDef *i2c)
{
    if (!i2c)
        return HAL_ERROR;
    HAL_I2C_MspDeInit(i2c);
    i2c->State = HAL_I2C_STATE_RESET;
    return HAL_OK;
}

HAL_I2C_StateTypeDef HAL_I2C_GetState(const I2C_HandleTypeDef *i2c)
{
    HAL_I2C_StateTypeDef state = i2c->State;
    board_delay_ns(NS_PER_US);
    return state == HAL_I2C_STATE_RESET ? HAL_I2C_STATE_READY : state;
}

uint32_t HAL_I2C_GetError(const I2C_HandleTypeDef *i2c)
{
    return i2c->ErrorCode;
}

HAL_StatusTypeDef HAL_I2C_IsDeviceReady(I2C_HandleTypeDef *i2c, uint16_t address, uint32_t trials,
                                        uint32_t timeout_ms)
{
    HAL_StatusTypeDef status;
    do
        status = block((struct request){i2c, address}, timeout_ms);
    while (status == HAL_ERROR && trials-- > 1);
    return status;
}

HAL_StatusTypeDef HAL_I2C_Master_Transmit(I2C_HandleTypeDef *i2c, uint16_t address, uint8_t *data,
                                          uint16_t size, uint32_t timeout_ms)
{
    return block((struct request){i2c, address, 0, 0, false, data, size}, timeout_ms);
}

HAL_StatusTypeDef HAL_I2C_Master_Transmit_IT(I2C_HandleTypeDef *i2c, uint16_t address,
                                             uint8_t *data, uint16_t size)
{
    return start(
        (struct request){i2c, address, 0, 0, false, data, size, HAL_I2C_MasterTxCpltCallback});
}

HAL_StatusTypeDef HAL_I2C_Master_Receive(I2C_HandleTypeDef *i2c, uint16_t address, uint8_t *data,
                                         uint16_t size, uint32_t timeout_ms)
{
    return block((struct request){i2c, address, 0, 0, true, data, size}, timeout_ms);
}

HAL_StatusTypeDef HAL_I2C_Master_Receive_IT(I2C_HandleTypeDef *i2c, uint16_t address, uint8_t *data,
                                            uint16_t size)
{
    return start(
        (struct request){i2c, address, 0, 0, true, data, size, HAL_I2C_MasterRxCpltCallback});
}

HAL_StatusTypeDef HAL_I2C_Mem_Write(I2C_HandleTypeDef *i2c, uint16_t address, uint16_t reg,
                                    uint16_t reg_size, uint8_t *data, uint16_t size,
                                    uint32_t timeout_ms)
{
    return block((struct request){i2c, address, reg, reg_size, false, data, size}, timeout_ms);
}

HAL_StatusTypeDef HAL_I2C_Mem_Write_IT(I2C_HandleTypeDef *i2c, uint16_t address, uint16_t reg,
                                       uint16_t reg_size, uint8_t *data, uint16_t size)
{
    return start((struct request){i2c, address, reg, reg_size, false, data, size,
                                  HAL_I2C_MemTxCpltCallback});
}

HAL_StatusTypeDef HAL_I2C_Mem_Read(I2C_HandleTypeDef *i2c, uint16_t address, uint16_t reg,
                                   uint16_t reg_size, uint8_t *data, uint16_t size,
                                   uint32_t timeout_ms)
{
    return block((struct request){i2c, address, reg, reg_size, true, data, size}, timeout_ms);
}

HAL_StatusTypeDef HAL_I2C_Mem_Read_IT(I2C_HandleTypeDef *i2c, uint16_t address, uint16_t reg,
                                      uint16_t reg_size, uint8_t *data, uint16_t size)
{
    return start(
        (struct request){i2c, address, reg, reg_size, true, data, size, HAL_I2C_MemRxCpltCallback});
}

HAL_StatusTypeDef HAL_I2C_Master_Seq_Transmit_IT(I2C_HandleTypeDef *i2c, uint16_t address,
                                                 uint8_t *data, uint16_t size, uint32_t frame)
{
    if (frame != I2C_FIRST_FRAME || !data || size > sizeof held)
        return HAL_I2C_Master_Transmit_IT(i2c, address, data, size);
    HAL_StatusTypeDef status = HAL_I2C_Master_Transmit_IT(i2c, address, NULL, 0);
    if (status == HAL_OK) {
        memcpy(held, data, size);
        held_size = size;
    }
    return status;
}

HAL_StatusTypeDef HAL_I2C_Master_Seq_Receive_IT(I2C_HandleTypeDef *i2c, uint16_t address,
                                                uint8_t *data, uint16_t size, uint32_t frame)
{
    (void)frame;
    return HAL_I2C_Master_Receive_IT(i2c, address, data, size);
}
