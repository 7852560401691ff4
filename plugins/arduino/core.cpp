/* Time and arithmetic. */
#include "plugins/arduino/cores.h"

uint64_t core_lag_ns;
jmp_buf core_start;
bool core_can_restart;
static uint32_t random_state = 1;

const CoreTimes &core_times()
{
    /* In the order of arduino_core_name. */
    static const CoreTimes times[] = {
        {250, 3800, 4400, 9000, 40000, 16000, 8000, 6000},
        {20, 100, 5000, 1000, 100, 25000, 0, 15000},
        {50, 400, 1500, 1000, 500, 2000, 0, 3000},
        {100, 1500, 2500, 3000, 2000, 4000, 2000, 1000},
        {40, 400, 1500, 1000, 200, 4000, 0, 1000},
    };
    return times[arduino_board.core];
}

void core_delay_ns(uint64_t ns)
{
    uint64_t caught_up_ns = min(ns, core_lag_ns);
    core_lag_ns -= caught_up_ns;
    board_delay_ns(ns - caught_up_ns);
}

uint64_t core_clock_ns()
{
    uint64_t now_ns = board_clock_ns();
    core_lag_ns -= min(core_lag_ns, uint64_t{NS_PER_US});
    return now_ns - core_lag_ns;
}

void core_restart()
{
    static bool explained;
    if (!core_can_restart)
        host_fail("it restarts the board, which needs setup() and loop()");
    if (!explained)
        host_remark(
            "bqsim: the board restarts at setup(), but here its variables keep their values");
    explained = true;
    tasks_end();
    board_set_interrupts(true);
    longjmp(core_start, 1); /* NOLINT(cert-err52-cpp): a reset runs no destructors either */
}

void arduino_spend_cycles(unsigned cycles)
{
    if (cycles > 0)
        core_delay_ns(uint64_t{cycles} * NS_PER_S / arduino_board.cpu_hz);
}

uint32_t millis()
{
    return core_lag_ns ? static_cast<uint32_t>(core_clock_ns() / NS_PER_MS) : board_poll_ms();
}

uint32_t micros()
{
    return static_cast<uint32_t>(core_clock_ns() / NS_PER_US);
}

uint64_t micros64()
{
    return core_clock_ns() / NS_PER_US;
}

void delay(uint32_t ms)
{
    if (tasks_exist())
        vTaskDelay(ms);
    else
        core_delay_ns(uint64_t{ms} * NS_PER_MS);
}

/* An AVR's counts quarters of a microsecond in 16 bits. */
void delayMicroseconds(uint32_t us)
{
    constexpr uint32_t avr_range_us = 1 << 14;
    core_delay_ns(uint64_t{core_is(CORE_IS_AVR) ? us % avr_range_us : us} * NS_PER_US);
}

void avr_delay_us(double us)
{
    core_delay_ns(us > 0 ? static_cast<uint64_t>(us * 1000) : 0);
}

__attribute__((weak)) void yield()
{
    board_poll_ms();
}

/* In 32 bits, which overflow as on a board. */
int32_t map(int32_t value, int32_t from_low, int32_t from_high, int32_t to_low, int32_t to_high)
{
    if (from_low == from_high)
        return to_low;
    auto span = [](int32_t low, int32_t high) {
        return static_cast<uint32_t>(high) - static_cast<uint32_t>(low);
    };
    int64_t product = static_cast<int32_t>(span(from_low, value) * span(to_low, to_high));
    return static_cast<int32_t>(product / static_cast<int32_t>(span(from_low, from_high)) + to_low);
}

void randomSeed(uint32_t seed)
{
    if (seed != 0)
        random_state = seed;
}

/* Park and Miller's generator, as in avr-libc. */
int32_t random(int32_t end)
{
    if (end == 0)
        return 0;
    random_state = static_cast<uint32_t>(uint64_t{random_state} * 16807 % INT32_MAX);
    return static_cast<int32_t>(random_state) % end;
}

int32_t random(int32_t first, int32_t end)
{
    return first >= end ? first : first + random(end - first);
}
