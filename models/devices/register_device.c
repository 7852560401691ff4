#include "models/devices/register_device.h"

void register_device_start(struct register_device *device, bool read)
{
    device->expects_pointer = !read;
}

void register_device_write(struct register_device *device, uint8_t byte)
{
    if (device->expects_pointer)
        device->pointer = byte;
    else
        device->registers[device->pointer++] = byte;
    device->expects_pointer = false;
}

uint8_t register_device_read(struct register_device *device)
{
    return device->registers[device->pointer++];
}
