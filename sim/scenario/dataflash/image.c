#include "sim/scenario/dataflash/image.h"

#include <string.h>

#include "models/chips/command_layer/commands.h"
#include "models/chips/command_layer/mac_rules.h"

/* Other players add no waits of their own, so the file has them all. */
enum { SETTLE_MS = 2, MODE_CHANGE_MS = 1100 };

struct writer {
    FILE *stream;
    const struct stored_data *data;
    const struct protocol *protocol;
};

/* `action` is W or C. */
static void transfer(const struct writer *writer, char action, unsigned address,
                     const uint8_t *bytes, size_t count)
{
    if (writer->data->interface == BUS_HDQ) {
        for (size_t i = 0; i < count; i++)
            fprintf(writer->stream, "%c: %02zX %02X\n", action, address + i, bytes[i]);
        return;
    }
    fprintf(writer->stream, "%c: %02X %02X", action, GAUGE_I2C_ADDRESS << 1, address);
    for (size_t i = 0; i < count; i++)
        fprintf(writer->stream, " %02X", bytes[i]);
    fputc('\n', writer->stream);
}

static void control(const struct writer *writer, char action, uint32_t word)
{
    transfer(writer, action, writer->protocol->control->address,
             (uint8_t[]){(uint8_t)word, (uint8_t)(word >> 8)}, 2);
}

static void wait_ms(const struct writer *writer, int ms)
{
    fprintf(writer->stream, "X: %d\n", ms);
}

static void send(const struct writer *writer, enum subcommand_role role, int then_ms)
{
    control(writer, 'W', protocol_subcommand_for(writer->data->part, role)->code);
    wait_ms(writer, then_ms);
}

static void check_answer(const struct writer *writer, enum subcommand_role role, uint16_t answer)
{
    send(writer, role, SETTLE_MS);
    control(writer, 'C', answer);
}

static void send_key(const struct writer *writer, uint32_t key)
{
    control(writer, 'W', key);
    control(writer, 'W', key >> 16);
}

static void select_block(const struct writer *writer, uint8_t subclass, uint8_t block)
{
    transfer(writer, 'W', writer->protocol->blocks->subclass, (uint8_t[]){subclass, block}, 2);
    wait_ms(writer, SETTLE_MS);
}

static void write_subclass(const struct writer *writer, const struct subclass *subclass)
{
    const struct block_protocol *blocks = writer->protocol->blocks;
    fprintf(writer->stream, "; Subclass %u, %s\n", subclass->id, subclass->name);
    for (size_t offset = 0; offset < subclass->size; offset += BLOCK_SIZE) {
        uint8_t block = (uint8_t)(offset / BLOCK_SIZE);
        uint8_t bytes[BLOCK_SIZE] = {0};
        size_t left = subclass->size - offset;
        memcpy(bytes, writer->data->subclasses[subclass->id] + offset,
               left < sizeof bytes ? left : sizeof bytes);
        uint8_t checksum = block_checksum(bytes, sizeof bytes);
        select_block(writer, subclass->id, block);
        transfer(writer, 'W', blocks->data, bytes, sizeof bytes);
        transfer(writer, 'W', blocks->checksum, &checksum, 1);
        wait_ms(writer, writer->data->part->family->programming.write_ms);
        select_block(writer, subclass->id, block);
        transfer(writer, 'C', blocks->checksum, &checksum, 1);
    }
}

/* A run of bytes in which a parameter lies, of at most a block. The rest is the gauge's own. */
static size_t listed_run(const struct part *part, unsigned address)
{
    size_t size = 0;
    for (size_t i = 0; i < part->parameter_count; i++) {
        const struct parameter *parameter = &part->parameters[i];
        if (parameter->offset == address + size &&
            size + value_type_size(parameter->type) <= BLOCK_SIZE)
            size += value_type_size(parameter->type);
    }
    return size;
}

static void write_range(const struct writer *writer, const struct subclass *range)
{
    const struct mac_protocol *mac = writer->protocol->mac;
    for (size_t at = 0, size; at < range->size; at += size ? size : 1) {
        uint16_t address = (uint16_t)(range->start + at);
        uint8_t packet[2 + BLOCK_SIZE] = {(uint8_t)address, (uint8_t)(address >> 8)};
        size = listed_run(writer->data->part, address);
        if (!size)
            continue;
        memcpy(packet + 2, writer->data->subclasses[range->id] + at, size);
        transfer(writer, 'W', mac->address, packet, 2 + size);
        wait_ms(writer, SETTLE_MS);
        transfer(
            writer, 'W', mac->checksum,
            (uint8_t[]){mac_checksum(address, packet + 2, size), (uint8_t)(size + MAC_OVERHEAD)},
            2);
        wait_ms(writer, writer->data->part->family->programming.write_ms);
        transfer(writer, 'W', mac->address, packet, 2);
        wait_ms(writer, SETTLE_MS);
        transfer(writer, 'C', mac->address, packet, 2 + size);
    }
}

static void write_by_address(const struct writer *writer)
{
    enum { KEY_MS = 5, REINITIALIZE_MS = 2000 };
    const struct stored_data *data = writer->data;
    const struct control_protocol *keys = writer->protocol->control;
    const uint32_t words[] = {keys->unseal_key, keys->unseal_key >> 16, keys->full_access_key,
                              keys->full_access_key >> 16};
    fprintf(writer->stream,
            "; A golden image for the %s, written by bqsim. It fills RAM, so play it after each "
            "reset.\n; Its calibration is that of the simulated part.\n"
            "; Check the device type and the firmware version\n",
            data->part->name);
    send(writer, SUBCOMMAND_FW_VERSION, SETTLE_MS);
    transfer(writer, 'C', writer->protocol->mac->data,
             (uint8_t[]){(uint8_t)(data->device_type >> 8), (uint8_t)data->device_type,
                         (uint8_t)(data->firmware >> 8), (uint8_t)data->firmware},
             4);
    fputs("; Open the gauge\n", writer->stream);
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        control(writer, 'W', words[i]);
        wait_ms(writer, KEY_MS);
    }
    send(writer, SUBCOMMAND_ENTER_CONFIG, MODE_CHANGE_MS);
    for (unsigned id = 0; id < SUBCLASS_IDS; id++)
        if (data->subclasses[id])
            write_range(writer, part_subclass(data->part, id));
    fputs("; Start again from the new data\n", writer->stream);
    send(writer, SUBCOMMAND_LEAVE_CONFIG, REINITIALIZE_MS);
}

void image_write(FILE *stream, const struct stored_data *data)
{
    const struct part *part = data->part;
    const struct protocol *protocol = part->protocol;
    const struct writer writer = {stream, data, protocol};
    if (part->family->programming.method == PROGRAM_ADDRESSES) {
        write_by_address(&writer);
        return;
    }
    fprintf(stream,
            "; A golden image for the %s over %s, written by bqsim in format %d.\n"
            "; It is for simulated parts only: private subclasses have bqsim's own layout.\n"
            "; Check the device type and the firmware version\n",
            part->name, data->interface == BUS_HDQ ? "HDQ" : "I2C", STORED_DATA_FORMAT);
    check_answer(&writer, SUBCOMMAND_DEVICE_TYPE, data->device_type);
    check_answer(&writer, SUBCOMMAND_FW_VERSION, data->firmware);

    fputs("; Open the gauge with the factory's keys\n", stream);
    send_key(&writer, protocol->control->unseal_key);
    if (protocol->has_full_access)
        send_key(&writer, protocol->control->full_access_key);
    if (protocol->config_mask)
        send(&writer, SUBCOMMAND_ENTER_CONFIG, MODE_CHANGE_MS);
    transfer(&writer, 'W', protocol->blocks->control, (uint8_t[]){0}, 1);

    /* With the keys last, a part that fails half way can still be opened. */
    uint8_t keys = protocol->control->key_subclass;
    for (unsigned id = 0; id < SUBCLASS_IDS; id++)
        if (data->subclasses[id] && id != keys)
            write_subclass(&writer, part_subclass(part, id));
    if (data->subclasses[keys])
        write_subclass(&writer, part_subclass(part, keys));

    /* A full reset would undo what was written to RAM. */
    fputs("; Start again from the new data\n", stream);
    send(&writer, protocol->config_mask ? SUBCOMMAND_LEAVE_CONFIG : SUBCOMMAND_RESET,
         MODE_CHANGE_MS);
}
