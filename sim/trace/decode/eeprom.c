/* Programming an EEPROM: a key enables it, a write fills a latch, and a pulse stores the byte. */
#include "models/chips/command_layer/messages.h"
#include "sim/trace/decode/gauge.h"

/* The pulse is on another pin, so only a byte that left no time for one is known to be lost. */
static void drop_latch(struct gauge *gauge, int64_t time_ns)
{
    struct eeprom_state *state = &gauge->eeprom;
    const struct eeprom_protocol *eeprom = gauge->protocol->eeprom;
    if (state->latched_address && time_ns - state->latched_ns < eeprom->pulse.min)
        GAUGE_NOTIFY(gauge, time_ns, RULE_FLASH_UNCOMMITTED, MAP_TEXT_UNPROGRAMMED,
                     .values = {state->latched_byte, state->latched_address,
                                (double)eeprom->pulse.min, (double)eeprom->pulse.max},
                     .name = gauge->part->pins[eeprom->pin].name);
    state->latched_address = 0;
}

static bool is_disabled(const struct gauge *gauge)
{
    int enable = gauge->eeprom.enable;
    return enable != NOT_KNOWN && enable != gauge->protocol->eeprom->key;
}

bool eeprom_take(struct gauge *gauge, struct access_run *access)
{
    struct eeprom_state *state = &gauge->eeprom;
    const struct eeprom_protocol *eeprom = gauge->protocol->eeprom;
    uint8_t byte = access->run.bytes[0];
    int64_t time_ns = access->run.times_ns[0];
    if (access->address == eeprom->enable)
        state->enable = byte;
    if (access->reads)
        return false;
    if (access->address >= eeprom->first && !is_disabled(gauge)) {
        if (access->address != state->latched_address)
            drop_latch(gauge, time_ns);
        *state = (struct eeprom_state){state->enable, (uint8_t)access->address, byte, time_ns};
        access->verb = "write EEPROM";
    }
    if (access->address != eeprom->enable)
        return false;
    if (byte != eeprom->key)
        drop_latch(gauge, time_ns);
    if (byte && byte != eeprom->key)
        return false;
    phrase_say(&gauge->phrase, "%s EEPROM programming", byte ? "enable" : "disable");
    return true;
}

void eeprom_check_write(struct gauge *gauge, int64_t time_ns, unsigned address, uint8_t byte,
                        bool refused)
{
    const struct eeprom_protocol *eeprom = gauge->protocol->eeprom;
    int enable = gauge->eeprom.enable;
    if (address >= eeprom->first && (enable == NOT_KNOWN ? refused : is_disabled(gauge)))
        GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_READ_ONLY, MAP_TEXT_EEPROM_DISABLED,
                     .values = {byte, address, enable == NOT_KNOWN ? 0 : enable, eeprom->key});
}
