/*
 * The plugin behind `host.avr`. The CPU runs ahead of the bench, but never past the next time at
 * which an input may change; a change of an output ends its burst, and the bench catches up.
 */
#include <avr_uart.h>
#include <stdio.h>
#include <stdlib.h>

#include "plugins/avr/pins.h"
#include "plugins/avr/sleep.h"
#include "sim/scenario/reader/avr_arguments.h"

enum { LONGEST_BURST_CYCLES = 1 << 14, BOARD_MV = 5000 };

static struct {
    struct firmware firmware;
    struct cpu cpu;
    struct twi twi;
    struct pins pins;
    struct sleep sleep;
    bool has_letter;
    char letter; /* that a UART took in this burst */
} board;

/* Returns 0, or the argument that is at fault. */
static int assemble(int argc, char **argv, struct error *error)
{
    if (argc < AVR_FIRST_PIN) {
        fail(error, "this plugin is for 'host.avr'");
        return AVR_FIRMWARE;
    }
    if (!firmware_read(&board.firmware, argv[AVR_FIRMWARE], error))
        return AVR_FIRMWARE;
    if (!cpu_open(&board.cpu, argv[AVR_MCU], &board.firmware, error))
        return AVR_MCU;
    avr_t *avr = board.cpu.avr;
    avr->frequency = (uint32_t)strtoul(argv[AVR_CLOCK_HZ], NULL, 10);
    avr->vcc = avr->avcc = avr->aref = BOARD_MV;
    board.pins = (struct pins){&board.cpu, &board.twi};
    for (int i = AVR_FIRST_PIN; i < argc; i++)
        if (!pins_add(&board.pins, argv[i], error))
            return i;
    return 0;
}

int bqsim_host_check(int argc, char **argv, char *problem, size_t size)
{
    struct error error = {""};
    int culprit = assemble(argc, argv, &error);
    snprintf(problem, size, "%s", error.text);
    return culprit;
}

static void on_letter(avr_irq_t *irq, uint32_t value, void *context)
{
    (void)irq;
    (void)context;
    board.letter = (char)value;
    board.has_letter = true;
    cpu_end_burst(&board.cpu);
}

static void attach_uarts(void)
{
    for (avr_uart_t *uart = NULL; (uart = cpu_unit(&board.cpu, "uart", uart));) {
        uart->flags = 0; /* else simavr prints, and sleeps while the firmware polls */
        avr_irq_register_notify(&uart->io.irq[UART_IRQ_OUTPUT], on_letter, NULL);
    }
}

/* How far the bench is behind that cycle. */
static uint64_t lag_ns(uint64_t cycle)
{
    uint64_t time_ns = cpu_time_ns(&board.cpu, cycle);
    return time_ns - lesser(time_ns, host_now_ns());
}

/* The TWI unit's edges keep to their own cycles, even inside an instruction. */
static void catch_up(void)
{
    uint64_t cycle = board.cpu.avr->cycle;
    while (board.twi.due_cycle <= cycle) {
        host_delay_ns(lag_ns(board.twi.due_cycle));
        if (board.twi.due_cycle <= cycle)
            twi_step(&board.twi);
        pins_drive(&board.pins);
    }
    host_delay_ns(lag_ns(cycle));
    if (board.has_letter)
        host_print(&board.letter, 1);
    board.has_letter = false;
    pins_obey(&board.pins);
    pins_drive(&board.pins);
    twi_obey(&board.twi);
}

static void run_burst(void)
{
    struct cpu *cpu = &board.cpu;
    uint64_t until_cycle = lesser(board.twi.due_cycle, cpu->avr->cycle + LONGEST_BURST_CYCLES);
    cpu_run(cpu, lesser(until_cycle, cpu_cycle_at(cpu, host_next_event_ns())));
}

/* To the next timer or edge. */
static void skip_ahead(void)
{
    struct cpu *cpu = &board.cpu;
    uint64_t until_cycle = lesser(board.twi.due_cycle, cpu_next_timer_cycle(cpu));
    host_wait_for_interrupt(until_cycle == NEVER_CYCLE ? UINT64_MAX : lag_ns(until_cycle));
    cpu->avr->cycle = cpu_cycle_at(cpu, host_now_ns());
    cpu_serve(cpu);
}

static void restart(void)
{
    board.sleep = (struct sleep){0};
    twi_reset(&board.twi);
    pins_reset(&board.pins);
    host_remark("the watchdog has reset the AVR");
}

int bqsim_host_main(int argc, char **argv)
{
    struct cpu *cpu = &board.cpu;
    struct error error;
    if (assemble(argc, argv, &error) != 0)
        host_fail("%s", error.text);
    cpu->avr->cycle = cpu_cycle_at(cpu, host_now_ns());
    twi_attach(&board.twi, cpu);
    pins_attach(&board.pins, *argv[AVR_WIRE_SCL], *argv[AVR_WIRE_SDA]);
    attach_uarts();

    while (!sleep_is_for_ever(cpu) || board.twi.due_cycle != NEVER_CYCLE ||
           board.twi.phase == TWI_AWAIT_CLOCK) {
        if (cpu_is_idle(cpu))
            skip_ahead();
        else
            run_burst();
        if (cpu_take_reset(cpu))
            restart();
        catch_up();
        if (cpu->crash[0])
            host_fail("the AVR crashed: %s", cpu->crash);
        sleep_follow(&board.sleep, cpu);
    }
    host_remark("the AVR has halted at address 0x%X: it %s with interrupts off", cpu->avr->pc,
                cpu->avr->state == cpu_Sleeping ? "sleeps" : "has left main, or loops");
    return 0;
}
