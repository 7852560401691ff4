/* The byte level of both buses. HDQ latches nothing, so a word can tear between two reads. */
#include "models/chips/command_layer/messages.h"
#include "models/chips/junior/firmware.h"

enum { LAST_ADDRESS = JUNIOR_ADDRESS_COUNT - 1 };

static void step_pointer(struct junior_i2c *i2c)
{
    i2c->pointer = (uint8_t)((i2c->pointer + 1) & LAST_ADDRESS);
}

void junior_i2c_stop(void *device, int64_t now_ns)
{
    (void)now_ns;
    struct junior_i2c *i2c = &((struct junior *)device)->i2c;
    i2c->written = 0;
    i2c->has_odd_byte = false;
}

struct port_reply junior_i2c_address(void *device, int64_t now_ns, uint8_t address, bool read)
{
    (void)read;
    junior_i2c_stop(device, now_ns);
    return (struct port_reply){.ack = address == GAUGE_I2C_ADDRESS};
}

static bool take_command(struct junior *junior, int64_t now_ns, uint8_t command)
{
    if (!protocol_check_address(junior->chip.part->protocol, &junior->chip.notices, now_ns, command,
                                LAST_ADDRESS))
        return false;
    junior->i2c.pointer = command;
    junior->i2c.written = 1;
    return true;
}

struct port_reply junior_i2c_write(void *device, int64_t now_ns, uint8_t byte)
{
    struct junior *junior = device;
    struct junior_i2c *i2c = &junior->i2c;
    if (!i2c->written)
        return (struct port_reply){.ack = take_command(junior, now_ns, byte)};
    if (++i2c->written > 2) {
        NOTIFY(&junior->chip.notices, now_ns, RULE_I2C_MULTI_BYTE_WRITE, MAP_TEXT_MULTI_BYTE,
               .values = {i2c->written - 1, i2c->pointer}, .name = junior->chip.part->name);
        return (struct port_reply){.ack = false};
    }
    bool accepted = junior_write(junior, now_ns, i2c->pointer, byte);
    step_pointer(i2c);
    return (struct port_reply){.ack = accepted};
}

/* An even address captures the next byte too, and keeps it until the transfer ends. */
struct port_reply junior_i2c_read(void *device, int64_t now_ns)
{
    struct junior *junior = device;
    struct junior_i2c *i2c = &junior->i2c;
    uint8_t address = i2c->pointer;
    step_pointer(i2c);
    if (i2c->has_odd_byte) {
        i2c->has_odd_byte = false;
        if (!part_register_at(junior->chip.part, address))
            junior_check_read(junior, now_ns, address);
        return (struct port_reply){.ack = true, .byte = i2c->odd_byte};
    }
    junior_check_read(junior, now_ns, address);
    i2c->has_odd_byte = address % 2 == 0;
    if (i2c->has_odd_byte)
        i2c->odd_byte = junior_peek_byte(junior, i2c->pointer);
    return (struct port_reply){.ack = true, .byte = junior_peek_byte(junior, address)};
}

struct port_reply junior_hdq_read(void *device, int64_t now_ns, uint8_t address)
{
    junior_check_read(device, now_ns, address);
    return (struct port_reply){.ack = true, .byte = junior_peek_byte(device, address)};
}

void junior_hdq_write(void *device, int64_t now_ns, uint8_t address, uint8_t byte)
{
    junior_write(device, now_ns, address, byte);
}
