/* driver/i2c_master.h: buses and their devices. */
#include "plugins/esp-idf/idf.h"

#include "idf_i2c_master.h"

#define TAG "i2c.master"
#define REQUIRE(holds, code, text) ESP_RETURN_ON_FALSE(holds, code, TAG, text)
#define REQUIRE_BUS(bus)                                                                           \
    REQUIRE((bus) && (bus)->lock, ESP_ERR_INVALID_ARG, "this bus is not initialized")
#define REQUIRE_BUFFER(buffer, size, use)                                                          \
    REQUIRE((buffer) && (size) > 0, ESP_ERR_INVALID_ARG, "i2c " use " buffer or size invalid")

enum { DEFAULT_WAIT_US = 2000, PROBE_HZ = 100000, ADDRESS_MASK = 0x7F };

static struct i2c_master_bus_t {
    SemaphoreHandle_t lock; /* while it exists */
    bool is_queued;
} buses[I2C_NUM_MAX];

struct i2c_master_dev_t {
    i2c_master_bus_handle_t bus;
    i2c_device_config_t config;
    i2c_master_callback_t on_done;
    void *argument;
};

esp_err_t i2c_new_master_bus(const i2c_master_bus_config_t *config,
                             i2c_master_bus_handle_t *created)
{
    controller_claim("driver/i2c_master.h");
    REQUIRE(config && created, ESP_ERR_INVALID_ARG, "invalid argument");
    int port = config->i2c_port;
    REQUIRE(port >= -1 && port < idf_config.i2c_ports, ESP_ERR_INVALID_ARG,
            "invalid i2c port number");
    REQUIRE(GPIO_IS_VALID_GPIO(config->sda_io_num) && GPIO_IS_VALID_GPIO(config->scl_io_num),
            ESP_ERR_INVALID_ARG, "invalid SDA/SCL pin number");
    if (port == -1)
        for (port = 0; port < idf_config.i2c_ports && buses[port].lock;)
            port++;
    REQUIRE(port < idf_config.i2c_ports, ESP_ERR_NOT_FOUND, "I2C bus acquire failed");
    REQUIRE(!buses[port].lock, ESP_ERR_INVALID_STATE, "I2C bus acquire failed");
    buses[port] =
        (struct i2c_master_bus_t){xSemaphoreCreateCounting(1, 1), config->trans_queue_depth > 0};
    if (buses[port].is_queued)
        board_ignore("trans_queue_depth");
    *created = &buses[port];
    return ESP_OK;
}

esp_err_t i2c_master_get_bus_handle(i2c_port_num_t port, i2c_master_bus_handle_t *found)
{
    REQUIRE(port >= 0 && port < idf_config.i2c_ports, ESP_ERR_INVALID_ARG,
            "invalid i2c port number");
    REQUIRE(buses[port].lock, ESP_ERR_INVALID_STATE, "this port has not been initialized");
    *found = &buses[port];
    return ESP_OK;
}

esp_err_t i2c_del_master_bus(i2c_master_bus_handle_t bus)
{
    REQUIRE_BUS(bus);
    vSemaphoreDelete(bus->lock);
    bus->lock = NULL;
    return ESP_OK;
}

/* The master clocks a stuck bus free before any transfer, and none is ever left in a queue. */
esp_err_t i2c_master_bus_reset(i2c_master_bus_handle_t bus)
{
    rtos_enter();
    REQUIRE_BUS(bus);
    return ESP_OK;
}

esp_err_t i2c_master_bus_wait_all_done(i2c_master_bus_handle_t bus, int ms)
{
    (void)ms;
    return i2c_master_bus_reset(bus);
}

esp_err_t i2c_master_bus_add_device(i2c_master_bus_handle_t bus, const i2c_device_config_t *config,
                                    i2c_master_dev_handle_t *added)
{
    REQUIRE_BUS(bus);
    REQUIRE(config, ESP_ERR_INVALID_ARG, "invalid argument");
    REQUIRE(config->scl_speed_hz > 0, ESP_ERR_INVALID_ARG, "invalid scl frequency");
    *added = rtos_allocate(sizeof **added);
    **added = (struct i2c_master_dev_t){bus, *config};
    return ESP_OK;
}

esp_err_t i2c_master_bus_rm_device(i2c_master_dev_handle_t device)
{
    REQUIRE(device, ESP_ERR_INVALID_ARG, "this device is not initialized");
    free(device);
    return ESP_OK;
}

esp_err_t i2c_master_register_event_callbacks(i2c_master_dev_handle_t device,
                                              const i2c_master_event_callbacks_t *callbacks,
                                              void *argument)
{
    REQUIRE(device, ESP_ERR_INVALID_ARG, "i2c handle not initialized");
    REQUIRE(device->bus->is_queued, ESP_ERR_INVALID_STATE,
            "I2C transaction queue is not initialized");
    device->on_done = callbacks->on_trans_done;
    device->argument = argument;
    return ESP_OK;
}

/* False if the bus stayed with another task. A time of less than a tick becomes no time at all. */
static bool transfer(i2c_master_bus_handle_t bus, const i2c_device_config_t *config,
                     struct host_i2c_message *messages, size_t count, int ms,
                     enum host_status *status)
{
    TickType_t ticks = ms == -1 ? portMAX_DELAY : (TickType_t)ms * rtos_config.tick_hz / 1000;
    if (!xSemaphoreTake(bus->lock, ticks))
        return false;
    uint64_t wait_us = config->scl_wait_us ? config->scl_wait_us : DEFAULT_WAIT_US;
    struct i2c_timing timing = {
        config->scl_speed_hz, controller_timeout_ns(controller_timeout_value(wait_us * NS_PER_US)),
        rtos_deadline(ticks)};
    /* A 10-bit address begins with 11110, which no device here answers. */
    unsigned address = config->dev_addr_length == I2C_ADDR_BIT_LEN_10
                           ? 0x78U | (config->device_address >> 8 & 3U)
                           : config->device_address;
    for (size_t i = 0; i < count; i++)
        messages[i].address = address & ADDRESS_MASK;
    *status = controller_transfer(&timing, messages, count, 0);
    xSemaphoreGive(bus->lock);
    return true;
}

static esp_err_t transact(i2c_master_dev_handle_t device, struct host_i2c_message *messages,
                          size_t count, int ms)
{
    REQUIRE(device, ESP_ERR_INVALID_ARG, "i2c handle not initialized");
    REQUIRE_BUS(device->bus);
    enum host_status status;
    bool is_queued = device->bus->is_queued;
    REQUIRE(transfer(device->bus, &device->config, messages, count, is_queued ? -1 : ms, &status),
            ESP_ERR_TIMEOUT, "I2C transaction failed");
    if (status != HOST_OK && status != HOST_TIMEOUT && device->config.flags.disable_ack_check) {
        if (messages[count - 1].read)
            memset(messages[count - 1].data, UINT8_MAX, messages[count - 1].length);
        status = HOST_OK;
    }
    i2c_master_event_data_t done = {status == HOST_OK        ? I2C_EVENT_DONE
                                    : status == HOST_TIMEOUT ? I2C_EVENT_TIMEOUT
                                                             : I2C_EVENT_NACK};
    if (device->on_done)
        device->on_done(device, &done, device->argument);
    if (status == HOST_OK || is_queued)
        return ESP_OK;
    ESP_LOGE(TAG, "I2C transaction %s detected",
             status == HOST_TIMEOUT ? "timeout" : "unexpected nack");
    return ESP_ERR_INVALID_STATE;
}

esp_err_t i2c_master_probe(i2c_master_bus_handle_t bus, uint16_t address, int ms)
{
    REQUIRE_BUS(bus);
    enum host_status status;
    i2c_device_config_t config = {.device_address = address, .scl_speed_hz = PROBE_HZ};
    if (!transfer(bus, &config, &(struct host_i2c_message){0}, 1, ms, &status))
        return ESP_ERR_TIMEOUT;
    REQUIRE(status != HOST_TIMEOUT, ESP_ERR_TIMEOUT, "probe device timeout");
    return status == HOST_OK ? ESP_OK : ESP_ERR_NOT_FOUND;
}

esp_err_t i2c_master_transmit(i2c_master_dev_handle_t device, const uint8_t *out, size_t out_length,
                              int ms)
{
    REQUIRE_BUFFER(out, out_length, "transmit");
    return transact(device, &(struct host_i2c_message){0, false, out_length, (uint8_t *)out}, 1,
                    ms);
}

esp_err_t i2c_master_multi_buffer_transmit(i2c_master_dev_handle_t device,
                                           const i2c_master_transmit_multi_buffer_info_t *buffers,
                                           size_t count, int ms)
{
    REQUIRE_BUFFER(buffers, count, "transmit");
    size_t length = 0;
    for (size_t i = 0; i < count; i++)
        length += buffers[i].buffer_size;
    uint8_t *bytes = rtos_allocate(length + 1), *end = bytes;
    for (size_t i = 0; i < count; i++)
        if (buffers[i].buffer_size > 0)
            end = mempcpy(end, buffers[i].write_buffer, buffers[i].buffer_size);
    esp_err_t result = i2c_master_transmit(device, bytes, length, ms);
    free(bytes);
    return result;
}

/* NOLINTBEGIN(readability-non-const-parameter): the transfer fills `in`. */
esp_err_t i2c_master_receive(i2c_master_dev_handle_t device, uint8_t *in, size_t in_length, int ms)
{
    REQUIRE_BUFFER(in, in_length, "receive");
    return transact(device, &(struct host_i2c_message){0, true, in_length, in}, 1, ms);
}

esp_err_t i2c_master_transmit_receive(i2c_master_dev_handle_t device, const uint8_t *out,
                                      size_t out_length, uint8_t *in, size_t in_length, int ms)
{
    REQUIRE_BUFFER(out, out_length, "transmit");
    REQUIRE_BUFFER(in, in_length, "receive");
    struct host_i2c_message messages[] = {{0, false, out_length, (uint8_t *)out},
                                          {0, true, in_length, in}};
    return transact(device, messages, 2, ms);
}
/* NOLINTEND(readability-non-const-parameter) */
