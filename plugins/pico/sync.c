/* What the cores and the handlers share work with. None is interrupted in here, except in a wait.
 */
#include <stdlib.h>
#include <string.h>

#include "plugins/pico/chip.h"
#include "plugins/pico/include/pico_queue.h"
#include "plugins/pico/include/pico_sync.h"

enum { FIFO_WORDS = 8 };

void sem_init(semaphore_t *semaphore, int16_t permits, int16_t most)
{
    *semaphore = (semaphore_t){permits, most};
}

bool sem_release(semaphore_t *semaphore)
{
    if (semaphore->permits >= semaphore->max_permits)
        return false;
    semaphore->permits++;
    pico_send_event();
    return true;
}

bool sem_acquire_block_until(semaphore_t *semaphore, absolute_time_t until)
{
    while (semaphore->permits <= 0)
        if (!pico_wait_for_event(until))
            return false;
    semaphore->permits--;
    return true;
}

void mutex_init(mutex_t *mutex)
{
    *mutex = (mutex_t){.initialized = true};
}

void recursive_mutex_init(mutex_t *mutex)
{
    *mutex = (mutex_t){.initialized = true, .recursive = true};
}

bool mutex_enter_block_until(mutex_t *mutex, absolute_time_t until)
{
    while (mutex->depth > 0 && !(mutex->recursive && mutex->owner == get_core_num()))
        if (!pico_wait_for_event(until))
            return false;
    mutex->owner = get_core_num();
    mutex->depth++;
    return true;
}

bool mutex_try_enter(mutex_t *mutex, uint32_t *owner)
{
    bool entered = mutex_enter_block_until(mutex, nil_time);
    if (!entered && owner)
        *owner = mutex->owner;
    return entered;
}

void mutex_exit(mutex_t *mutex)
{
    mutex->depth -= mutex->depth > 0;
    pico_send_event();
}

void queue_init(queue_t *queue, uint element_size, uint element_count)
{
    *queue = (queue_t){calloc(element_count, element_size), element_size, element_count};
    if (!queue->data)
        panic("out of memory");
}

void queue_free(queue_t *queue)
{
    free(queue->data);
}

uint queue_get_level(queue_t *queue)
{
    return queue->level;
}

bool queue_is_empty(queue_t *queue)
{
    return queue->level == 0;
}

bool queue_is_full(queue_t *queue)
{
    return queue->level == queue->element_count;
}

static uint8_t *element_at(const queue_t *queue, uint index)
{
    return queue->data +
           (size_t)((queue->first + index) % queue->element_count) * queue->element_size;
}

bool queue_try_add(queue_t *queue, const void *element)
{
    if (queue_is_full(queue))
        return false;
    memcpy(element_at(queue, queue->level++), element, queue->element_size);
    pico_send_event();
    return true;
}

bool queue_try_peek(queue_t *queue, void *element)
{
    if (element && !queue_is_empty(queue))
        memcpy(element, element_at(queue, 0), queue->element_size);
    return !queue_is_empty(queue);
}

bool queue_try_remove(queue_t *queue, void *element)
{
    if (!queue_try_peek(queue, element))
        return false;
    queue->first = (queue->first + 1) % queue->element_count;
    queue->level--;
    pico_send_event();
    return true;
}

static bool add_until(queue_t *queue, const void *element, absolute_time_t until)
{
    while (!queue_try_add(queue, element))
        if (!pico_wait_for_event(until))
            return false;
    return true;
}

static bool peek_until(queue_t *queue, void *element, absolute_time_t until)
{
    while (!queue_try_peek(queue, element))
        if (!pico_wait_for_event(until))
            return false;
    return true;
}

void queue_add_blocking(queue_t *queue, const void *element)
{
    add_until(queue, element, at_the_end_of_time);
}

void queue_peek_blocking(queue_t *queue, void *element)
{
    peek_until(queue, element, at_the_end_of_time);
}

void queue_remove_blocking(queue_t *queue, void *element)
{
    queue_peek_blocking(queue, element);
    queue_try_remove(queue, NULL);
}

static queue_t *fifo_to(uint core)
{
    static uint8_t words[NUM_CORES][FIFO_WORDS * sizeof(uint32_t)];
    static queue_t fifos[NUM_CORES] = {{words[0], sizeof(uint32_t), FIFO_WORDS},
                                       {words[1], sizeof(uint32_t), FIFO_WORDS}};
    return &fifos[core];
}

bool multicore_fifo_rvalid(void)
{
    return !queue_is_empty(fifo_to(get_core_num()));
}

bool multicore_fifo_wready(void)
{
    return !queue_is_full(fifo_to(!get_core_num()));
}

bool multicore_fifo_push_timeout_us(uint32_t word, uint64_t us)
{
    return add_until(fifo_to(!get_core_num()), &word, make_timeout_time_us(us));
}

bool multicore_fifo_pop_timeout_us(uint64_t us, uint32_t *word)
{
    queue_t *fifo = fifo_to(get_core_num());
    return peek_until(fifo, NULL, make_timeout_time_us(us)) && queue_try_remove(fifo, word);
}

void multicore_fifo_push_blocking(uint32_t word)
{
    queue_add_blocking(fifo_to(!get_core_num()), &word);
}

uint32_t multicore_fifo_pop_blocking(void)
{
    uint32_t word = 0;
    queue_remove_blocking(fifo_to(get_core_num()), &word);
    return word;
}

void multicore_fifo_drain(void)
{
    while (queue_try_remove(fifo_to(get_core_num()), NULL))
        continue;
}
