/* pico/util/queue.h. */
#pragma once

#include "pico_time.h"

PICO_BEGIN_C

typedef struct {
    uint8_t *data;
    uint element_size, element_count, first, level;
} queue_t;

void queue_init(queue_t *queue, uint element_size, uint element_count);
void queue_free(queue_t *queue);
uint queue_get_level(queue_t *queue);
bool queue_is_empty(queue_t *queue);
bool queue_is_full(queue_t *queue);
bool queue_try_add(queue_t *queue, const void *element);
bool queue_try_peek(queue_t *queue, void *element);
bool queue_try_remove(queue_t *queue, void *element);
void queue_add_blocking(queue_t *queue, const void *element);
void queue_peek_blocking(queue_t *queue, void *element);
void queue_remove_blocking(queue_t *queue, void *element);

PICO_END_C
