#include "plugins/avr/sleep.h"

#include <avr_timer.h>
#include <avr_watchdog.h>

#include "plugins/avr/pinout.h"

enum { SMCR = 0x53, SLEEP_ENABLE = 0x01 };
enum { MODE_IDLE = 0, MODE_POWER_DOWN = 2, MODE_STANDBY = 6 };

static bool is_clock_stopped(const struct cpu *cpu, const void *unit)
{
    unsigned mode = cpu->avr->data[SMCR] >> 1 & 7;
    for (avr_timer_t *timer = NULL; mode != MODE_IDLE && (timer = cpu_unit(cpu, "timer", timer));)
        if (timer == unit)
            return mode == MODE_POWER_DOWN || mode == MODE_STANDBY ||
                   !avr_regbit_get(cpu->avr, timer->as2);
    return false;
}

static void stop_timers(struct sleep *sleep, struct cpu *cpu)
{
    avr_t *avr = cpu->avr;
    sleep->since_cycle = avr->cycle;
    for (const avr_cycle_timer_slot_t *slot = avr->cycle_timers.timer; slot; slot = slot->next)
        if (is_clock_stopped(cpu, slot->param))
            sleep->stopped[sleep->stopped_count++] = *slot;
    for (unsigned i = 0; i < sleep->stopped_count; i++)
        avr_cycle_timer_cancel(avr, sleep->stopped[i].timer, sleep->stopped[i].param);
}

static void restart_timers(struct sleep *sleep, struct cpu *cpu)
{
    avr_t *avr = cpu->avr;
    for (avr_timer_t *timer = NULL; (timer = cpu_unit(cpu, "timer", timer));)
        if (is_clock_stopped(cpu, timer))
            timer->tov_base += avr->cycle - sleep->since_cycle;
    for (unsigned i = 0; i < sleep->stopped_count; i++) {
        const avr_cycle_timer_slot_t *slot = &sleep->stopped[i];
        avr_cycle_timer_register(avr, slot->when - lesser(slot->when, sleep->since_cycle),
                                 slot->timer, slot->param);
    }
    sleep->stopped_count = 0;
}

void sleep_follow(struct sleep *sleep, struct cpu *cpu)
{
    avr_t *avr = cpu->avr;
    bool asleep = avr->state == cpu_Sleeping;
    if (asleep == sleep->asleep || !pinout_has_smcr(cpu))
        return;
    if (asleep && !(avr->data[SMCR] & SLEEP_ENABLE)) {
        avr->state = cpu_Running;
        return;
    }
    sleep->asleep = asleep;
    if (asleep)
        stop_timers(sleep, cpu);
    else
        restart_timers(sleep, cpu);
}

bool sleep_is_for_ever(const struct cpu *cpu)
{
    if (cpu->avr->sreg[S_I] || !cpu_is_idle(cpu))
        return false;
    const avr_watchdog_t *watchdog = cpu_unit(cpu, "watchdog", NULL);
    return !watchdog || !avr_regbit_get(cpu->avr, watchdog->wde);
}
