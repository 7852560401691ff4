/* The back end's side of a vhost-user connection, for a device with one queue. */
#pragma once

#include "sim/cosim/serve/virtqueue.h"

struct vhost_message {
    uint32_t request, flags, size;
    union __attribute__((packed)) {
        uint64_t number;
        struct {
            uint32_t queue, value;
        } state;
        struct {
            uint32_t queue, flags;
            uint64_t descriptors, used, available, log;
        } rings;
        struct {
            uint32_t count, padding;
            struct memory_region regions[MEMORY_MOST_REGIONS];
        } table;
    };
};

/* The one that the device offers, and without which it rejects a driver. */
struct device_feature {
    unsigned bit;
    const char *name;
};

/* Files that are absent are -1. */
struct vhost_user {
    int socket, kick, call;
    int requests; /* the channel for the back end's own, which only has to stay open */
    struct device_feature required;
    uint64_t features; /* that the driver has accepted */
    bool enabled;
    bool gone;           /* the front end has hung up */
    bool replies_unread; /* so many that there is no room for another */
    struct memory memory;
    struct virtqueue queue;

    /* The message that is arriving. */
    struct vhost_message message;
    size_t received;
    int files[MEMORY_MOST_REGIONS];
    size_t file_count;
};

/* It owns `socket` once the caller has set that. */
void vhost_user_init(struct vhost_user *link, struct device_feature required);
void vhost_user_close(struct vhost_user *link);
/* Takes in what has arrived, up to one message, and acts on it. It never blocks. */
bool vhost_user_receive(struct vhost_user *link, struct error *error);
bool vhost_user_check_features(const struct vhost_user *link, struct error *error);
bool vhost_user_is_running(const struct vhost_user *link);
/* Call when `kick` is readable. */
void vhost_user_take_kick(struct vhost_user *link);
/* Interrupts the guest. */
void vhost_user_call(const struct vhost_user *link);
