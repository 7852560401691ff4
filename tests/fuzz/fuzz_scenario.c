/* A scenario file, and after a form feed the values of --set. No plugin is ever loaded. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/yaml/tree.h"
#include "tests/fuzz/text_input.h"
#include "tests/support/files.h"

/* Errs on the safe side, but lets "C/2", "%/day" and "NAC / LMD" pass. */
static bool may_leave_folder(const char *text)
{
    for (const char *slash = text; (slash = strchr(slash, '/')); slash++) {
        const char *end = slash - (slash > text && slash[-1] == ' ');
        if (end == text || !(isalnum((unsigned char)end[-1]) || strchr("%)", end[-1])))
            return true;
    }
    return strchr(text, '\\') || strstr(text, "..");
}

static bool tree_stays_in_folder(const struct node *node)
{
    for (size_t i = 0; i < node->count; i++)
        if (!tree_stays_in_folder(&node->items[i]))
            return false;
    return !may_leave_folder(node->text);
}

static bool is_safe_to_read(const char *path, const struct fuzz_lines *overrides)
{
    struct arena memory = {0};
    struct error error = {0};
    const struct node *root = tree_read(&memory, path, &error);
    bool safe = fuzz_accepted(root, &error) && tree_stays_in_folder(root);
    arena_free(&memory);
    for (size_t i = 0; i < overrides->count; i++)
        safe = safe && !may_leave_folder(overrides->items[i]);
    return safe;
}

/* A saved file would be there for the next input. */
static bool saves(const struct step_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        const struct step *step = &list->steps[i];
        if (step->kind == STEP_SAVE || (step->kind == STEP_REPEAT && saves(&step->repeat.body)))
            return true;
    }
    return false;
}

static void provide_files(void)
{
    static bool provided;
    if (provided)
        return;
    provided = true;
    scratch_file("pack.gg.csv", file_text(SOURCE_DIR "/scenarios/pack.gg.csv"));
    scratch_file("serial-number.gm.fs", file_text(SOURCE_DIR "/scenarios/serial-number.gm.fs"));
    scratch_file("cell.yaml", file_text(SOURCE_DIR "/tests/sim/cells/format-1.yaml"));
    scratch_file("state.json", file_text(SOURCE_DIR "/tests/sim/bench/snapshot/format-1.json"));
    scratch_file("log.csv", "time_s,current_a,voltage_v\n0,0,4.1\n10,-1.5,4.0\n20,0.5,4.1\n");
}

void fuzz_scenario(const uint8_t *data, size_t size)
{
    provide_files();
    struct fuzz_lines overrides = fuzz_take_options(data, &size);
    const char *path = fuzz_file("scenario.yaml", data, size);
    if (is_safe_to_read(path, &overrides)) {
        struct error error = {0};
        struct scenario_options options = {overrides.items, overrides.count};
        struct scenario *scenario = scenario_read(path, &options, &error);
        if (fuzz_accepted(scenario, &error) && !saves(&scenario->steps))
            fuzz_run(scenario);
        scenario_free(scenario);
    }
    free(overrides.text);
}
