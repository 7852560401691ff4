#include "sim/base/support/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* For a fuzzer each array is a block of its exact size, so that ASan sees an overrun. */
#ifdef FUZZING
typedef char unit_t;
enum { BLOCK_UNITS = 0 };
#else
typedef max_align_t unit_t;
enum { BLOCK_UNITS = 512 };
#endif

struct arena_block {
    struct arena_block *next;
    size_t used, capacity;
    _Alignas(max_align_t) unit_t units[];
};

void *arena_array(struct arena *arena, size_t count, size_t size)
{
    if (size && count > SIZE_MAX / 2 / size)
        return NULL;
    size_t units = (count * size + sizeof(unit_t) - 1) / sizeof(unit_t);
    struct arena_block *block = arena->blocks;
    if (!block || units > block->capacity - block->used) {
        size_t capacity = units > BLOCK_UNITS ? units : BLOCK_UNITS;
        block = calloc(1, sizeof *block + capacity * sizeof(unit_t));
        if (!block)
            return NULL;
        block->next = arena->blocks;
        block->capacity = capacity;
        arena->blocks = block;
        arena->held_bytes += capacity * sizeof(unit_t);
    }
    block->used += units;
    return block->units + block->used - units;
}

char *arena_text(struct arena *arena, const char *text)
{
    size_t size = strlen(text) + 1;
    char *copy = arena_array(arena, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

struct arena_mark arena_mark(const struct arena *arena)
{
    return (struct arena_mark){arena->blocks, arena->blocks ? arena->blocks->used : 0};
}

void arena_rewind(struct arena *arena, struct arena_mark mark)
{
    while (arena->blocks != mark.block) {
        struct arena_block *next = arena->blocks->next;
        arena->held_bytes -= arena->blocks->capacity * sizeof(unit_t);
        free(arena->blocks);
        arena->blocks = next;
    }
    if (mark.block) {
        memset(mark.block->units + mark.used, 0, (mark.block->used - mark.used) * sizeof(unit_t));
        mark.block->used = mark.used;
    }
}

void arena_free(struct arena *arena)
{
    arena_rewind(arena, (struct arena_mark){0});
}
