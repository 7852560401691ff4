/* pico/sync.h and pico/multicore.h. */
#pragma once

#include "pico_time.h"

PICO_BEGIN_C

typedef struct semaphore {
    int16_t permits, max_permits;
} semaphore_t;

void sem_init(semaphore_t *semaphore, int16_t permits, int16_t most);
bool sem_release(semaphore_t *semaphore);
bool sem_acquire_block_until(semaphore_t *semaphore, absolute_time_t until);
#define sem_available(semaphore) ((int)(semaphore)->permits)
#define sem_reset(semaphore, count) (sem_init(semaphore, count, (semaphore)->max_permits), __sev())
#define sem_try_acquire(semaphore) sem_acquire_block_until(semaphore, nil_time)
#define sem_acquire_blocking(semaphore)                                                            \
    ((void)sem_acquire_block_until(semaphore, at_the_end_of_time))
#define sem_acquire_timeout_us(semaphore, us)                                                      \
    sem_acquire_block_until(semaphore, make_timeout_time_us(us))
#define sem_acquire_timeout_ms(semaphore, ms)                                                      \
    sem_acquire_block_until(semaphore, make_timeout_time_ms(ms))

typedef struct mutex {
    bool initialized, recursive;
    uint owner, depth;
} mutex_t, recursive_mutex_t;

void mutex_init(mutex_t *mutex);
void recursive_mutex_init(mutex_t *mutex);
bool mutex_enter_block_until(mutex_t *mutex, absolute_time_t until);
bool mutex_try_enter(mutex_t *mutex, uint32_t *owner);
void mutex_exit(mutex_t *mutex);
#define auto_init_mutex(name) static mutex_t name = {true, false, 0, 0}
#define auto_init_recursive_mutex(name) static mutex_t name = {true, true, 0, 0}
#define mutex_is_initialized(mutex) ((mutex)->initialized)
#define mutex_enter_blocking(mutex) ((void)mutex_enter_block_until(mutex, at_the_end_of_time))
#define mutex_enter_timeout_us(mutex, us) mutex_enter_block_until(mutex, make_timeout_time_us(us))
#define mutex_enter_timeout_ms(mutex, ms) mutex_enter_block_until(mutex, make_timeout_time_ms(ms))
#define recursive_mutex_enter_blocking mutex_enter_blocking
#define recursive_mutex_enter_timeout_us mutex_enter_timeout_us
#define recursive_mutex_enter_timeout_ms mutex_enter_timeout_ms
#define recursive_mutex_try_enter mutex_try_enter
#define recursive_mutex_exit mutex_exit

typedef struct critical_section {
    uint32_t saved;
} critical_section_t;

#define critical_section_init(section) ((void)(section))
#define critical_section_deinit(section) ((void)(section))
#define critical_section_enter_blocking(section)                                                   \
    ((void)((section)->saved = save_and_disable_interrupts()))
#define critical_section_exit(section) restore_interrupts((section)->saved)

void multicore_launch_core1(void (*entry)(void));
void multicore_reset_core1(void);
#define multicore_launch_core1_with_stack(entry, stack, size) multicore_launch_core1(entry)
bool multicore_fifo_rvalid(void);
bool multicore_fifo_wready(void);
bool multicore_fifo_push_timeout_us(uint32_t word, uint64_t us);
bool multicore_fifo_pop_timeout_us(uint64_t us, uint32_t *word);
void multicore_fifo_push_blocking(uint32_t word);
uint32_t multicore_fifo_pop_blocking(void);
void multicore_fifo_drain(void);

PICO_END_C
