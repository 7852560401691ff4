/*
 * Programming the EEPROM. A write only fills a latch; the byte is stored when a 21 V pulse ends.
 * A pulse that is too weak stores nothing. One that is too harsh works, and is reported.
 */
#include "models/chips/command_layer/messages.h"
#include "models/chips/junior/firmware.h"

#define MAX_LOGIC_V 7.0 /* anything higher is meant as a pulse */
#define MIN_PULSE_V 20.0
#define MAX_PULSE_V 22.0
#define MIN_VCC_V 3.0
#define MAX_TEMP_C 35.0

enum { MAX_CYCLES = 10 };

static const struct junior_program_spec *spec_of(const struct junior *junior)
{
    return &junior_variant(junior)->program;
}

static const struct eeprom_protocol *protocol_of(const struct junior *junior)
{
    return junior->chip.part->protocol->eeprom;
}

static const char *pin_name(const struct junior *junior)
{
    return junior->chip.part->pins[protocol_of(junior)->pin].name;
}

static void drop_latch(struct junior *junior, int64_t now_ns)
{
    struct junior_eeprom *eeprom = &junior->eeprom;
    if (eeprom->latched_address)
        NOTIFY(&junior->chip.notices, now_ns, RULE_FLASH_UNCOMMITTED, MAP_TEXT_UNPROGRAMMED,
               .values = {eeprom->latched_byte, eeprom->latched_address,
                          (double)protocol_of(junior)->pulse.min,
                          (double)protocol_of(junior)->pulse.max},
               .name = pin_name(junior));
    eeprom->latched_address = 0;
}

void junior_eeprom_enable(struct junior *junior, int64_t now_ns, uint8_t key)
{
    if (junior->eeprom.enable == JUNIOR_EEPROM_KEY && key != JUNIOR_EEPROM_KEY) {
        drop_latch(junior, now_ns);
        if (spec_of(junior)->clears_por)
            junior_set_bits(&junior->mode, JUNIOR_POR, false);
    }
    junior->eeprom.enable = key;
    if (key && key != JUNIOR_EEPROM_KEY)
        NOTIFY(&junior->chip.notices, now_ns, RULE_NOT_MODELLED,
               "the host wrote {byte} to EE_EN; what silicon does then is not published, and here "
               "it disables programming; write only {byte} or 0",
               .values = {key, JUNIOR_EEPROM_KEY});
}

bool junior_eeprom_latch(struct junior *junior, int64_t now_ns, uint8_t address, uint8_t byte)
{
    struct junior_eeprom *eeprom = &junior->eeprom;
    if (eeprom->enable != JUNIOR_EEPROM_KEY) {
        NOTIFY(&junior->chip.notices, now_ns, RULE_ACCESS_READ_ONLY, MAP_TEXT_EEPROM_DISABLED,
               .values = {byte, address, eeprom->enable, JUNIOR_EEPROM_KEY});
        return false;
    }
    if (address != eeprom->latched_address)
        drop_latch(junior, now_ns);
    eeprom->latched_address = address;
    eeprom->latched_byte = byte;
    return true;
}

void junior_eeprom_drive(struct junior *junior, const struct ramp *volts)
{
    struct junior_eeprom *eeprom = &junior->eeprom;
    int64_t edge_ns = volts->to_ns - volts->from_ns;
    if (volts->from < MIN_PULSE_V) {
        eeprom->high_from_ns = volts->to_ns;
        if (volts->to > volts->from)
            eeprom->rise_ns = edge_ns;
    }
    if (volts->to > volts->from || eeprom->is_pulsing) {
        eeprom->peak_v = fmax(eeprom->is_pulsing ? eeprom->peak_v : 0, volts->from);
        eeprom->is_pulsing = fmax(volts->to, eeprom->peak_v) > MAX_LOGIC_V;
    }
    bool was_high = volts->from >= MIN_PULSE_V;
    double end_v = was_high ? MIN_PULSE_V : MAX_LOGIC_V;
    eeprom->ends_ns = NEVER_NS;
    if (eeprom->is_pulsing && volts->to < end_v) {
        eeprom->ends_ns = ramp_reaches_ns(volts, end_v, false);
        eeprom->fall_ns = edge_ns;
        /* The high time leaves out both edges. */
        eeprom->high_ns = was_high ? max_ns(0, volts->from_ns - eeprom->high_from_ns) : 0;
    }
}

static bool is_strong_enough(struct junior *junior, int64_t now_ns, double vcc_v)
{
    const struct junior_eeprom *eeprom = &junior->eeprom;
    struct notice_sink *notices = &junior->chip.notices;
    const struct window_ns *high = &protocol_of(junior)->pulse;
    if (protocol_of(junior)->pin == JUNIOR_PIN_GPIO && junior_pulls_gpio_low(junior))
        NOTIFY(notices, now_ns, RULE_FLASH_LOW_VOLTAGE,
               "{register} was not programmed: the chip's own output held GPIO low against the "
               "pulse; set GPSTAT or GPIEN in MODE first",
               .values = {eeprom->latched_address}, .basis = EVIDENCE_ASSUMED);
    else if (eeprom->peak_v < MIN_PULSE_V)
        NOTIFY(notices, now_ns, RULE_FLASH_LOW_VOLTAGE,
               "{register} was not programmed: the pulse on {name} reached {v}; apply {v} to {v}",
               .values = {eeprom->latched_address, eeprom->peak_v, MIN_PULSE_V, MAX_PULSE_V},
               .name = pin_name(junior));
    else if (vcc_v < MIN_VCC_V)
        NOTIFY(notices, now_ns, RULE_FLASH_LOW_VOLTAGE,
               "{register} was not programmed: VCC was {v}; raise it to {v} or more",
               .values = {eeprom->latched_address, vcc_v, MIN_VCC_V});
    else if (eeprom->high_ns < high->min)
        NOTIFY(notices, now_ns, RULE_FLASH_UNCOMMITTED,
               "{register} was not programmed: the pulse on {name} lasted {ns}; hold it for {ns} "
               "to {ns}",
               .values = {eeprom->latched_address, (double)eeprom->high_ns, (double)high->min,
                          (double)high->max},
               .name = pin_name(junior));
    else
        return true;
    return false;
}

static void check_time(struct junior *junior, int64_t now_ns, const char *what, int64_t time_ns,
                       const struct window_ns *limits)
{
    if (time_ns < limits->min || time_ns > limits->max)
        NOTIFY(&junior->chip.notices, now_ns, RULE_ANALOG_OUT_OF_RANGE,
               "the programming pulse's {name} was {ns}, which may damage the EEPROM; make it {ns} "
               "to {ns}",
               .values = {(double)time_ns, (double)limits->min, (double)limits->max}, .name = what);
}

static void check_stress(struct junior *junior, int64_t now_ns, double temp_c)
{
    const struct junior_program_spec *spec = spec_of(junior);
    const struct junior_eeprom *eeprom = &junior->eeprom;
    check_time(junior, now_ns, "rise time", eeprom->rise_ns, &spec->edge);
    check_time(junior, now_ns, "high time", eeprom->high_ns, &protocol_of(junior)->pulse);
    check_time(junior, now_ns, "fall time", eeprom->fall_ns, &spec->edge);
    if (eeprom->peak_v > MAX_PULSE_V)
        NOTIFY(&junior->chip.notices, now_ns, RULE_ANALOG_OUT_OF_RANGE,
               "the pulse on {name} reached {v}, which may damage the chip; apply {v} to {v}",
               .values = {eeprom->peak_v, MIN_PULSE_V, MAX_PULSE_V}, .name = pin_name(junior));
    if (temp_c < spec->min_temp_c || temp_c > MAX_TEMP_C)
        NOTIFY(&junior->chip.notices, now_ns, RULE_ANALOG_OUT_OF_RANGE,
               "the EEPROM was programmed at {c} and may not keep its data; program it between {c} "
               "and {c}",
               .values = {temp_c, spec->min_temp_c, MAX_TEMP_C});
}

void junior_eeprom_end_pulse(struct junior *junior, int64_t now_ns,
                             const struct chip_inputs *inputs)
{
    struct junior_eeprom *eeprom = &junior->eeprom;
    eeprom->ends_ns = NEVER_NS;
    eeprom->is_pulsing = false;
    if (!eeprom->latched_address)
        return;
    if (is_strong_enough(junior, now_ns, inputs->vcc_v)) {
        unsigned index = eeprom->latched_address - (unsigned)JUNIOR_ILMD;
        check_stress(junior, now_ns, inputs->temp_c);
        if (++eeprom->cycles[index] > MAX_CYCLES)
            NOTIFY(&junior->chip.notices, now_ns, RULE_FLASH_WEAR,
                   "{register} has been programmed {n} times, and the EEPROM is good for {n}; "
                   "program it once, when the pack is made",
                   .values = {eeprom->latched_address, eeprom->cycles[index], MAX_CYCLES});
        if (!eeprom->failing)
            eeprom->bytes[index] = eeprom->latched_byte;
    }
    eeprom->latched_address = 0;
}
