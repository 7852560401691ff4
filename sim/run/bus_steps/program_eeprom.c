/* `configure` by PROGRAM_EEPROM: enable, then write, read and pulse for each byte, then disable. */
#include "sim/run/bus_steps/steps.h"

enum phase { ENABLE, FETCH, WRITE, READ_BACK, RISE, FALL, RELEASE, END };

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
    const struct part *part = bench->chip->part;
    const struct eeprom_protocol *eeprom = part->protocol->eeprom;
    const struct programming *programming = &part->family->programming;
    while (procedure->index < configure->count && already_programmed(configure, procedure->index))
        procedure->index++;
    if (procedure->phase == FETCH && procedure->index == configure->count) {
        procedure->phase = END;
        return procedure_write_value(procedure, eeprom->enable, 0, 1);
    }
    if (procedure->phase == END)
        return PROGRESS_DONE;
    if (procedure->phase == ENABLE) {
        procedure->phase = FETCH;
        return procedure_write_value(procedure, eeprom->enable, eeprom->key, 1);
    }

    uint8_t address = (uint8_t)configure->settings[procedure->index].parameter->offset;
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
        bench_drive_pin(bench, eeprom->pin, programming->pulse_v, EDGE_NS);
        return procedure_delay(procedure, bench, EDGE_NS + programming->write_ms * NS_PER_MS);
    case FALL:
        bench_drive_pin(bench, eeprom->pin, 0, EDGE_NS);
        return procedure_delay(procedure, bench, 2 * EDGE_NS);
    case RELEASE:
    default:
        bench_drive_pin(bench, eeprom->pin, NAN, 0);
        procedure->phase = FETCH;
        procedure->index++;
        return procedure_delay(procedure, bench, 0);
    }
}
