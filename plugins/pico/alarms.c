/* Alarms and repeating timers. */
#include "plugins/pico/chip.h"
#include "plugins/pico/include/pico_time.h"

enum { HARDWARE_ALARMS = 4, DEFAULT_POOL_ALARMS = 16, MOST_ALARMS = 256 };

static struct alarm_pool {
    uint room;
} pools[HARDWARE_ALARMS] = {{DEFAULT_POOL_ALARMS}};
static size_t pool_count = 1;

/* In the order in which they were set, which decides between equal times. */
static struct alarm {
    alarm_id_t id;
    alarm_pool_t *pool;
    absolute_time_t time;
    alarm_callback_t callback;
    void *user_data;
} alarms[MOST_ALARMS];
static size_t alarm_count;

static struct alarm *earliest(void)
{
    struct alarm *first = NULL;
    for (struct alarm *alarm = alarms; alarm < alarms + alarm_count; alarm++)
        if (!first || alarm->time < first->time)
            first = alarm;
    return first;
}

static struct alarm *find(alarm_id_t id)
{
    for (struct alarm *alarm = alarms; alarm < alarms + alarm_count; alarm++)
        if (alarm->id == id)
            return alarm;
    return NULL;
}

static void add(struct alarm alarm)
{
    alarm.pool->room--;
    alarms[alarm_count++] = alarm;
    pico_schedule();
}

bool alarm_pool_cancel_alarm(alarm_pool_t *pool, alarm_id_t id)
{
    struct alarm *alarm = find(id);
    if (!alarm || alarm->pool != pool)
        return false;
    pool->room++;
    for (alarm_count--; alarm < alarms + alarm_count; alarm++)
        alarm[0] = alarm[1];
    pico_schedule();
    return true;
}

uint64_t pico_next_alarm_ns(void)
{
    const struct alarm *alarm = earliest();
    return alarm ? pico_ns_of(alarm->time) : PICO_NEVER;
}

/* A negative result counts from when it was due, and a positive one from the callback's return. */
void pico_run_alarm(void)
{
    struct alarm alarm = *earliest();
    int64_t again_us = alarm.callback(alarm.id, alarm.user_data);
    if (!alarm_pool_cancel_alarm(alarm.pool, alarm.id) || again_us == 0)
        return;
    alarm.time = again_us < 0 ? alarm.time - (uint64_t)again_us
                              : board_now_ns() / NS_PER_US + (uint64_t)again_us;
    add(alarm);
}

alarm_pool_t *alarm_pool_get_default(void)
{
    return pools;
}

alarm_pool_t *alarm_pool_create_with_unused_hardware_alarm(uint most_alarms)
{
    if (pool_count == HARDWARE_ALARMS)
        panic("no hardware alarm is free");
    pools[pool_count].room = most_alarms;
    return &pools[pool_count++];
}

alarm_id_t alarm_pool_add_alarm_at(alarm_pool_t *pool, absolute_time_t time,
                                   alarm_callback_t callback, void *user_data, bool fire_if_past)
{
    static alarm_id_t last_id;
    if (!fire_if_past && time < time_us_64())
        return 0;
    if (pool->room == 0 || alarm_count == MOST_ALARMS)
        return PICO_ERROR_GENERIC;
    last_id = last_id % INT32_MAX + 1;
    add((struct alarm){last_id, pool, time, callback, user_data});
    return last_id;
}

alarm_id_t add_alarm_at(absolute_time_t time, alarm_callback_t callback, void *user_data,
                        bool fire_if_past)
{
    return alarm_pool_add_alarm_at(pools, time, callback, user_data, fire_if_past);
}

alarm_id_t add_alarm_in_us(uint64_t us, alarm_callback_t callback, void *user_data,
                           bool fire_if_past)
{
    return add_alarm_at(make_timeout_time_us(us), callback, user_data, fire_if_past);
}

alarm_id_t add_alarm_in_ms(uint32_t ms, alarm_callback_t callback, void *user_data,
                           bool fire_if_past)
{
    return add_alarm_at(make_timeout_time_ms(ms), callback, user_data, fire_if_past);
}

bool cancel_alarm(alarm_id_t id)
{
    return alarm_pool_cancel_alarm(pools, id);
}

int64_t remaining_alarm_time_us(alarm_id_t id)
{
    absolute_time_t now = time_us_64();
    const struct alarm *alarm = find(id);
    return alarm ? absolute_time_diff_us(now, alarm->time) : -1;
}

static int64_t repeat(alarm_id_t id, void *user_data)
{
    (void)id;
    repeating_timer_t *timer = user_data;
    return timer->callback(timer) ? timer->delay_us : 0;
}

bool alarm_pool_add_repeating_timer_us(alarm_pool_t *pool, int64_t delay_us,
                                       repeating_timer_callback_t callback, void *user_data,
                                       repeating_timer_t *timer)
{
    delay_us = delay_us ? delay_us : 1;
    *timer = (repeating_timer_t){delay_us, pool, 0, callback, user_data};
    uint64_t first_us = delay_us < 0 ? -(uint64_t)delay_us : (uint64_t)delay_us;
    timer->alarm_id = alarm_pool_add_alarm_in_us(pool, first_us, repeat, timer, true);
    return timer->alarm_id > 0;
}

bool add_repeating_timer_us(int64_t delay_us, repeating_timer_callback_t callback, void *user_data,
                            repeating_timer_t *timer)
{
    return alarm_pool_add_repeating_timer_us(pools, delay_us, callback, user_data, timer);
}

bool add_repeating_timer_ms(int32_t delay_ms, repeating_timer_callback_t callback, void *user_data,
                            repeating_timer_t *timer)
{
    return alarm_pool_add_repeating_timer_ms(pools, delay_ms, callback, user_data, timer);
}

bool cancel_repeating_timer(repeating_timer_t *timer)
{
    alarm_id_t id = timer->alarm_id;
    timer->alarm_id = 0;
    return alarm_pool_cancel_alarm(timer->pool, id);
}
