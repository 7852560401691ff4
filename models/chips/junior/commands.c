/* Writing the memory map, and the commands that a key in CTRL starts. */
#include "models/chips/command_layer/messages.h"
#include "models/chips/junior/firmware.h"

void junior_finish_command(struct junior *junior)
{
    junior->mode &= JUNIOR_GPIEN | JUNIOR_GPSTAT | JUNIOR_POR;
    junior->ctrl = 0;
}

static void set_nac(struct junior *junior, int64_t now_ns, double nac)
{
    double from_pct = junior_soc_pct(junior);
    junior_gauge_set_nac(junior, now_ns, nac);
    junior_explain_jump(junior, now_ns, JUNIOR_JUMP_HOST, from_pct);
}

static void arm_ship(struct junior *junior, int64_t now_ns)
{
    junior->power.ship_armed = true;
    junior->told.ship_asked_ns = now_ns;
    junior->told.ship_refused = false;
}

static void write_ctrl(struct junior *junior, int64_t now_ns, uint8_t key)
{
    const struct part *part = junior->chip.part;
    const struct keyed_command *command = protocol_keyed_command(part->protocol, key, junior->mode);
    junior->ctrl = key;
    if (command && key == JUNIOR_OFFSET_KEY) {
        junior_dscc_measure_offset(junior, now_ns, command->bit == JUNIOR_CIO);
        return;
    }
    if (protocol_keyed_command(part->protocol, key, UINT8_MAX))
        junior_finish_command(junior);
    if (!command)
        return;
    if (command->needs_hdq && !part->hdq)
        NOTIFY(&junior->chip.notices, now_ns, RULE_ACCESS_RESERVED, MAP_TEXT_NO_SHIP,
               .name = part->name);
    else if (command->bit == JUNIOR_SHIP)
        arm_ship(junior, now_ns);
    else if (command->bit & (JUNIOR_PRST | JUNIOR_FRST))
        junior_reset(junior, now_ns, command->bit == JUNIOR_FRST);
    else
        set_nac(junior, now_ns, command->bit == JUNIOR_DONE ? junior->retained.lmd : junior->ar);
}

bool junior_write(struct junior *junior, int64_t now_ns, uint8_t address, uint8_t byte)
{
    bool accepted = true;
    if (address == JUNIOR_CTRL) {
        write_ctrl(junior, now_ns, byte);
    } else if (address == JUNIOR_MODE) {
        junior->mode = byte;
        junior_pins_refresh(junior);
    } else if (address == JUNIOR_AR) {
        junior->ar = (uint16_t)((junior->ar & 0xFF00) | byte);
    } else if (address == JUNIOR_AR + 1) {
        junior->ar = (uint16_t)((junior->ar & 0x00FF) | byte << 8);
    } else if (address == JUNIOR_EE_EN) {
        junior_eeprom_enable(junior, now_ns, byte);
    } else if (address >= JUNIOR_ILMD && address < JUNIOR_ADDRESS_COUNT) {
        accepted = junior_eeprom_latch(junior, now_ns, address, byte);
    } else {
        const struct part *part = junior->chip.part;
        protocol_refuse_write(part->protocol, &junior->chip.notices, now_ns, address, byte,
                              !part_register_at(part, address));
        accepted = false;
    }
    junior_publish(junior);
    return accepted;
}
