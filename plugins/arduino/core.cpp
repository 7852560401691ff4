/* Time and arithmetic. */
#include "Arduino.h"
#include "plugins/board/board.h"

static uint64_t random_state = 1;

uint32_t millis()
{
    return board_poll_ms();
}

uint32_t micros()
{
    return static_cast<uint32_t>(board_clock_ns() / NS_PER_US);
}

void delay(uint32_t ms)
{
    board_delay_ns(uint64_t{ms} * NS_PER_MS);
}

void delayMicroseconds(uint32_t us)
{
    board_delay_ns(uint64_t{us} * NS_PER_US);
}

void avr_delay_us(double us)
{
    board_delay_ns(us > 0 ? static_cast<uint64_t>(us * 1000) : 0);
}

__attribute__((weak)) void yield()
{
    board_poll_ms();
}

long map(long value, long from_low, long from_high, long to_low, long to_high)
{
    if (from_low == from_high)
        return to_low;
    return to_low + (value - from_low) * (to_high - to_low) / (from_high - from_low);
}

void randomSeed(unsigned long seed)
{
    random_state = seed;
}

long random(long end)
{
    /* Knuth's MMIX generator. */
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return end > 0 ? static_cast<long>(random_state >> 33) % end : 0;
}

long random(long first, long end)
{
    return first + random(end - first);
}
