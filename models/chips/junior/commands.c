/* Writing the memory map, and the commands that a key in CTRL starts. */
#include "models/chips/junior/firmware.h"
#include "models/chips/junior/messages.h"

void junior_finish_command(struct junior *junior)
{
    junior->mode &= JUNIOR_GPIEN | JUNIOR_GPSTAT | JUNIOR_POR;
    junior->ctrl = 0;
}

static void arm_ship(struct junior *junior, int64_t now_ns)
{
    if (junior->chip.part->hdq)
        junior->power.ship_armed = true;
    else
        NOTIFY(&junior->chip.notices, now_ns, RULE_ACCESS_RESERVED, JUNIOR_TEXT_NO_SHIP,
               .name = junior->chip.part->name);
}

/* Only the highest bit counts. */
static void run_command(struct junior *junior, int64_t now_ns)
{
    uint8_t mode = junior->mode;
    junior_finish_command(junior);
    if (mode & JUNIOR_WRTNAC)
        junior_gauge_set_nac(junior, junior->ar);
    else if (mode & JUNIOR_DONE)
        junior_gauge_set_nac(junior, junior->retained.lmd);
    else if (mode & (JUNIOR_PRST | JUNIOR_FRST))
        junior_reset(junior, now_ns, !(mode & JUNIOR_PRST));
    else if (mode & JUNIOR_SHIP)
        arm_ship(junior, now_ns);
}

static void write_ctrl(struct junior *junior, int64_t now_ns, uint8_t key)
{
    junior->ctrl = key;
    if (key == JUNIOR_COMMAND_KEY) {
        run_command(junior, now_ns);
    } else if (key == JUNIOR_OFFSET_KEY && junior_has_dscc(junior)) {
        if (junior->mode & (JUNIOR_CEO | JUNIOR_CIO))
            junior_dscc_measure_offset(junior, now_ns, !(junior->mode & JUNIOR_CEO));
        else
            junior_finish_command(junior);
    }
}

static void refuse(struct junior *junior, int64_t now_ns, uint8_t address, uint8_t byte)
{
    if (part_register_at(junior->chip.part, address))
        NOTIFY(&junior->chip.notices, now_ns, RULE_ACCESS_READ_ONLY, JUNIOR_TEXT_WRITE_READ_ONLY,
               .values = {byte, address});
    else
        NOTIFY(&junior->chip.notices, now_ns, RULE_ACCESS_RESERVED, JUNIOR_TEXT_WRITE_RESERVED,
               .values = {byte, address});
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
        refuse(junior, now_ns, address, byte);
        accepted = false;
    }
    junior_publish(junior);
    return accepted;
}
