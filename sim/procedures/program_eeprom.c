/* `configure` on a bqJUNIOR: enable, then write, read and pulse for each byte, then disable. */
#include <string.h>

#include "sim/procedures/procedure.h"

enum { EE_EN = 0x6E, ENABLE_KEY = 0xDD };
enum phase { ENABLE, FETCH, WRITE, READ_BACK, RISE, FALL, RELEASE, END };

#define PULSE_V 21.0
#define PULSE_NS (50 * NS_PER_MS)
#define EDGE_NS (1 * NS_PER_MS)

/* The bq26500 has no PGM pin, and takes the pulse on GPIO. */
static unsigned pulse_pin(const struct part *part)
{
    for (unsigned pin = 0; pin < part->pin_count; pin++)
        if (strcmp(part->pins[pin].name, "PGM") == 0)
            return pin;
    return 0;
}

/* Settings that share a byte share its pulse too. */
static bool already_programmed(const struct configure_step *configure, size_t index)
{
    for (size_t i = 0; i < index; i++)
        if (configure->settings[i].parameter->offset ==
            configure->settings[index].parameter->offset)
            return true;
    return false;
}

enum progress program_eeprom(struct procedure *procedure, struct bench *bench, struct error *error)
{
    (void)error;
    const struct configure_step *configure = &procedure->step->configure;
    while (procedure->index < configure->count && already_programmed(configure, procedure->index))
        procedure->index++;
    if (procedure->phase == FETCH && procedure->index == configure->count) {
        procedure->phase = END;
        return procedure_write(procedure, EE_EN, 0, 1);
    }
    if (procedure->phase == END)
        return PROGRESS_DONE;
    if (procedure->phase == ENABLE) {
        procedure->phase = FETCH;
        return procedure_write(procedure, EE_EN, ENABLE_KEY, 1);
    }

    uint8_t address = configure->settings[procedure->index].parameter->offset;
    unsigned pin = pulse_pin(bench->chip->part);
    switch (procedure->phase++) {
    case FETCH:
    case READ_BACK:
        return procedure_read(procedure, address, 1);
    case WRITE:
        return procedure_write(procedure, address,
                               settings_applied(configure->settings, configure->count, 0, address,
                                                procedure->driver.bytes[0]),
                               1);
    case RISE:
        bench_drive_pin(bench, pin, PULSE_V, EDGE_NS);
        return procedure_delay(procedure, bench, EDGE_NS + PULSE_NS);
    case FALL:
        bench_drive_pin(bench, pin, 0, EDGE_NS);
        return procedure_delay(procedure, bench, 2 * EDGE_NS);
    default:
        bench_drive_pin(bench, pin, NAN, 0);
        procedure->phase = FETCH;
        procedure->index++;
        return procedure_delay(procedure, bench, 0);
    }
}
