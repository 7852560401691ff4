#include "sim/scenario/dataflash/image.h"

#include <string.h>

#include "sim/scenario/dataflash/sequences.h"

/* Other players add no waits of their own, so the file has them all. */
enum { SETTLE_MS = 2, MODE_CHANGE_MS = 1100 };

struct writer {
    FILE *stream;
    const struct stored_data *data;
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
    transfer(writer, action, IT_CONTROL, (uint8_t[]){(uint8_t)word, (uint8_t)(word >> 8)}, 2);
}

static void wait_ms(const struct writer *writer, int ms)
{
    fprintf(writer->stream, "X: %d\n", ms);
}

static void check_answer(const struct writer *writer, uint16_t subcommand, uint16_t answer)
{
    control(writer, 'W', subcommand);
    wait_ms(writer, SETTLE_MS);
    control(writer, 'C', answer);
}

static void send_key(const struct writer *writer, uint32_t key)
{
    control(writer, 'W', key);
    control(writer, 'W', key >> 16);
}

static void select_block(const struct writer *writer, uint8_t subclass, uint8_t block)
{
    transfer(writer, 'W', IT_CLASS, (uint8_t[]){subclass, block}, 2);
    wait_ms(writer, SETTLE_MS);
}

static void write_subclass(const struct writer *writer, const struct subclass *subclass)
{
    fprintf(writer->stream, "; Subclass %u, %s\n", subclass->id, subclass->name);
    for (size_t offset = 0; offset < subclass->size; offset += IT_BLOCK_SIZE) {
        uint8_t block = (uint8_t)(offset / IT_BLOCK_SIZE);
        uint8_t bytes[IT_BLOCK_SIZE] = {0};
        size_t left = subclass->size - offset;
        memcpy(bytes, writer->data->subclasses[subclass->id] + offset,
               left < sizeof bytes ? left : sizeof bytes);
        uint8_t checksum = it_checksum(bytes, sizeof bytes);
        select_block(writer, subclass->id, block);
        transfer(writer, 'W', IT_BLOCK_DATA, bytes, sizeof bytes);
        transfer(writer, 'W', IT_BLOCK_CHECKSUM, &checksum, 1);
        wait_ms(writer, writer->data->part->family->programming.blocks.commit_ms);
        select_block(writer, subclass->id, block);
        transfer(writer, 'C', IT_BLOCK_CHECKSUM, &checksum, 1);
    }
}

void image_write(FILE *stream, const struct stored_data *data)
{
    const struct writer writer = {stream, data};
    const struct part *part = data->part;
    fprintf(stream,
            "; A golden image for the %s over %s, written by bqsim.\n"
            "; It is for simulated parts only: private subclasses have bqsim's own layout.\n"
            "; Check the device type and the firmware version\n",
            part->name, data->interface == BUS_HDQ ? "HDQ" : "I2C");
    check_answer(&writer, IT_DEVICE_TYPE, data->device_type);
    check_answer(&writer, IT_FW_VERSION, data->firmware);

    fputs("; Open the gauge with the factory's keys\n", stream);
    send_key(&writer, IT_FACTORY_UNSEAL_KEY);
    if (it_has_full_access(part))
        send_key(&writer, IT_FACTORY_FULL_ACCESS_KEY);
    if (it_has_config_update(part)) {
        control(&writer, 'W', IT_SET_CFGUPDATE);
        wait_ms(&writer, MODE_CHANGE_MS);
    }
    transfer(&writer, 'W', IT_BLOCK_CONTROL, (uint8_t[]){0}, 1);

    /* With the keys last, a part that fails half way can still be opened. */
    for (unsigned id = 0; id < SUBCLASS_IDS; id++)
        if (data->subclasses[id] && id != IT_KEY_SUBCLASS)
            write_subclass(&writer, part_subclass(part, id));
    if (data->subclasses[IT_KEY_SUBCLASS])
        write_subclass(&writer, part_subclass(part, IT_KEY_SUBCLASS));

    /* A full reset would undo what was written to RAM. */
    fputs("; Start again from the new data\n", stream);
    control(&writer, 'W', it_has_config_update(part) ? IT_SOFT_RESET : IT_RESET);
    wait_ms(&writer, MODE_CHANGE_MS);
}
