/*
 * A virtual machine's memory, as far as its front end shares it. It takes over SIGBUS, so a process
 * may have only one that is not empty.
 */
#pragma once

#include <signal.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/base/support/error.h"

enum { MEMORY_MOST_REGIONS = 8 };

/* As vhost-user sends it. */
struct memory_region {
    uint64_t guest_address, size, front_end_address, file_offset;
};

/* Descriptors hold the guest's physical addresses; the rings are given by the front end's own. */
enum address_space { SPACE_GUEST, SPACE_FRONT_END };

/* A zeroed struct is empty. */
struct memory {
    struct memory_region regions[MEMORY_MOST_REGIONS];
    uint8_t *files[MEMORY_MOST_REGIONS]; /* each mapped from its start */
    size_t count;
    volatile sig_atomic_t shrunk;
};

/* There must be room for it. The file stays the caller's. */
bool memory_add(struct memory *memory, const struct memory_region *region, int file,
                struct error *error);
void memory_clear(struct memory *memory);
/* Fails once an access has found a file shorter than its region, which from then on is private. */
bool memory_check(const struct memory *memory, struct error *error);
/* NULL unless one region holds all of it. */
void *memory_find(const struct memory *memory, enum address_space space, uint64_t address,
                  uint64_t size);
