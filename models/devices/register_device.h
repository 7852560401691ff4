/* The commonest kind of I2C device: byte registers behind a pointer that counts up, and wraps. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { DEVICE_REGISTERS = 256 };

struct register_device {
    uint8_t registers[DEVICE_REGISTERS];
    uint8_t pointer;
    bool expects_pointer;
};

/* It has acknowledged its address. */
void register_device_start(struct register_device *device, bool read);
void register_device_write(struct register_device *device, uint8_t byte);
uint8_t register_device_read(struct register_device *device);
