/* A cell file. An accepted cell is written out and read again, and then powers both families. */
#include "sim/cells/files/cells.h"
#include "tests/fuzz/text_input.h"

static void write_and_read(const struct cell_file *cell)
{
    const char *path = fuzz_file("written.yaml", "", 0);
    FILE *stream = fopen(path, "a");
    fuzz_assert(stream);
    cells_write(stream, cell);
    fuzz_assert(fclose(stream) == 0);
    /* Rounding to six digits may merge two points of a curve, which is then refused. */
    struct cell_file again;
    struct error error = {0};
    fuzz_accepted(cells_load_file(path, NULL, (struct location){0}, &again, &error), &error);
}

void fuzz_cell(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file("input.yaml", data, size);
    struct cell_file cell;
    struct error error = {0};
    if (!fuzz_accepted(cells_load_file(path, NULL, (struct location){0}, &cell, &error), &error))
        return;
    write_and_read(&cell);
    fuzz_run_text("cell: {model: input.yaml, soc: 50 %%}\n"
                  "chip: {part: %s, preset: golden}\n"
                  "steps: [Discharge at 2C for 20 s, Charge at 2 W for 20 s, Rest for 1 h]",
                  size % 2 ? "bq27200" : "bq27542-g1");
}
