#include "sim/scenario/reader/input_files.h"

#include <search.h>
#include <stdlib.h>
#include <sys/stat.h>

struct input_file {
    dev_t device;
    ino_t inode;
    const struct scenario *reader;
};

static int by_identity(const void *left, const void *right)
{
    const struct input_file *a = left, *b = right;
    if (a->device != b->device)
        return a->device < b->device ? -1 : 1;
    return (a->inode > b->inode) - (a->inode < b->inode);
}

/* Only a regular file can be replaced. */
static bool identify(const char *path, struct input_file *file)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    *file = (struct input_file){status.st_dev, status.st_ino};
    return true;
}

static bool add_path(struct input_files *inputs, const struct scenario *scenario, const char *path)
{
    struct input_file file;
    if (!identify(path, &file) || tfind(&file, &inputs->tree, by_identity))
        return true;
    struct input_file *kept = malloc(sizeof *kept);
    if (!kept)
        return false;
    *kept = (struct input_file){file.device, file.inode, scenario};
    if (tsearch(kept, &inputs->tree, by_identity))
        return true;
    free(kept);
    return false;
}

static bool add_files(struct input_files *inputs, const struct scenario *scenario,
                      const char *except, struct error *error)
{
    bool ok = add_path(inputs, scenario, scenario->file);
    for (const struct named_file *file = scenario->inputs; ok && file; file = file->next)
        ok = file->path == except || add_path(inputs, scenario, file->path);
    return ok || fail(error, "out of memory");
}

bool input_files_add(struct input_files *inputs, const struct scenario *scenario,
                     struct error *error)
{
    return add_files(inputs, scenario, NULL, error) &&
           (!scenario->restore.path || add_path(inputs, scenario, scenario->restore.path) ||
            fail(error, "out of memory"));
}

bool input_files_spared(const struct input_files *inputs, const char *path, struct error *error)
{
    struct input_file file;
    const struct input_file *const *found =
        identify(path, &file) ? tfind(&file, &inputs->tree, by_identity) : NULL;
    return !found || fail(error, "%s: an output would replace this input of %s; write it elsewhere",
                          path, (*found)->reader->file);
}

void input_files_free(struct input_files *inputs)
{
    tdestroy(inputs->tree, free);
    inputs->tree = NULL;
}

bool scenario_save_spares_inputs(const struct scenario *scenario, const char *path,
                                 struct error *error)
{
    struct step save = {.kind = STEP_SAVE, .path = path};
    return scenario_saves_spare_inputs(scenario, &(struct step_list){&save, 1}, error);
}

/* The inputs are gathered at the first `save`: most steps have none. */
static bool check_saves(struct input_files *inputs, const struct scenario *scenario,
                        const struct step_list *steps, struct error *error)
{
    for (size_t i = 0; i < steps->count; i++) {
        const struct step *step = &steps->steps[i];
        struct error cause;
        if (step->kind == STEP_REPEAT && !check_saves(inputs, scenario, &step->repeat.body, error))
            return false;
        if (step->kind == STEP_SAVE &&
            !((inputs->tree || add_files(inputs, scenario, scenario->restore.path, &cause)) &&
              input_files_spared(inputs, step->path, &cause)))
            return fail_at(error, step->where, "%s", cause.text);
    }
    return true;
}

bool scenario_saves_spare_inputs(const struct scenario *scenario, const struct step_list *steps,
                                 struct error *error)
{
    struct input_files inputs = {0};
    bool ok = check_saves(&inputs, scenario, steps, error);
    input_files_free(&inputs);
    return ok;
}
