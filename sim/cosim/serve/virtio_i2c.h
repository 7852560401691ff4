/* The I2C adapter device (virtio 1.2, section 5.16): a group of requests is one transaction. */
#pragma once

#include "models/bus/transfer.h"
#include "sim/cosim/serve/vhost_user.h"

extern const struct device_feature virtio_i2c_feature;

enum { GROUP_MOST_REQUESTS = 128, GROUP_MOST_BYTES = 1 << 17 };

struct i2c_group {
    unsigned count;
    /* The messages before the first request that the adapter cannot carry out. */
    unsigned message_count;
    struct chain chains[GROUP_MOST_REQUESTS];
    struct i2c_message messages[GROUP_MOST_REQUESTS];
    uint8_t data[GROUP_MOST_BYTES];
};

/* Reads the next group. Its count is 0 if no whole group waits. */
bool virtio_i2c_take(struct virtqueue *queue, struct i2c_group *group, struct error *error);
/* Gives the group back: its first messages succeeded, and the other requests failed. */
void virtio_i2c_answer(struct virtqueue *queue, struct i2c_group *group, size_t succeeded);
