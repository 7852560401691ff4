#include "sim/cli/scenario_list.h"

#include <string.h>

#include "sim/plugin/plugin.h"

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
    if (!overrides || !list->scenarios)
        return fail(error, "out of memory");

    struct scenario_options options = {.overrides = overrides,
                                       .has_seed = arguments_has(arguments, "--seed")};
    if (!arguments_unsigned(arguments, "--seed", &options.seed, error))
        return false;
    for (size_t i = 0; i < arguments->given_count; i++)
        if (strcmp(arguments->given[i].option->name, "--set") == 0)
            overrides[options.override_count++] = arguments->given[i].value;

    bool all_good = true;
    for (; list->count < arguments->operand_count; list->count++) {
        struct error mistake;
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

void scenario_list_free(struct scenario_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->scenarios[i])
            scenario_free(list->scenarios[i]);
    arena_free(&list->memory);
}
