/* A file as a FlashStream, a .gg.csv and a stored-data.yaml. What is accepted is then used. */
#include <stdlib.h>

#include "models/core/numbers.h"
#include "sim/scenario/dataflash/flashstream.h"
#include "sim/scenario/dataflash/gg_file.h"
#include "sim/scenario/dataflash/image.h"
#include "tests/fuzz/text_input.h"

#define INPUT "input.gg.csv"

static bool is_flashstream(const char *path, enum bus_kind bus, struct arena *memory)
{
    struct error error = {0};
    struct flashstream stream;
    return fuzz_accepted(flashstream_read(path, bus, memory, &stream, &error), &error);
}

static void play_flashstream(const char *path, enum bus_kind bus, struct arena *memory)
{
    if (is_flashstream(path, bus, memory))
        fuzz_run_text("chip: {part: bq27542-g1, interface: %s}\nsteps: [flashstream: " INPUT "]",
                      bus == BUS_I2C ? "i2c" : "hdq");
}

static void apply_gg_file(const char *path, size_t size, struct arena *memory)
{
    static const char *const parts[] = {"bq27542-g1", "bq27500", "bq27425-g2a"};
    struct error error = {0};
    struct gg_file file;
    if (fuzz_accepted(gg_file_read(path, memory, &file, &error), &error))
        fuzz_run_text("chip: {part: %s, config: " INPUT "}\nsteps: [Discharge at 1C for 5 s]",
                      parts[size % COUNT_OF(parts)]);
}

static void make_image(const char *path, struct arena *memory)
{
    struct error error = {0};
    struct stored_data data;
    if (!fuzz_accepted(stored_data_read(path, memory, &data, &error), &error))
        return;
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    fuzz_assert(stream);
    image_write(stream, &data);
    fuzz_assert(fclose(stream) == 0);
    fuzz_assert(is_flashstream(fuzz_file("image.gm.fs", text, size), data.interface, memory));
    free(text);
}

void fuzz_dataflash(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file(INPUT, data, size);
    struct arena memory = {0};
    play_flashstream(path, size % 2 ? BUS_HDQ : BUS_I2C, &memory);
    apply_gg_file(path, size, &memory);
    make_image(path, &memory);
    arena_free(&memory);
}
