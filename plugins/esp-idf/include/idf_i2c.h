/* driver/i2c.h, the older I2C driver. */
#pragma once

#include "idf_core.h"

#ifdef __cplusplus
extern "C" {
#endif

#define I2C_APB_CLK_FREQ 80000000
#define I2C_SCLK_SRC_FLAG_FOR_NOMAL 0
#define I2C_INTERNAL_STRUCT_SIZE 24
#define I2C_LINK_RECOMMENDED_SIZE(transactions)                                                    \
    (I2C_INTERNAL_STRUCT_SIZE * (2 + 5 * (transactions)))

typedef struct {
    i2c_mode_t mode;
    int sda_io_num, scl_io_num;
    bool sda_pullup_en, scl_pullup_en;
    union {
        struct {
            uint32_t clk_speed;
        } master;
        struct {
            uint8_t addr_10bit_en;
            uint16_t slave_addr;
            uint32_t maximum_speed;
        } slave;
    };
    uint32_t clk_flags;
} i2c_config_t;
typedef void *i2c_cmd_handle_t;

esp_err_t i2c_param_config(i2c_port_t port, const i2c_config_t *config);
esp_err_t i2c_driver_install(i2c_port_t port, i2c_mode_t mode, size_t rx_bytes, size_t tx_bytes,
                             int flags);
esp_err_t i2c_driver_delete(i2c_port_t port);
esp_err_t i2c_set_timeout(i2c_port_t port, int timeout);
esp_err_t i2c_get_timeout(i2c_port_t port, int *timeout);

i2c_cmd_handle_t i2c_cmd_link_create(void);
i2c_cmd_handle_t i2c_cmd_link_create_static(const uint8_t *buffer, uint32_t size);
void i2c_cmd_link_delete(i2c_cmd_handle_t handle);
#define i2c_cmd_link_delete_static i2c_cmd_link_delete
esp_err_t i2c_master_start(i2c_cmd_handle_t handle);
esp_err_t i2c_master_write_byte(i2c_cmd_handle_t handle, uint8_t byte, bool checks_ack);
esp_err_t i2c_master_write(i2c_cmd_handle_t handle, const uint8_t *data, size_t length,
                           bool checks_ack);
esp_err_t i2c_master_read_byte(i2c_cmd_handle_t handle, uint8_t *data, i2c_ack_type_t ack);
esp_err_t i2c_master_read(i2c_cmd_handle_t handle, uint8_t *data, size_t length,
                          i2c_ack_type_t ack);
esp_err_t i2c_master_stop(i2c_cmd_handle_t handle);
esp_err_t i2c_master_cmd_begin(i2c_port_t port, i2c_cmd_handle_t handle, TickType_t ticks);

esp_err_t i2c_master_write_to_device(i2c_port_t port, uint8_t address, const uint8_t *out,
                                     size_t out_length, TickType_t ticks);
esp_err_t i2c_master_read_from_device(i2c_port_t port, uint8_t address, uint8_t *in,
                                      size_t in_length, TickType_t ticks);
esp_err_t i2c_master_write_read_device(i2c_port_t port, uint8_t address, const uint8_t *out,
                                       size_t out_length, uint8_t *in, size_t in_length,
                                       TickType_t ticks);

/* These are listed as ignored. */
esp_err_t i2c_reset_tx_fifo(i2c_port_t port);
esp_err_t i2c_reset_rx_fifo(i2c_port_t port);
esp_err_t i2c_filter_enable(i2c_port_t port, uint8_t cycles);
esp_err_t i2c_filter_disable(i2c_port_t port);

#ifdef __cplusplus
}
#endif
