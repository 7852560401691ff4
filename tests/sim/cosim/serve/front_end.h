/* A small vhost-user front end and virtio driver, with the `bqsim serve` that it talks to. */
#pragma once

#include <linux/virtio_ring.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

#include "tests/support/files.h"

enum { QUEUE_SIZE = 8, GUEST_BASE = 0x40000000, MEMORY_SIZE = 0x10000 };
enum { FAIL_NEXT = 1, READ = 2 };

struct front_end {
    pid_t server;
    FILE *steps, *answers;
    int socket, memory_file, kick, call;
    uint8_t *memory;
    struct vring ring;
    size_t allocated;
    uint16_t added, next_descriptor;
    bool indirect;
};

struct request {
    uint8_t *data, *status;
    struct vring_desc *descriptors; /* the header, any data, the status */
};

/* Serves the scratch file pack.yaml on the scratch socket i2c.sock. */
struct front_end front_end_start(const char *options);
void front_end_connect(struct front_end *front);
/* Connects, shares the memory and starts the queue. */
void front_end_attach(struct front_end *front);
/* `file` may be -1. Returns the reply, which for most messages is 0 on success. */
uint64_t front_end_ask(struct front_end *front, uint32_t request, const void *payload, size_t size,
                       int file);
/* `address` is the header's field. `data` is NULL for a read. The device sees it at the next kick.
 */
struct request front_end_add(struct front_end *front, uint16_t address, uint32_t flags,
                             const void *data, uint32_t size);
void front_end_kick(struct front_end *front);
/* Kicks, and waits for the interrupt that brings everything back. */
void front_end_transfer(struct front_end *front);
/* Sends a line to --stepped, and returns the answer. */
const char *front_end_step(struct front_end *front, const char *step);
/* Waits for the server to end by itself. */
struct command_result front_end_await(struct front_end *front);
/* Hangs up first. */
struct command_result front_end_leave(struct front_end *front);
