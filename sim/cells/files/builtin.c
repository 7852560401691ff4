#include "sim/cells/files/builtin.h"

#include <pthread.h>

#include "sim/cells/files/read.h"

size_t cells_builtin_count(void)
{
    return builtin_cells.count;
}

const char *cells_builtin_name(size_t index)
{
    return builtin_cells.cells[index].name;
}

static bool parse_builtin(const struct builtin_cell *builtin, struct cell_file *file,
                          struct error *error)
{
    struct arena memory = {0};
    const struct node *root = tree_parse(&memory, builtin->yaml, builtin->name, error);
    *file = (struct cell_file){0};
    int64_t format;
    bool ok =
        root && cells_check_top_level(root, &format, error) && cells_read(root, false, file, error);
    arena_free(&memory);
    return ok;
}

/* Each is parsed once in a process, by whichever thread asks first. */
bool builtin_read(const struct builtin_table *table, size_t index, struct cell_file *file,
                  struct error *error)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    struct cell_file *parsed = &table->parsed[index];
    pthread_mutex_lock(&lock);
    bool ok = parsed->model.name[0] || parse_builtin(&table->cells[index], parsed, error);
    if (ok)
        *file = *parsed;
    else
        parsed->model.name[0] = '\0';
    pthread_mutex_unlock(&lock);
    return ok;
}

bool cells_builtin(size_t index, struct cell_file *file, struct error *error)
{
    return builtin_read(&builtin_cells, index, file, error);
}
