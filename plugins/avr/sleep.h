/* Sleep modes, of which simavr knows only idle: in the others, the timers' clock stands still. */
#pragma once

#include "plugins/avr/cpu.h"

struct sleep {
    bool asleep;
    uint64_t since_cycle;
    avr_cycle_timer_slot_t stopped[MAX_CYCLE_TIMERS];
    unsigned stopped_count;
};

/* Call it whenever the CPU may have fallen asleep or woken. */
void sleep_follow(struct sleep *sleep, struct cpu *cpu);
/* Whether the CPU is idle with interrupts off, and no watchdog will reset it. */
bool sleep_is_for_ever(const struct cpu *cpu);
