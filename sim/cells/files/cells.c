#include "sim/cells/files/cells.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "models/cell/circuit.h"
#include "sim/base/support/buffer.h"
#include "sim/base/support/names.h"
#include "sim/cells/files/builtin.h"
#include "sim/cells/files/datasheet.h"

static void name_after_file(struct cell_model *model, const char *path)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    struct buffer text = BUFFER_OVER(model->name);
    buffer_add(&text, "%.*s", (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)), name);
    make_printable(model->name);
}

static bool read_file(const char *path, struct cell_file *file, struct error *error)
{
    struct arena memory = {0};
    const struct node *root = tree_read(&memory, path, error);
    bool ok = root && cells_read_with_defaults(root, file, error);
    arena_free(&memory);
    if (ok && !file->model.name[0])
        name_after_file(&file->model, path);
    return ok;
}

static bool refuse_name(const char *name, struct location where, struct error *error)
{
    struct name_hint hint = name_hint_for(name);
    for (size_t i = 0; i < builtin_cells.count; i++)
        name_hint_offer(&hint, builtin_cells.cells[i].name);
    if (names_equal(name, CELLS_SUPPLY))
        return fail_at(error, where, "a cell is needed here, not a supply%s",
                       name_hint_text(&hint));
    name_hint_offer(&hint, CELLS_SUPPLY);
    return fail_at(error, where, "unknown cell '%.80s': no built-in and no file has that name%s",
                   name, name_hint_text(&hint));
}

bool cells_load_file(const char *name, const char *folder, struct location where,
                     struct cell_file *file, struct error *error)
{
    for (size_t i = 0; i < builtin_cells.count; i++)
        if (names_equal(name, builtin_cells.cells[i].name))
            return cells_builtin(i, file, error);

    char path[PATH_MAX];
    struct buffer text = BUFFER_OVER(path);
    if (folder && *folder && strcmp(folder, ".") != 0 && *name != '/')
        buffer_add(&text, "%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/");
    buffer_add(&text, "%s", name);
    struct stat status;
    int cause = 0;
    if (text.full)
        cause = ENAMETOOLONG;
    else if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        cause = errno;
    else if (S_ISDIR(status.st_mode))
        cause = EISDIR;
    else
        return read_file(path, file, error);

    if (!*name || (cause == ENOENT && !strpbrk(name, "/.")))
        return refuse_name(name, where, error);
    return fail_at(error, where, "cannot read the cell file '%.400s': %s", path, strerror(cause));
}

bool cells_load(const char *name, const char *folder, struct location where,
                struct cell_model *model, struct error *error)
{
    struct cell_file file;
    if (!cells_load_file(name, folder, where, &file, error))
        return false;
    *model = file.model;
    return true;
}

bool cells_stand_in(struct cell_model *model, struct error *error)
{
    if (!cells_load(CELLS_DEFAULT, NULL, (struct location){0}, model, error))
        return false;
    cell_scale(model, 1);
    model->capacity_ah = model->rated_ah;
    snprintf(model->name, sizeof model->name, "%s", CELLS_SUPPLY);
    return true;
}

static void measure_resistance(const struct cell_model *model, double temp_c, double hours,
                               float ohm[CHEMISTRY_POINTS])
{
    struct circuit_factors factors = circuit_factors_at(model, temp_c, 1, 1);
    double load_a = model->rated_ah / hours;
    for (int i = 0; i < CHEMISTRY_POINTS; i++) {
        double soc = i / (CHEMISTRY_POINTS - 1.0);
        double loaded_v = circuit_sustained_v(model, &factors, soc, -load_a);
        ohm[i] = (float)((cell_ocv_v(model, soc) - (loaded_v > 0 ? loaded_v : 0)) / load_a);
    }
}

void cell_chemistry(const struct cell_model *model, struct chemistry *chemistry)
{
    *chemistry = (struct chemistry){
        .rated_ah = model->rated_ah,
        .capacity_ah = model->capacity_ah,
        .charge_v = model->charge_v,
        .cutoff_v = model->cutoff_v,
        .self_discharge_pct_per_day = model->self_discharge_pct_per_day,
    };
    for (int i = 0; i < CHEMISTRY_POINTS; i++)
        chemistry->ocv_v[i] = (float)cell_ocv_v(model, i / (CHEMISTRY_POINTS - 1.0));
    measure_resistance(model, CELL_REFERENCE_C, 2, chemistry->resistance_25c_ohm);
    measure_resistance(model, 0, 2, chemistry->resistance_0c_ohm);
    measure_resistance(model, CELL_REFERENCE_C, CHEMISTRY_LEARNING_HOURS,
                       chemistry->learning_25c_ohm);
    measure_resistance(model, 0, CHEMISTRY_LEARNING_HOURS, chemistry->learning_0c_ohm);
}
