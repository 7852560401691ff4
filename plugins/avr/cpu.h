/* simavr's core, run in bursts. */
#pragma once

#include <sim_avr.h>
#include <stddef.h>

#include "plugins/avr/firmware.h"

#define NEVER_CYCLE UINT64_MAX

struct cpu {
    avr_t *avr;
    const char *name; /* simavr's first for this kind: "atmega328" */
    uint64_t burst_end_cycle;
    char crash[200]; /* why it cannot go on; empty while it can */
};

/* `mcu` may be empty. One CPU to a process, since simavr has one logger. */
bool cpu_open(struct cpu *cpu, const char *mcu, const struct firmware *firmware,
              struct error *error);
/* simavr's next peripheral of that kind ("port", "uart"), or its first if `after` is NULL. */
void *cpu_unit(const struct cpu *cpu, const char *kind, const void *after);

/* Runs whole instructions up to that cycle, unless it sleeps, crashes or its burst is ended. */
void cpu_run(struct cpu *cpu, uint64_t until_cycle);
/* For a peripheral: the instruction in progress is the burst's last. */
void cpu_end_burst(struct cpu *cpu);
/* Does the timers' work and takes an interrupt, if either is due. */
void cpu_serve(struct cpu *cpu);
/* Whether it is asleep or in an empty endless loop, with no interrupt on its way. */
bool cpu_is_idle(const struct cpu *cpu);
uint64_t cpu_next_timer_cycle(const struct cpu *cpu);
/* Carries out the reset that the watchdog has asked for, if it has. */
bool cpu_take_reset(struct cpu *cpu);

/*
 * simavr knows only interrupts that are events. For one that lasts as long as its cause, watch its
 * vector, and hold it after each burst in which the cause is there.
 */
void cpu_watch_vector(struct cpu *cpu, avr_int_vector_t *vector);
void cpu_hold_interrupt(struct cpu *cpu, avr_int_vector_t *vector);

/* The first cycle that starts at or after that time, and the time at which a cycle starts. */
uint64_t cpu_cycle_at(const struct cpu *cpu, uint64_t time_ns);
uint64_t cpu_time_ns(const struct cpu *cpu, uint64_t cycle);

static inline uint64_t lesser(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}
