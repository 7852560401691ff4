#include "sim/cli/commands/scenario_list.h"

#include <string.h>

#include "sim/cosim/plugin_loader/plugin.h"

static struct scenario *read_checked(const char *file, const struct scenario_options *options,
                                     struct error *error)
{
    struct scenario *scenario = scenario_read(file, options, error);
    if (!scenario || !scenario->host.plugin || plugin_check(&scenario->host, error))
        return scenario;
    scenario_free(scenario);
    return NULL;
}

bool scenario_list_read(struct scenario_list *list, const struct arguments *arguments,
                        struct error *error)
{
    *list = (struct scenario_list){0};
    const char **overrides =
        arena_array(&list->memory, arguments->given_count + 1, sizeof(const char *));
    list->scenarios =
        arena_array(&list->memory, arguments->operand_count, sizeof(struct scenario *));
    list->old_states = arena_array(&list->memory, arguments->operand_count, sizeof(struct stat));
    if (!overrides || !list->scenarios || !list->old_states)
        return fail(error, "out of memory");

    struct scenario_options options = {.overrides = overrides,
                                       .has_seed = arguments_has(arguments, "--seed")};
    if (!arguments_unsigned(arguments, "--seed", &options.seed, error))
        return false;
    for (size_t i = 0; i < arguments->given_count; i++)
        if (strcmp(arguments->given[i].option->name, "--set") == 0)
            overrides[options.override_count++] = arguments->given[i].value;

    list->options = options;
    options.earlier = list->scenarios;

    bool all_good = true;
    for (; list->count < arguments->operand_count; list->count++) {
        struct error mistake;
        options.earlier_count = list->count;
        list->scenarios[list->count] =
            read_checked(arguments->operands[list->count], &options, &mistake);
        if (!list->scenarios[list->count]) {
            fprintf(stderr, "%s\n", mistake.text);
            all_good = false;
            continue;
        }
        const struct scenario *scenario = list->scenarios[list->count];
        for (size_t i = 0; i < scenario->note_count; i++)
            fprintf(stderr, "%s\n", scenario->notes[i]);
    }
    return all_good;
}

/* Zeroed if there is no such file. */
static struct stat stat_saved_state(const struct scenario *scenario)
{
    struct stat status;
    return stat(scenario->restore.path, &status) == 0 ? status : (struct stat){0};
}

bool scenario_list_prepare(struct scenario_list *list, size_t index, struct error *error)
{
    for (size_t later = index + 1; later < list->count; later++) {
        const struct restore_plan *restore = &list->scenarios[later]->restore;
        if (restore->is_awaited && restore->saver == index)
            list->old_states[later] = stat_saved_state(list->scenarios[later]);
    }
    struct scenario *foreseen = list->scenarios[index];
    if (!foreseen->restore.is_awaited)
        return true;
    const struct stat *old = &list->old_states[index], now = stat_saved_state(foreseen);
    if (now.st_ino == old->st_ino && now.st_mtim.tv_sec == old->st_mtim.tv_sec &&
        now.st_mtim.tv_nsec == old->st_mtim.tv_nsec)
        return fail(error, "%s: not run, since %s did not get as far as saving %s", foreseen->file,
                    list->scenarios[foreseen->restore.saver]->file, foreseen->restore.path);
    struct scenario *scenario = read_checked(foreseen->file, &list->options, error);
    if (!scenario)
        return false;
    scenario_free(foreseen);
    list->scenarios[index] = scenario;
    return true;
}

void scenario_list_free(struct scenario_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->scenarios[i])
            scenario_free(list->scenarios[i]);
    arena_free(&list->memory);
}
