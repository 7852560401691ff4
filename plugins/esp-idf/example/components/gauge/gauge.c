#include "gauge.h"

#include "driver/i2c_master.h"
#include "esp_check.h"

enum { ADDRESS = 0x55, VOLTAGE = 0x08, TIMEOUT_MS = 200 };

static i2c_master_dev_handle_t gauge;

esp_err_t gauge_open(int sda, int scl)
{
    i2c_master_bus_handle_t bus;
    i2c_master_bus_config_t wires = {.i2c_port = -1, .sda_io_num = sda, .scl_io_num = scl};
    /* The gauge stretches the clock for longer than the default allows. */
    i2c_device_config_t device = {
        .device_address = ADDRESS, .scl_speed_hz = 100000, .scl_wait_us = 150000};
    ESP_RETURN_ON_ERROR(i2c_new_master_bus(&wires, &bus), "gauge", "no bus");
    return i2c_master_bus_add_device(bus, &device, &gauge);
}

esp_err_t gauge_read_voltage(uint16_t *mv)
{
    uint8_t command = VOLTAGE, bytes[2];
    ESP_RETURN_ON_ERROR(i2c_master_transmit_receive(gauge, &command, 1, bytes, 2, TIMEOUT_MS),
                        "gauge", "no answer");
    *mv = (uint16_t)(bytes[0] | bytes[1] << 8);
    return ESP_OK;
}
