/* `configure` on a bqJUNIOR: enable, then write, read and pulse for each byte, then disable. */
#include "models/chips/junior/map.h"
#include "models/chips/junior/variant.h"
#include "sim/run/bus_steps/steps.h"

enum phase { ENABLE, FETCH, WRITE, READ_BACK, RISE, FALL, RELEASE, END };

#define PULSE_V 21.0
#define PULSE_NS (50 * NS_PER_MS)
#define EDGE_NS (1 * NS_PER_MS)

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
        return procedure_write_value(procedure, JUNIOR_EE_EN, 0, 1);
    }
    if (procedure->phase == END)
        return PROGRESS_DONE;
    if (procedure->phase == ENABLE) {
        procedure->phase = FETCH;
        return procedure_write_value(procedure, JUNIOR_EE_EN, JUNIOR_EEPROM_KEY, 1);
    }

    uint8_t address = configure->settings[procedure->index].parameter->offset;
    const struct junior_variant *variant = bench->chip->part->variant;
    unsigned pin = variant->program.pin;
    switch (procedure->phase++) {
    case FETCH:
    case READ_BACK:
        return procedure_read(procedure, address, 1);
    case WRITE:
        return procedure_write_value(procedure, address,
                                     settings_applied(configure->settings, configure->count, 0,
                                                      address, procedure->driver.bytes[0]),
                                     1);
    case RISE:
        bench_drive_pin(bench, pin, PULSE_V, EDGE_NS);
        return procedure_delay(procedure, bench, EDGE_NS + PULSE_NS);
    case FALL:
        bench_drive_pin(bench, pin, 0, EDGE_NS);
        return procedure_delay(procedure, bench, 2 * EDGE_NS);
    case RELEASE:
    default:
        bench_drive_pin(bench, pin, NAN, 0);
        procedure->phase = FETCH;
        procedure->index++;
        return procedure_delay(procedure, bench, 0);
    }
}
