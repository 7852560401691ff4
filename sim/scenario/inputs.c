#include "sim/scenario/inputs.h"

#include "sim/support/output_file.h"

static bool steps_play(const struct step_list *list, const char *path)
{
    for (size_t i = 0; i < list->count; i++) {
        const struct step *step = &list->steps[i];
        if (step->kind == STEP_PROFILE && output_is_same_file(path, step->profile.log->path))
            return true;
        if (step->kind == STEP_FLASHSTREAM && output_is_same_file(path, step->flashstream.path))
            return true;
        if (step->kind == STEP_REPEAT && steps_play(&step->repeat.body, path))
            return true;
    }
    return false;
}

static bool is_source(const char *path, const struct scenario *scenario)
{
    return output_is_same_file(path, scenario->file) || steps_play(&scenario->steps, path) ||
           (scenario->replay && output_is_same_file(path, scenario->replay->path));
}

bool output_spares_inputs(const char *path, const struct scenario *scenario, struct error *error)
{
    if (is_source(path, scenario) ||
        (scenario->restore.path && output_is_same_file(path, scenario->restore.path)))
        return fail(error, "%s: an output would replace this input of %s; write it elsewhere", path,
                    scenario->file);
    return true;
}

bool scenario_save_spares_inputs(const struct scenario *scenario, const char *path,
                                 struct error *error)
{
    return !is_source(path, scenario) ||
           fail(error, "%s is an input of this scenario; save to another file", path);
}

bool scenario_saves_spare_inputs(const struct scenario *scenario, const struct step_list *steps,
                                 struct error *error)
{
    for (size_t i = 0; i < steps->count; i++) {
        const struct step *step = &steps->steps[i];
        struct error cause;
        if (step->kind == STEP_SAVE && !scenario_save_spares_inputs(scenario, step->path, &cause))
            return fail_at(error, step->where, "%s", cause.text);
        if (step->kind == STEP_REPEAT &&
            !scenario_saves_spare_inputs(scenario, &step->repeat.body, error))
            return false;
    }
    return true;
}
