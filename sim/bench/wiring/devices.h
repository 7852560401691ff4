/* The devices that share the I2C bus with the gauge. */
#pragma once

#include "models/bus/bus.h"
#include "models/chips/part.h"
#include "models/devices/register_device.h"
#include "sim/base/support/error.h"

struct bench;

enum { MAX_DEVICES = MAX_BUS_DEVICES - 1, DEVICE_NAME_SIZE = 32 };

/* A user's model of a device. Those that return a bool say whether it acknowledges. */
struct device_model {
    bool (*start)(void *context, bool read);
    bool (*write)(void *context, uint8_t byte);
    uint8_t (*read)(void *context);
    void (*stop)(void *context);
    void (*wake)(void *context);
};

struct device {
    uint8_t name[DEVICE_NAME_SIZE];
    uint8_t address;
    bool present; /* whether its registers answer */
    struct register_device memory;

    const struct device_model *model; /* not NULL: it answers in place of the registers */
    void *context;
    int64_t wake_ns;
    struct bench *bench;
};

/* What a scenario gives a device, or a step changes. */
struct device_change {
    const char *name;
    unsigned address;
    bool present, sets_presence;
    uint8_t registers[DEVICE_REGISTERS];
    bool is_given[DEVICE_REGISTERS];
};

struct devices {
    unsigned count;
    struct device list[MAX_DEVICES];
};

static inline const char *device_name(const struct device *device)
{
    return (const char *)device->name;
}

void device_apply(struct device *device, const struct device_change *change);

/* The index of the one with that name, or -1. */
int devices_find(const struct devices *devices, const char *name);
/* The same, with the error set. */
int devices_require(const struct devices *devices, const char *name, struct location where,
                    struct error *error);
/* Adds one that is not present yet. NULL, with the error set, if it clashes or does not fit. */
struct device *devices_add(struct devices *devices, const struct part *part, const char *name,
                           unsigned address, struct location where, struct error *error);

/* Connects the bench's device at that index to its bus, as plain registers. */
void bench_link_device(struct bench *bench, unsigned index);
/* Connects those of the list that come after the ones that the bench has. NULL is an empty list. */
void bench_add_devices(struct bench *bench, const struct devices *devices);
