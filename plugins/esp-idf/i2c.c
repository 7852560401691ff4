/* driver/i2c.h: lists of commands, which i2c_master_cmd_begin carries out. */
#include "plugins/esp-idf/idf.h"

#include "idf_i2c.h"

#define REQUIRE(holds, code, text) ESP_RETURN_ON_FALSE(holds, code, "i2c", text)
#define REQUIRE_PORT(port)                                                                         \
    REQUIRE((port) >= 0 && (port) < idf_config.i2c_ports, ESP_ERR_INVALID_ARG, "i2c number error")

enum { MOST_MESSAGES = 64, HIGHEST_HZ = 1000000, DEFAULT_TIMEOUT_CLOCKS = 10, RELEASED = 0xFF };
enum operation { START, WRITE, READ, STOP };

/* Longer writes keep the pointer, as the driver does, and so send what is there at the time. */
struct command {
    enum operation operation;
    bool ack; /* a write checks it, and a read sends it */
    uint8_t byte, *data;
    size_t length;
    struct command *next;
};

struct link {
    struct command *first, **last;
    size_t room, byte_count;
};

/* The commands up to a stop, as the gauge sees them. */
struct packet {
    struct host_i2c_message messages[MOST_MESSAGES];
    size_t count;
    unsigned left_out;
    bool checks_ack, checks_data;
};

static struct port {
    SemaphoreHandle_t lock; /* once installed */
    bool is_master;
    uint32_t clock_hz, timeout;
} ports[I2C_NUM_MAX];

esp_err_t i2c_param_config(i2c_port_t port, const i2c_config_t *config)
{
    REQUIRE_PORT(port);
    REQUIRE(config, ESP_ERR_INVALID_ARG, "i2c null address error");
    REQUIRE(config->mode < I2C_MODE_MAX, ESP_ERR_INVALID_ARG, "i2c mode error");
    REQUIRE(config->sda_io_num < 0 || idf_pin_is_valid(config->sda_io_num, true),
            ESP_ERR_INVALID_ARG, "sda gpio number error");
    REQUIRE(config->scl_io_num < 0 || idf_pin_is_valid(config->scl_io_num, true),
            ESP_ERR_INVALID_ARG, "scl gpio number error");
    REQUIRE(config->sda_io_num != config->scl_io_num, ESP_ERR_INVALID_ARG,
            "scl and sda gpio numbers are the same");
    if (config->mode != I2C_MODE_MASTER)
        return ESP_OK;
    uint32_t hz = config->master.clk_speed;
    REQUIRE(hz > 0 && hz <= HIGHEST_HZ, ESP_ERR_INVALID_ARG,
            "i2c clock choice is invalid, please check flag and frequency");
    ports[port].clock_hz = hz;
    ports[port].timeout =
        controller_timeout_value(DEFAULT_TIMEOUT_CLOCKS * (uint64_t)NS_PER_S / hz);
    return ESP_OK;
}

esp_err_t i2c_driver_install(i2c_port_t port, i2c_mode_t mode, size_t rx_bytes, size_t tx_bytes,
                             int flags)
{
    (void)rx_bytes, (void)tx_bytes, (void)flags;
    controller_claim("driver/i2c.h");
    REQUIRE_PORT(port);
    REQUIRE(!ports[port].lock, ESP_FAIL, "i2c driver install error");
    ports[port].lock = xSemaphoreCreateMutex();
    ports[port].is_master = mode == I2C_MODE_MASTER;
    if (mode != I2C_MODE_MASTER)
        board_ignore("I2C_MODE_SLAVE");
    return ESP_OK;
}

esp_err_t i2c_driver_delete(i2c_port_t port)
{
    REQUIRE_PORT(port);
    REQUIRE(ports[port].lock, ESP_FAIL, "i2c driver install error");
    xSemaphoreTake(ports[port].lock, portMAX_DELAY);
    vSemaphoreDelete(ports[port].lock);
    ports[port] = (struct port){0};
    return ESP_OK;
}

esp_err_t i2c_set_timeout(i2c_port_t port, int timeout)
{
    REQUIRE_PORT(port);
    REQUIRE(timeout > 0 && (uint32_t)timeout <= controller_timeout_value(NS_PER_DAY),
            ESP_ERR_INVALID_ARG, "i2c timing value error");
    ports[port].timeout = (uint32_t)timeout;
    return ESP_OK;
}

esp_err_t i2c_get_timeout(i2c_port_t port, int *timeout)
{
    REQUIRE_PORT(port);
    REQUIRE(timeout, ESP_ERR_INVALID_ARG, "i2c null address error");
    *timeout = (int)ports[port].timeout;
    return ESP_OK;
}

i2c_cmd_handle_t i2c_cmd_link_create(void)
{
    struct link *link = rtos_allocate(sizeof *link);
    *link = (struct link){.last = &link->first, .room = SIZE_MAX};
    return link;
}

/* The buffer only limits the number of commands. On the chip, each takes 20 bytes, as does the
 * head. */
i2c_cmd_handle_t i2c_cmd_link_create_static(const uint8_t *buffer, uint32_t size)
{
    enum { ENTRY_BYTES = 20 };
    if (!buffer || size <= ENTRY_BYTES)
        return NULL;
    struct link *link = i2c_cmd_link_create();
    link->room = size / ENTRY_BYTES - 1;
    return link;
}

void i2c_cmd_link_delete(i2c_cmd_handle_t handle)
{
    struct link *link = handle;
    for (struct command *command; link && (command = link->first); free(command))
        link->first = command->next;
    free(link);
}

static esp_err_t append(struct link *link, struct command command)
{
    rtos_enter();
    REQUIRE(link, ESP_ERR_INVALID_ARG, "i2c command link error");
    REQUIRE(link->room > 0, ESP_ERR_NO_MEM,
            "i2c command link allocation error: the buffer provided is too small.");
    link->room--;
    link->byte_count += command.length;
    *link->last = rtos_allocate(sizeof command);
    **link->last = command;
    link->last = &(*link->last)->next;
    return ESP_OK;
}

esp_err_t i2c_master_start(i2c_cmd_handle_t handle)
{
    return append(handle, (struct command){START});
}

esp_err_t i2c_master_stop(i2c_cmd_handle_t handle)
{
    return append(handle, (struct command){STOP});
}

esp_err_t i2c_master_write_byte(i2c_cmd_handle_t handle, uint8_t byte, bool checks_ack)
{
    return append(handle, (struct command){WRITE, checks_ack, byte, NULL, 1});
}

esp_err_t i2c_master_write(i2c_cmd_handle_t handle, const uint8_t *data, size_t length,
                           bool checks_ack)
{
    REQUIRE(data, ESP_ERR_INVALID_ARG, "i2c null address error");
    return length == 1
               ? i2c_master_write_byte(handle, *data, checks_ack)
               : append(handle, (struct command){WRITE, checks_ack, 0, (uint8_t *)data, length});
}

/* NOLINTNEXTLINE(readability-non-const-parameter): i2c_master_cmd_begin fills it. */
esp_err_t i2c_master_read(i2c_cmd_handle_t handle, uint8_t *data, size_t length, i2c_ack_type_t ack)
{
    REQUIRE(data, ESP_ERR_INVALID_ARG, "i2c null address error");
    REQUIRE(ack < I2C_MASTER_ACK_MAX, ESP_ERR_INVALID_ARG, "i2c ack type error");
    REQUIRE(length > 0, ESP_ERR_INVALID_ARG, "i2c data read length error");
    size_t acked = ack == I2C_MASTER_ACK ? length : ack == I2C_MASTER_NACK ? 0 : length - 1;
    esp_err_t result =
        acked ? append(handle, (struct command){READ, true, 0, data, acked}) : ESP_OK;
    if (result != ESP_OK || acked == length)
        return result;
    return append(handle, (struct command){READ, false, 0, data + acked, length - acked});
}

esp_err_t i2c_master_read_byte(i2c_cmd_handle_t handle, uint8_t *data, i2c_ack_type_t ack)
{
    return i2c_master_read(handle, data, 1, ack);
}

/*
 * Lays the commands' bytes out in `bytes`, and gives the stop, if any. The first byte after a start
 * is an address, whatever its command. After a NACK the gauge sends no more, so the rest reads
 * 0xFF.
 */
static const struct command *gather(const struct command *command, uint8_t *bytes,
                                    struct packet *packet)
{
    struct host_i2c_message *message = NULL;
    bool wants_address = false, has_ended = true;
    for (; command && command->operation != STOP; command = command->next) {
        wants_address |= command->operation == START;
        for (size_t i = 0; i < command->length; i++, bytes++) {
            bool writes = command->operation == WRITE;
            *bytes = !writes ? RELEASED : command->data ? command->data[i] : command->byte;
            packet->checks_ack |= writes && command->ack;
            if (wants_address) {
                if (packet->count == MOST_MESSAGES)
                    host_fail("an I2C command link has over %d starts without a stop",
                              MOST_MESSAGES);
                message = &packet->messages[packet->count++];
                *message = (struct host_i2c_message){*bytes >> 1, *bytes & 1, 0, bytes + 1};
                wants_address = has_ended = false;
            } else if (!has_ended) {
                message->length++;
                packet->checks_data |= writes && command->ack;
                has_ended = message->read && (writes || !command->ack);
            }
        }
    }
    if (message && message->read && !has_ended && message->length > 0)
        packet->left_out |= HOST_I2C_NO_NACK;
    return command;
}

static void scatter(const struct command *command, const struct command *stop, const uint8_t *bytes)
{
    for (; command != stop; bytes += command->length, command = command->next)
        if (command->operation == READ)
            memcpy(command->data, bytes, command->length);
}

static esp_err_t carry_out(const struct link *link, const struct i2c_timing *timing, uint8_t *bytes)
{
    for (const struct command *command = link->first; command;) {
        struct packet packet = {0};
        const struct command *stop = gather(command, bytes, &packet);
        enum host_status status = HOST_OK;
        if (packet.count > 0 || stop)
            status = controller_transfer(timing, packet.messages, packet.count,
                                         packet.left_out |
                                             (stop && packet.count ? 0 : HOST_I2C_NO_STOP));
        if (status == HOST_TIMEOUT)
            return ESP_ERR_TIMEOUT;
        if (status != HOST_OK &&
            (status == HOST_DATA_NACK ? packet.checks_data : packet.checks_ack))
            return ESP_FAIL;
        scatter(command, stop, bytes);
        command = stop ? stop->next : NULL;
    }
    return ESP_OK;
}

esp_err_t i2c_master_cmd_begin(i2c_port_t port, i2c_cmd_handle_t handle, TickType_t ticks)
{
    const struct link *link = handle;
    rtos_enter();
    REQUIRE_PORT(port);
    struct port *own = &ports[port];
    REQUIRE(own->lock, ESP_ERR_INVALID_STATE, "i2c driver not installed");
    REQUIRE(own->is_master, ESP_ERR_INVALID_STATE, "Only allowed in master mode");
    REQUIRE(link && link->first, ESP_ERR_INVALID_ARG, "i2c command link error");
    struct i2c_timing timing = {own->clock_hz, controller_timeout_ns(own->timeout),
                                rtos_deadline(ticks)};
    /* Without i2c_param_config, it has neither pins nor a clock. */
    if (own->clock_hz == 0) {
        vTaskDelay(ticks < rtos_config.tick_hz ? ticks : rtos_config.tick_hz);
        return ESP_ERR_TIMEOUT;
    }
    if (!xSemaphoreTake(own->lock, ticks))
        return ESP_ERR_TIMEOUT;
    uint8_t *bytes = rtos_allocate(link->byte_count + 1);
    esp_err_t result = carry_out(link, &timing, bytes);
    free(bytes);
    xSemaphoreGive(own->lock);
    return result;
}

static esp_err_t add_write(i2c_cmd_handle_t link, uint8_t address, const uint8_t *out,
                           size_t length)
{
    i2c_master_start(link);
    i2c_master_write_byte(link, (uint8_t)(address << 1 | I2C_MASTER_WRITE), true);
    return i2c_master_write(link, out, length, true);
}

static esp_err_t add_read(i2c_cmd_handle_t link, uint8_t address, uint8_t *in, size_t length)
{
    i2c_master_start(link);
    i2c_master_write_byte(link, (uint8_t)(address << 1 | I2C_MASTER_READ), true);
    return i2c_master_read(link, in, length, I2C_MASTER_LAST_NACK);
}

static esp_err_t finish(i2c_port_t port, i2c_cmd_handle_t link, esp_err_t result, TickType_t ticks)
{
    i2c_master_stop(link);
    if (result == ESP_OK)
        result = i2c_master_cmd_begin(port, link, ticks);
    i2c_cmd_link_delete(link);
    return result;
}

esp_err_t i2c_master_write_to_device(i2c_port_t port, uint8_t address, const uint8_t *out,
                                     size_t out_length, TickType_t ticks)
{
    i2c_cmd_handle_t link = i2c_cmd_link_create();
    return finish(port, link, add_write(link, address, out, out_length), ticks);
}

esp_err_t i2c_master_read_from_device(i2c_port_t port, uint8_t address, uint8_t *in,
                                      size_t in_length, TickType_t ticks)
{
    i2c_cmd_handle_t link = i2c_cmd_link_create();
    return finish(port, link, add_read(link, address, in, in_length), ticks);
}

esp_err_t i2c_master_write_read_device(i2c_port_t port, uint8_t address, const uint8_t *out,
                                       size_t out_length, uint8_t *in, size_t in_length,
                                       TickType_t ticks)
{
    i2c_cmd_handle_t link = i2c_cmd_link_create();
    esp_err_t result = add_write(link, address, out, out_length);
    return finish(port, link, result == ESP_OK ? add_read(link, address, in, in_length) : result,
                  ticks);
}
