/* pico/time.h and hardware/timer.h. */
#pragma once

#include "pico_base.h"

PICO_BEGIN_C

typedef uint64_t absolute_time_t;
#define nil_time ((absolute_time_t)0)
#define at_the_end_of_time ((absolute_time_t)INT64_MAX)

uint64_t time_us_64(void);
uint32_t time_us_32(void);
absolute_time_t get_absolute_time(void);
uint64_t to_us_since_boot(absolute_time_t time);
uint32_t to_ms_since_boot(absolute_time_t time);
absolute_time_t from_us_since_boot(uint64_t us);
void update_us_since_boot(absolute_time_t *time, uint64_t us);
absolute_time_t delayed_by_us(absolute_time_t time, uint64_t us);
absolute_time_t delayed_by_ms(absolute_time_t time, uint32_t ms);
absolute_time_t make_timeout_time_us(uint64_t us);
absolute_time_t make_timeout_time_ms(uint32_t ms);
int64_t absolute_time_diff_us(absolute_time_t from, absolute_time_t to);
bool time_reached(absolute_time_t time);
#define us_to_ms(us) to_ms_since_boot(us)
#define absolute_time_min(a, b) MIN(a, b)
#define is_nil_time(time) ((time) == nil_time)
#define is_at_the_end_of_time(time) ((time) == at_the_end_of_time)

void sleep_until(absolute_time_t time);
void sleep_us(uint64_t us);
void sleep_ms(uint32_t ms);
void busy_wait_until(absolute_time_t time);
void busy_wait_us(uint64_t us);
void busy_wait_us_32(uint32_t us);
void busy_wait_ms(uint32_t ms);
#define busy_wait_at_least_cycles(cycles) pico_wait_cycles(cycles, clock_get_hz(clk_sys))
void pico_wait_cycles(uint32_t cycles, uint32_t hz);
bool best_effort_wfe_or_timeout(absolute_time_t time);

typedef struct {
    uint32_t timehr, timelr, timerawh, timerawl;
} timer_hw_t;
const timer_hw_t *pico_timer_registers(void);
#define timer_hw pico_timer_registers()

typedef int32_t alarm_id_t;
typedef struct alarm_pool alarm_pool_t;
typedef int64_t (*alarm_callback_t)(alarm_id_t id, void *user_data);
typedef struct repeating_timer repeating_timer_t;
typedef bool (*repeating_timer_callback_t)(repeating_timer_t *timer);

struct repeating_timer {
    int64_t delay_us;
    alarm_pool_t *pool;
    alarm_id_t alarm_id;
    repeating_timer_callback_t callback;
    void *user_data;
};

alarm_pool_t *alarm_pool_get_default(void);
alarm_pool_t *alarm_pool_create_with_unused_hardware_alarm(uint most_alarms);
alarm_id_t alarm_pool_add_alarm_at(alarm_pool_t *pool, absolute_time_t time,
                                   alarm_callback_t callback, void *user_data, bool fire_if_past);
bool alarm_pool_cancel_alarm(alarm_pool_t *pool, alarm_id_t id);
bool alarm_pool_add_repeating_timer_us(alarm_pool_t *pool, int64_t delay_us,
                                       repeating_timer_callback_t callback, void *user_data,
                                       repeating_timer_t *timer);
bool cancel_repeating_timer(repeating_timer_t *timer);
int64_t remaining_alarm_time_us(alarm_id_t id);

#define alarm_pool_init_default() ((void)0)
#define alarm_pool_create(alarm, most) alarm_pool_create_with_unused_hardware_alarm(most)
#define alarm_pool_add_alarm_in_us(pool, us, ...)                                                  \
    alarm_pool_add_alarm_at(pool, make_timeout_time_us(us), __VA_ARGS__)
#define alarm_pool_add_alarm_in_ms(pool, ms, ...)                                                  \
    alarm_pool_add_alarm_at(pool, make_timeout_time_ms(ms), __VA_ARGS__)
#define alarm_pool_add_repeating_timer_ms(pool, ms, ...)                                           \
    alarm_pool_add_repeating_timer_us(pool, (int32_t)(ms) * (int64_t)1000, __VA_ARGS__)

alarm_id_t add_alarm_at(absolute_time_t time, alarm_callback_t callback, void *user_data,
                        bool fire_if_past);
alarm_id_t add_alarm_in_us(uint64_t us, alarm_callback_t callback, void *user_data,
                           bool fire_if_past);
alarm_id_t add_alarm_in_ms(uint32_t ms, alarm_callback_t callback, void *user_data,
                           bool fire_if_past);
bool cancel_alarm(alarm_id_t id);
bool add_repeating_timer_us(int64_t delay_us, repeating_timer_callback_t callback, void *user_data,
                            repeating_timer_t *timer);
bool add_repeating_timer_ms(int32_t delay_ms, repeating_timer_callback_t callback, void *user_data,
                            repeating_timer_t *timer);

PICO_END_C
