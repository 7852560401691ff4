/* The microsecond timer, and waiting for it. */
#include "plugins/pico/chip.h"
#include "plugins/pico/include/pico_time.h"

/* The SDK spends the end of a sleep in a busy wait, so a shorter one needs no interrupt. */
enum { SLEEP_OVERHEAD_US = 6 };

uint64_t time_us_64(void)
{
    return board_clock_ns() / NS_PER_US;
}

uint32_t time_us_32(void)
{
    return (uint32_t)time_us_64();
}

const timer_hw_t *pico_timer_registers(void)
{
    static timer_hw_t registers;
    uint64_t us = time_us_64();
    registers.timehr = registers.timerawh = (uint32_t)(us >> 32);
    registers.timelr = registers.timerawl = (uint32_t)us;
    return &registers;
}

absolute_time_t get_absolute_time(void)
{
    return time_us_64();
}

uint64_t to_us_since_boot(absolute_time_t time)
{
    return time;
}

uint32_t to_ms_since_boot(absolute_time_t time)
{
    return (uint32_t)(time / 1000);
}

absolute_time_t from_us_since_boot(uint64_t us)
{
    return us;
}

void update_us_since_boot(absolute_time_t *time, uint64_t us)
{
    *time = us;
}

absolute_time_t delayed_by_us(absolute_time_t time, uint64_t us)
{
    return MIN(time + us, at_the_end_of_time);
}

absolute_time_t delayed_by_ms(absolute_time_t time, uint32_t ms)
{
    return delayed_by_us(time, ms * UINT64_C(1000));
}

absolute_time_t make_timeout_time_us(uint64_t us)
{
    return delayed_by_us(time_us_64(), us);
}

absolute_time_t make_timeout_time_ms(uint32_t ms)
{
    return delayed_by_ms(time_us_64(), ms);
}

int64_t absolute_time_diff_us(absolute_time_t from, absolute_time_t to)
{
    return (int64_t)(to - from);
}

bool time_reached(absolute_time_t time)
{
    return time_us_64() >= time;
}

void busy_wait_until(absolute_time_t time)
{
    pico_wait_until(pico_ns_of(time));
}

void busy_wait_us(uint64_t us)
{
    busy_wait_until(make_timeout_time_us(us));
}

void busy_wait_us_32(uint32_t us)
{
    busy_wait_us(us);
}

void busy_wait_ms(uint32_t ms)
{
    busy_wait_until(make_timeout_time_ms(ms));
}

void pico_wait_cycles(uint32_t cycles, uint32_t hz)
{
    pico_wait_until(board_now_ns() + (uint64_t)cycles * NS_PER_S / hz);
}

/* A debug build panics here, and a release build waits for an alarm that cannot interrupt. */
void sleep_until(absolute_time_t time)
{
    if (pico_in_handler() && time > board_now_ns() / NS_PER_US + SLEEP_OVERHEAD_US)
        panic("it sleeps in an interrupt handler, where only busy_wait works");
    busy_wait_until(time);
}

void sleep_us(uint64_t us)
{
    sleep_until(make_timeout_time_us(us));
}

void sleep_ms(uint32_t ms)
{
    sleep_until(make_timeout_time_ms(ms));
}

bool best_effort_wfe_or_timeout(absolute_time_t time)
{
    return pico_in_handler() ? time_reached(time) : !pico_wait_for_event(time);
}
