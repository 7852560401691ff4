/*
 * The device's side of a split virtqueue (virtio 1.2, section 2.7). The guest may change its memory
 * at any moment, so each value is read once and checked.
 */
#pragma once

#include "sim/cosim/serve/memory.h"

enum { VIRTQUEUE_LARGEST = 32768, CHAIN_MOST_BUFFERS = 64 };

struct virtqueue {
    uint32_t size;
    uint64_t descriptors_address, available_address, used_address;
    uint16_t next; /* the first chain that has not been given back */

    /* Set by virtqueue_locate, and good until the memory or the fields above change. */
    const struct memory *memory;
    const uint8_t *descriptors;
    struct vring_avail *available;
    struct vring_used *used;
};

/* Buffers that count as one run of bytes, however the driver has cut it up. */
struct chain_part {
    struct {
        uint8_t *bytes;
        size_t size;
    } buffers[CHAIN_MOST_BUFFERS];
    size_t count, size;
};

struct chain {
    uint16_t head;
    unsigned slots; /* descriptors that it takes in the queue's own table */
    struct chain_part readable, writable;
    uint32_t written; /* for the device to set */
};

bool virtqueue_locate(struct virtqueue *queue, const struct memory *memory, struct error *error);
/* How many chains wait. It also asks the driver for a kick when it adds another. */
bool virtqueue_count(struct virtqueue *queue, unsigned *count, struct error *error);
/* The waiting chain at that position, which stays in the queue. */
bool virtqueue_peek(const struct virtqueue *queue, unsigned position, struct chain *chain,
                    struct error *error);
/* Gives the first chains back, so that the driver sees all of them at once. */
void virtqueue_give_back(struct virtqueue *queue, const struct chain *chains, unsigned count);

/* The range must lie within the part. */
void chain_read(const struct chain_part *part, size_t offset, void *bytes, size_t size);
void chain_write(const struct chain_part *part, size_t offset, const void *bytes, size_t size);
