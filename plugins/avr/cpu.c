#include "plugins/avr/cpu.h"

#include <avr_eeprom.h>
#include <sim_core.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/base/support/names.h"

/* simavr carries out an access beyond the chip's memory, so both span all that code can address. */
enum { DATA_SPACE_BYTES = 1 << 16, FLASH_SPACE_BYTES = 1 << 24 };

enum { JUMP_TO_ITSELF = 0xCFFF };

extern avr_kind_t *avr_kind[];

static struct cpu *logged_cpu;

/* simavr tells of a fault only in its log, and runs on after an invalid opcode. */
static void on_log(avr_t *avr, int level, const char *format, va_list arguments)
{
    static const char *const causes[][2] = {
        {"Invalid Opcode", "an invalid instruction"},
        {"Invalid read", "a read outside its RAM"},
        {"Invalid write", "a write outside its RAM"},
        {"avr_sadly_crashed", "it ran past the end of its flash"},
    };
    char text[256];
    if (level != LOG_ERROR || !avr || logged_cpu->crash[0])
        return;
    vsnprintf(text, sizeof text, format, arguments);
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        if (!strcasestr(text, causes[i][0]))
            continue;
        snprintf(logged_cpu->crash, sizeof logged_cpu->crash,
                 "%s, at address 0x%X, with the stack pointer at 0x%X", causes[i][1], avr->pc,
                 _avr_sp_get(avr));
        cpu_end_burst(logged_cpu);
    }
}

static const avr_kind_t *find_kind(const char *name, struct name_hint *hint)
{
    *hint = name_hint_for(name);
    for (avr_kind_t **kind = avr_kind; *kind; kind++) {
        for (size_t i = 0; i < COUNT_OF((*kind)->names) && (*kind)->names[i]; i++) {
            if (names_equal((*kind)->names[i], name))
                return *kind;
            name_hint_offer(hint, (*kind)->names[i]);
        }
    }
    return NULL;
}

static bool load(struct cpu *cpu, const struct firmware *firmware, struct error *error)
{
    avr_t *avr = cpu->avr;
    avr_eeprom_t *eeprom = cpu_unit(cpu, "eeprom", NULL);
    unsigned eeprom_bytes = eeprom ? eeprom->size : 0;
    if (firmware->flash_bytes > avr->flashend + 1 || firmware->eeprom_bytes > eeprom_bytes)
        return fail(error,
                    "the firmware has %u bytes of flash and %u of EEPROM, and an %s only %u and "
                    "%u; give the right 'mcu'",
                    firmware->flash_bytes, firmware->eeprom_bytes, cpu->name, avr->flashend + 1,
                    eeprom_bytes);
    uint8_t *memory = calloc(1, DATA_SPACE_BYTES + FLASH_SPACE_BYTES);
    if (!memory)
        return fail(error, "out of memory");
    memcpy(memory, avr->data, avr->ramend + 1U);
    free(avr->data);
    free(avr->flash);
    avr->data = memory;
    avr->flash = memcpy(memory + DATA_SPACE_BYTES, firmware->flash,
                        lesser(avr->flashend + 1, sizeof firmware->flash));
    if (eeprom)
        memcpy(eeprom->eeprom, firmware->eeprom, firmware->eeprom_bytes);
    avr_regbit_set(avr, avr->reset_flags.porf);
    return true;
}

bool cpu_open(struct cpu *cpu, const char *mcu, const struct firmware *firmware,
              struct error *error)
{
    struct name_hint hint;
    const avr_kind_t *built_for = find_kind(firmware->mcu, &hint);
    const char *name = *mcu ? mcu : *firmware->mcu ? firmware->mcu : "atmega328p";
    const avr_kind_t *kind = find_kind(name, &hint);
    if (!kind)
        return fail(error, "simavr has no mcu '%.80s'%s", name,
                    hint.nearest ? name_hint_text(&hint) : "; 'simavr --list-cores' names them");
    if (built_for && built_for != kind)
        return fail(error, "the firmware was built for an %s, not an %s", firmware->mcu, name);
    logged_cpu = cpu;
    avr_global_logger_set(on_log);
    *cpu = (struct cpu){kind->make(), kind->names[0]};
    /* simavr chatters about some cores, and `stdout` is the host's console. */
    FILE *console = stdout, *nowhere = fopen("/dev/null", "we");
    stdout = nowhere ? nowhere : console;
    avr_init(cpu->avr);
    stdout = console;
    if (nowhere)
        fclose(nowhere);
    return load(cpu, firmware, error);
}

void *cpu_unit(const struct cpu *cpu, const char *kind, const void *after)
{
    avr_io_t *unit = after ? ((const avr_io_t *)after)->next : cpu->avr->io_port;
    while (unit && (!unit->kind || strcmp(unit->kind, kind) != 0))
        unit = unit->next;
    return unit;
}

uint64_t cpu_next_timer_cycle(const struct cpu *cpu)
{
    const avr_cycle_timer_slot_t *first = cpu->avr->cycle_timers.timer;
    return first ? first->when : NEVER_CYCLE;
}

/* The watchdog asks by replacing the function that runs the core. */
static bool reset_is_due(const avr_t *avr)
{
    return avr->run != avr_callback_run_raw;
}

void cpu_serve(struct cpu *cpu)
{
    avr_t *avr = cpu->avr;
    if (cpu_next_timer_cycle(cpu) <= avr->cycle)
        avr_cycle_timer_process(avr);
    if (!avr->interrupt_state)
        return;
    avr_flashaddr_t pc = avr->pc;
    uint64_t cycle = avr->cycle;
    avr_service_interrupts(avr);
    /* Entering a handler takes four cycles, or five with a long address; simavr takes none. */
    if (avr->pc != pc)
        avr->cycle = cycle + 2 + avr->address_size;
}

void cpu_run(struct cpu *cpu, uint64_t until_cycle)
{
    avr_t *avr = cpu->avr;
    cpu->burst_end_cycle = until_cycle;
    do {
        uint64_t stop_cycle = lesser(until_cycle, cpu_next_timer_cycle(cpu));
        /* The core keeps to its inner loop for this many cycles, or until an interrupt. */
        avr->run_cycle_count = stop_cycle > avr->cycle ? stop_cycle - avr->cycle : 0;
        avr_flashaddr_t next_pc = avr_run_one(avr);
        avr->pc = next_pc;
        cpu_serve(cpu);
    } while (avr->cycle < cpu->burst_end_cycle && avr->state == cpu_Running && !reset_is_due(avr));
    if (avr->state != cpu_Running && avr->state != cpu_Sleeping && !cpu->crash[0])
        snprintf(cpu->crash, sizeof cpu->crash, "it stopped at address 0x%X", avr->pc);
}

void cpu_end_burst(struct cpu *cpu)
{
    cpu->burst_end_cycle = cpu->avr->run_cycle_count = 0;
}

bool cpu_is_idle(const struct cpu *cpu)
{
    const avr_t *avr = cpu->avr;
    if (avr->state == cpu_Sleeping)
        return true;
    return avr->pc < avr->flashend && !avr->interrupt_state &&
           (avr->flash[avr->pc] | avr->flash[avr->pc + 1] << 8) == JUMP_TO_ITSELF;
}

bool cpu_take_reset(struct cpu *cpu)
{
    avr_t *avr = cpu->avr;
    uint64_t cycle = avr->cycle;
    if (!reset_is_due(avr))
        return false;
    avr->run(avr);
    avr->cycle = cycle;
    return true;
}

static void on_vector(avr_irq_t *irq, uint32_t value, void *cpu)
{
    (void)irq;
    (void)value;
    cpu_end_burst(cpu);
}

void cpu_watch_vector(struct cpu *cpu, avr_int_vector_t *vector)
{
    avr_irq_register_notify(&vector->irq[AVR_INT_IRQ_RUNNING], on_vector, cpu);
    avr_irq_register_notify(
        avr_iomem_getirq(cpu->avr, vector->enable.reg, NULL, vector->enable.bit), on_vector, cpu);
}

void cpu_hold_interrupt(struct cpu *cpu, avr_int_vector_t *vector)
{
    avr_t *avr = cpu->avr;
    for (unsigned i = 0; i < avr->interrupts.running_ptr; i++)
        if (avr->interrupts.running[i] == vector)
            return;
    if (!vector->pending && avr_regbit_get(avr, vector->enable))
        avr_raise_interrupt(avr, vector);
}

uint64_t cpu_cycle_at(const struct cpu *cpu, uint64_t time_ns)
{
    const uint64_t hz = cpu->avr->frequency, second_ns = NS_PER_S;
    return time_ns / second_ns * hz + (time_ns % second_ns * hz + second_ns - 1) / second_ns;
}

uint64_t cpu_time_ns(const struct cpu *cpu, uint64_t cycle)
{
    const uint64_t hz = cpu->avr->frequency, second_ns = NS_PER_S;
    return cycle / hz * second_ns + cycle % hz * second_ns / hz;
}
