#include "sim/cli/sweep/plan.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/support/buffer.h"
#include "sim/base/support/names.h"
#include "sim/base/support/utf8.h"
#include "sim/base/text/text.h"
#include "sim/base/yaml/tree.h"

/* What follows the quoted text that begins at `at`; NULL if it is not closed. */
static char *skip_quoted(char *at)
{
    for (char quote = *at++; *at; at++) {
        if (*at == quote)
            return at + 1;
        if (quote == '"' && *at == '\\' && at[1])
            at++;
    }
    return NULL;
}

/* The first comma outside quotes and brackets, or the text's end. NULL if one is left open. */
static char *end_of_value(char *start)
{
    size_t depth = 0;
    char *at = start;
    while (at && *at && (depth || *at != ',')) {
        bool is_in_word = at > start && isalnum((unsigned char)at[-1]);
        if (strchr("\"'", *at) && !is_in_word) {
            at = skip_quoted(at);
            continue;
        }
        if (strchr("([{", *at))
            depth++;
        else if (strchr(")]}", *at) && depth)
            depth--;
        at++;
    }
    return depth ? NULL : at;
}

static bool add_value(struct plan *plan, struct axis *axis, const char *text, struct location where,
                      struct error *error)
{
    if (!*text)
        return fail_at(error, where, "value %zu is empty; is there a comma too many?",
                       axis->count + 1);
    size_t size = strlen(axis->key) + strlen(text) + sizeof "=";
    char *assignment = arena_array(&plan->memory, size, 1);
    if (!assignment)
        return fail(error, "out of memory");
    snprintf(assignment, size, "%s=%s", axis->key, text);
    if (strchr("\"'", *text)) {
        const struct node *quoted = tree_parse(&plan->memory, text, where.file, error);
        if (!quoted)
            return false;
        text = quoted->kind == NODE_SCALAR ? quoted->text : text;
    }
    char *shown = arena_text(&plan->memory, text);
    if (!shown)
        return fail(error, "out of memory");
    make_printable(shown);
    axis->values[axis->count++] = (struct axis_value){assignment, shown};
    return true;
}

static bool read_axis(struct plan *plan, struct axis *axis, const char *list, struct error *error)
{
    char origin[200];
    struct buffer origin_text = BUFFER_OVER(origin);
    buffer_add(&origin_text, "--vary %s", list);
    struct location where = {.file = origin};
    size_t most_values = 1;
    for (const char *at = list; *at; at++)
        most_values += *at == ',';
    char *rest = arena_text(&plan->memory, list);
    axis->values = arena_array(&plan->memory, most_values, sizeof *axis->values);
    if (!rest || !axis->values)
        return fail(error, "out of memory");
    axis->key = text_trim(strsep(&rest, "="));
    if (!rest || !*axis->key)
        return fail_at(error, where, "expected KEY=A,B,C");
    axis->is_seed = names_equal(axis->key, "seed");
    for (bool more = true; more;) {
        char *end = end_of_value(rest);
        if (!end)
            return fail_at(error, where, "a quote or a bracket is not closed");
        more = *end == ',';
        *end = '\0';
        if (!add_value(plan, axis, text_trim(rest), where, error))
            return false;
        rest = end + 1;
    }
    return true;
}

struct dotted_key {
    char text[512];
};

/* "steps[2].rest=1 h" has the key "steps.2.rest". */
static struct dotted_key key_of(const char *assignment)
{
    struct dotted_key key;
    size_t length = 0;
    for (const char *at = assignment; *at && *at != '=' && length + 1 < sizeof key.text; at++)
        if (*at != ']')
            key.text[length++] = (char)(*at == '[' ? '.' : *at);
    key.text[length] = '\0';
    return key;
}

static bool is_inside(struct dotted_key inner, const char *outer)
{
    for (char *dot; (dot = strrchr(inner.text, '.'));) {
        *dot = '\0';
        if (names_equal(inner.text, outer))
            return true;
    }
    return false;
}

static bool replaces_all_inside(const struct axis *axis)
{
    for (size_t i = 0; axis && i < axis->count; i++)
        if (strchr("[{", axis->values[i].assignment[strlen(axis->key) + 1]))
            return true;
    return false;
}

/* The keys of --set come first, as they are applied. */
static struct dotted_key key_at(const struct plan *plan, size_t index)
{
    return key_of(index < plan->setting_count ? plan->settings[index]
                                              : plan->axes[index - plan->setting_count].key);
}

/* A key that a later one overrides would have a column, and no effect. */
static bool check_keys(const struct plan *plan, struct error *error)
{
    for (size_t i = 0; i < plan->setting_count + plan->axis_count; i++) {
        struct dotted_key key = key_at(plan, i);
        const struct axis *axis =
            i < plan->setting_count ? NULL : &plan->axes[i - plan->setting_count];
        const char *option = axis ? "--vary" : "--set";
        if (names_equal(key.text, "seed") &&
            (plan->has_first_seed || (axis && plan->seed_count > 1)))
            return fail(error, "%s: the seed is given twice; leave out --seed and --seeds, or this",
                        option);
        for (size_t earlier = 0; earlier < i; earlier++) {
            struct dotted_key other = key_at(plan, earlier);
            if (names_equal(key.text, other.text))
                return fail(error, "%s: the key '%s' is given twice", option, key.text);
            if (is_inside(other, key.text) && replaces_all_inside(axis))
                return fail(error, "--vary: '%s' would undo '%s'; give that in a later --vary",
                            key.text, other.text);
        }
    }
    return true;
}

bool plan_init(struct plan *plan, const char *const *settings, size_t setting_count,
               const char *const *lists, size_t list_count, struct error *error)
{
    if (list_count > PLAN_MOST_AXES)
        return fail(error, "--vary is given %zu times; the limit is %d", list_count,
                    PLAN_MOST_AXES);
    plan->settings = settings;
    plan->setting_count = setting_count;
    double run_count = (double)plan->seed_count;
    for (; plan->axis_count < list_count; plan->axis_count++) {
        struct axis *axis = &plan->axes[plan->axis_count];
        if (!read_axis(plan, axis, lists[plan->axis_count], error))
            return false;
        run_count *= (double)axis->count;
    }
    if (run_count > PLAN_MOST_RUNS)
        return fail(error, "this sweep has %.0f runs; the limit is %d", run_count, PLAN_MOST_RUNS);
    plan->run_count = (size_t)run_count;
    plan->combination_count = plan->run_count / plan->seed_count;
    return check_keys(plan, error);
}

void plan_free(struct plan *plan)
{
    arena_free(&plan->memory);
}

size_t plan_value_index(const struct plan *plan, size_t combination, size_t axis)
{
    for (size_t later = axis + 1; later < plan->axis_count; later++)
        combination /= plan->axes[later].count;
    return combination % plan->axes[axis].count;
}

const struct axis_value *plan_value(const struct plan *plan, size_t combination, size_t axis)
{
    return &plan->axes[axis].values[plan_value_index(plan, combination, axis)];
}

/* The scenario's reader knows every assignment as a --set. */
static void attribute_to_vary(const char *const *assignments, size_t count, struct error *error)
{
    static const char set[] = "--set ";
    if (strncmp(error->text, set, strlen(set)) != 0)
        return;
    struct error plain = *error;
    const char *rest = plain.text + strlen(set);
    for (size_t i = 0; i < count; i++)
        if (strncmp(rest, assignments[i], strcspn(assignments[i], "=") + 1) == 0)
            fail(error, "--vary %s", rest);
}

struct scenario *plan_read_scenario(const struct plan *plan, size_t combination,
                                    struct error *error)
{
    const char **overrides = calloc(plan->setting_count + plan->axis_count + 1, sizeof *overrides);
    if (!overrides) {
        fail(error, "out of memory");
        return NULL;
    }
    struct scenario_options options = {
        .overrides = overrides, .has_seed = plan->has_first_seed, .seed = plan->first_seed};
    for (size_t i = 0; i < plan->setting_count; i++)
        overrides[options.override_count++] = plan->settings[i];
    for (size_t i = 0; i < plan->axis_count; i++)
        overrides[options.override_count++] = plan_value(plan, combination, i)->assignment;
    struct scenario *scenario = scenario_read(plan->file, &options, error);
    if (!scenario)
        attribute_to_vary(overrides + plan->setting_count, plan->axis_count, error);
    free(overrides);
    return scenario;
}
