/* A file of TI's tools, read as a FlashStream for either bus and as a .gg.csv. */
#include "sim/dataflash/flashstream.h"
#include "sim/dataflash/gg_file.h"
#include "tests/fuzz/fuzz.h"

static void read_flashstream(const char *path, enum bus_kind bus, struct arena *memory)
{
    struct error error = {0};
    struct flashstream stream;
    if (!fuzz_accepted(flashstream_read(path, bus, memory, &stream, &error), &error))
        return;
    for (size_t i = 0; i < stream.count; i++) {
        const struct flash_command *command = &stream.commands[i];
        if (command->action == FLASH_WAIT)
            fuzz_assert(command->wait_ns >= 0);
        else
            fuzz_assert(command->device < 0x80 && command->count <= FLASHSTREAM_LONGEST_LINE);
    }
}

static void read_gg_file(const char *path, struct arena *memory)
{
    struct error error = {0};
    struct gg_file file;
    if (!fuzz_accepted(gg_file_read(path, memory, &file, &error), &error))
        return;
    for (size_t i = 0; i < file.count; i++) {
        const struct gg_row *row = &file.rows[i];
        fuzz_assert(row->subclass && row->name && row->value && row->unit && row->where.line > 0);
    }
}

void fuzz_dataflash(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file("input", data, size);
    struct arena memory = {0};
    read_flashstream(path, BUS_I2C, &memory);
    read_flashstream(path, BUS_HDQ, &memory);
    read_gg_file(path, &memory);
    arena_free(&memory);
}
