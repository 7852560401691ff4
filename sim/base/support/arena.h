/* Memory that is freed all at once. A zeroed struct is an empty arena. */
#pragma once

#include <stddef.h>

struct arena {
    struct arena_block *blocks;
    size_t held_bytes;
};

/* Zeroed; NULL when memory runs out. */
void *arena_array(struct arena *arena, size_t count, size_t size);
char *arena_text(struct arena *arena, const char *text);
void arena_free(struct arena *arena);
