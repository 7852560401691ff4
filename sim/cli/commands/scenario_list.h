/* The scenarios that a command line names, read with its --set and --seed. */
#pragma once

#include <sys/stat.h>

#include "sim/cli/commands/command.h"
#include "sim/scenario/reader/scenario.h"

/* Rows for the table of a command that reads scenarios. */
#define SET_OPTION                                                                                 \
    {                                                                                              \
        .name = "--set", .value = "KEY=VALUE", .repeatable = true,                                 \
        .help = "change a key of the scenario, by its dotted path; may be repeated"                \
    }
#define SEED_OPTION                                                                                \
    {                                                                                              \
        .name = "--seed", .value = "N", .help = "replace the scenario's seed"                      \
    }

struct scenario_list {
    struct arena memory;
    struct scenario **scenarios; /* one for each operand; NULL where it is bad */
    size_t count;
    struct scenario_options options;
    struct stat *old_states; /* by scenario: the state that it awaits, before its saver ran */
};

/* Reads every operand and prints what is wrong with each bad one. Free the list in any case. */
bool scenario_list_read(struct scenario_list *list, const struct arguments *arguments,
                        struct error *error);
/*
 * Comes just before each scenario of a good list runs. One that restores what an earlier one has
 * saved is read again, and is refused if that state was not saved after all.
 */
bool scenario_list_prepare(struct scenario_list *list, size_t index, struct error *error);
void scenario_list_free(struct scenario_list *list);
