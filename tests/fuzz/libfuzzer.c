/* libFuzzer's entry, compiled once for each target. */
#include <string.h>

#include "sim/cells/files/cells.h"
#include "tests/fuzz/fuzz.h"

fuzz_target FUZZ_TARGET;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FUZZ_TARGET(data, size);
    return 0;
}

/* Reading the built-in cells again would take most of an input's time; the linker diverts it. */
bool real_builtin(size_t index, struct cell_file *file,
                  struct error *error) __asm__("__real_cells_builtin");
bool kept_builtin(size_t index, struct cell_file *file,
                  struct error *error) __asm__("__wrap_cells_builtin");
bool real_load(const char *name, const char *folder, struct location where,
               struct cell_model *model, struct error *error) __asm__("__real_cells_load");
bool kept_load(const char *name, const char *folder, struct location where,
               struct cell_model *model, struct error *error) __asm__("__wrap_cells_load");

bool kept_builtin(size_t index, struct cell_file *file, struct error *error)
{
    static struct cell_file kept[16];
    fuzz_assert(index < sizeof kept / sizeof *kept);
    if (!kept[index].model.name[0])
        fuzz_assert(real_builtin(index, &kept[index], error));
    *file = kept[index];
    return true;
}

bool kept_load(const char *name, const char *folder, struct location where,
               struct cell_model *model, struct error *error)
{
    struct cell_file file;
    for (size_t i = 0; i < cells_builtin_count(); i++) {
        if (strcmp(name, cells_builtin_name(i)) == 0 && kept_builtin(i, &file, error)) {
            *model = file.model;
            return true;
        }
    }
    return real_load(name, folder, where, model, error);
}
