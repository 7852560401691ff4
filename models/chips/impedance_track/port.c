/* The firmware's side of I2C and HDQ: access rights, the address pointer, and clock stretching. */
#include "models/chips/command_layer/messages.h"
#include "models/chips/impedance_track/firmware.h"

#define FLOW_CONTROL_NS (40 * NS_PER_US)
#define WAKING_NS (2 * NS_PER_MS)

static const struct port_reply refusal = {.ack = false};

static bool listens(struct it *it, int64_t now_ns)
{
    int64_t early_ns = it->port.listens_ns - now_ns;
    if (early_ns > 0)
        IT_NOTIFY(it, now_ns, RULE_HOST_TOO_EARLY, IT_TEXT_STARTING,
                  .values = {(double)max_ns(IT_STARTUP_NS - early_ns, 0), IT_STARTUP_NS});
    return early_ns <= 0;
}

static bool halted(const struct it *it)
{
    return it_asleep(it) || it->mode == IT_HIBERNATE;
}

static void wake_on_traffic(struct it *it, int64_t now_ns)
{
    if (it->mode == IT_FULLSLEEP || it->mode == IT_HIBERNATE) {
        it_wake_on_traffic(it, now_ns);
        it_publish(it, now_ns);
    }
}

static uint8_t last_address(const struct it *it)
{
    return it->mode == IT_ROM ? ROM_REGISTERS - 1 : it_variant(it)->last_address;
}

static bool exists(struct it *it, int64_t now_ns, uint8_t address)
{
    uint8_t last = last_address(it);
    if (address > last)
        IT_NOTIFY(it, now_ns, RULE_ACCESS_RESERVED, IT_TEXT_PAST_LAST_COMMAND,
                  .values = {address, last});
    return address <= last;
}

static bool refuse_write(struct it *it, int64_t now_ns, uint8_t address)
{
    if (it->word_at[address] == WORD_NONE)
        IT_NOTIFY(it, now_ns, RULE_ACCESS_RESERVED, IT_TEXT_WRITE_RESERVED, .values = {address});
    else
        IT_NOTIFY(it, now_ns, RULE_ACCESS_READ_ONLY, IT_TEXT_WRITE_READ_ONLY, .values = {address});
    return false;
}

static bool write_standard(struct it *it, int64_t now_ns, uint8_t address, uint8_t byte)
{
    struct it_ram *ram = &it->ram;
    enum it_word word = it->word_at[address];
    const struct chip_register *reg = part_register_at(it->chip.part, address);
    uint16_t *value = &ram->words[address / 2];
    bool writable = reg && reg->access == ACCESS_READ_WRITE;
    if (!writable && !(it_variant(it)->writable_words && !it_flag(it, FLAG_SS) &&
                       address <= IT_LAST_WRITABLE_WORD))
        return refuse_write(it, now_ns, address);
    if (word != WORD_CONTROL && (word != WORD_TEMPERATURE || !writable))
        *value = it_word(it, word, address);
    *value = (uint16_t)(address % 2 ? byte << 8 | (*value & 0xFF) : (*value & 0xFF00) | byte);
    if (!writable)
        ram->overwritten |= 1U << address / 2;
    else if (word == WORD_CONTROL && address % 2)
        it_control(it, now_ns, *value);
    else if (word != WORD_CONTROL && (word != WORD_TEMPERATURE || address % 2))
        it_write_word(it, word, *value);
    /* The result of a write is due within two seconds, asleep too. */
    if (word != WORD_CONTROL && it_asleep(it))
        it->update_ns = min_ns(it->update_ns, now_ns + it->second_ns);
    return true;
}

static bool write_byte(struct it *it, int64_t now_ns, uint8_t address, uint8_t byte)
{
    bool taken;
    if (it->mode == IT_ROM)
        taken = it_rom_write(it, now_ns, address, byte);
    else if (address < IT_CLASS)
        taken = write_standard(it, now_ns, address, byte);
    else if (it->word_at[address] == WORD_BLOCK_INTERFACE)
        taken = it_block_write(it, now_ns, address, byte);
    else
        taken = refuse_write(it, now_ns, address);
    it_publish(it, now_ns);
    return taken;
}

static uint8_t read_byte(struct it *it, int64_t now_ns, uint8_t address)
{
    enum it_word word = it->word_at[address];
    if (word == WORD_CONTROL)
        it_control_check_ready(it, now_ns);
    else if (word == WORD_BLOCK_INTERFACE)
        it_block_prepare_read(it, now_ns, address);
    else if (word == WORD_TEMPERATURE)
        it_sample_temperature(it);
    else if (word == WORD_NONE && it->port.data_bytes == 0)
        IT_NOTIFY(it, now_ns, RULE_ACCESS_RESERVED, IT_TEXT_READ_RESERVED, .values = {address});
    it_count_read(it, now_ns, address);
    return it_read_byte(it, address);
}

/* A reset waits for the end of the transaction that asked for it. */
static void end_transaction(struct it *it, int64_t now_ns)
{
    if (it->reset_pending) {
        it->wake_pending = true;
        it_publish(it, now_ns);
    }
}

struct port_reply it_i2c_address(void *device, int64_t now_ns, uint8_t address, bool read)
{
    struct it *it = device;
    struct it_port *port = &it->port;
    if (it->interface != BUS_I2C)
        return refusal;
    bool begins = !port->in_transaction;
    int64_t waking_ns = begins && halted(it) ? WAKING_NS : 0;
    if (it->mode == IT_FULLSLEEP)
        wake_on_traffic(it, now_ns);
    if (address != (it->mode == IT_ROM ? ROM_I2C_ADDRESS : GAUGE_I2C_ADDRESS))
        return (struct port_reply){.stretch_ns =
                                       it_variant(it)->wakes_for_any_packet ? waking_ns : 0};
    if (!listens(it, now_ns))
        return refusal;
    wake_on_traffic(it, now_ns);
    port->in_transaction = true;
    port->expects_pointer = !read;
    port->data_bytes = 0;
    port->latched = false;
    int64_t stretch_ns = max_ns(max_ns(waking_ns, FLOW_CONTROL_NS), it->memory.busy_ns - now_ns);
    return (struct port_reply){.ack = true, .stretch_ns = stretch_ns};
}

struct port_reply it_i2c_write(void *device, int64_t now_ns, uint8_t byte)
{
    struct it *it = device;
    struct it_port *port = &it->port;
    int64_t byte_ns = now_ns - port->byte_ns;
    port->byte_ns = now_ns;
    if (!exists(it, now_ns, port->expects_pointer ? byte : port->pointer))
        return refusal;
    if (port->expects_pointer) {
        port->expects_pointer = false;
        port->pointer = byte;
        return (struct port_reply){.ack = true};
    }
    if (++port->data_bytes == 2 && it_variant(it)->one_byte_when_fast && byte_ns < IT_SLOW_BYTE_NS)
        IT_NOTIFY(it, now_ns, RULE_I2C_MULTI_BYTE_WRITE, IT_TEXT_MULTI_BYTE,
                  .values = {port->pointer - 1, 9 / ns_to_s(max_ns(byte_ns, 1))});
    if (!write_byte(it, now_ns, port->pointer, byte))
        return refusal;
    port->pointer++;
    return (struct port_reply){.ack = true};
}

struct port_reply it_i2c_read(void *device, int64_t now_ns)
{
    struct it *it = device;
    struct it_port *port = &it->port;
    uint8_t address = port->pointer;
    struct port_reply reply = {.ack = true, .byte = 0xFF};
    if (address > last_address(it))
        return reply;
    if (it->mode == IT_ROM) {
        reply.byte = it->rom[address];
    } else if (port->latched) {
        it_count_read(it, now_ns, address);
        reply.byte = port->latch;
        port->latched = false;
    } else {
        reply.byte = read_byte(it, now_ns, address);
        /* Reading a word's low byte fixes its high one. */
        port->latched = address % 2 == 0 && it->word_at[address] < WORD_APPLICATION_STATUS;
        if (port->latched)
            port->latch = it_read_byte(it, address + 1);
        it->ram.control.early = false;
    }
    port->data_bytes++;
    port->pointer++;
    return reply;
}

void it_i2c_stop(void *device, int64_t now_ns)
{
    struct it *it = device;
    it->port.in_transaction = false;
    end_transaction(it, now_ns);
}

static bool answers_hdq(struct it *it, int64_t now_ns)
{
    if (it->interface != BUS_HDQ || it->mode == IT_ROM || !listens(it, now_ns))
        return false;
    wake_on_traffic(it, now_ns);
    return true;
}

struct port_reply it_hdq_read(void *device, int64_t now_ns, uint8_t address)
{
    struct it *it = device;
    if (!answers_hdq(it, now_ns))
        return refusal;
    struct port_reply reply = {.ack = true, .byte = read_byte(it, now_ns, address)};
    it->ram.control.early = false;
    return reply;
}

void it_hdq_write(void *device, int64_t now_ns, uint8_t address, uint8_t byte)
{
    struct it *it = device;
    if (!answers_hdq(it, now_ns))
        return;
    write_byte(it, now_ns, address, byte);
    end_transaction(it, now_ns);
}
