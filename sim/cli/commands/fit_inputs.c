#include "sim/cli/commands/fit_inputs.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/output_file.h"
#include "sim/base/support/print.h"
#include "sim/base/yaml/node.h"
#include "sim/cli/commands/log_arguments.h"

/* The keys of a list's entry. The log reader's options follow them. */
enum { KEY_FILE, KEY_AMBIENT, KEY_SOC, KEY_WEIGHT, KEY_OPTION };
enum { KEY_COUNT = KEY_OPTION + LOG_OPTION_COUNT };

struct gathering {
    const char *output;
    struct log_options options; /* of the command line */
    struct fit_input usual;
    struct fit_input *logs;
    size_t count;
    struct arena *arena;
    struct error *error;
};

static bool add_log(struct gathering *all, const char *path, const struct log_options *options,
                    struct fit_input log)
{
    if (all->count == FIT_MOST_LOGS)
        return fail(all->error, "bqsim fit: there are too many logs; the most is %d",
                    FIT_MOST_LOGS);
    if (output_is_same_file(all->output, path))
        return fail_at(all->error, (struct location){.file = all->output},
                       "the cell file would replace this log");
    log.source = log_inspect(path, options, LOG_NEEDS_CURRENT_AND_VOLTAGE, all->arena, all->error);
    if (!log.source)
        return false;
    print_line(stderr, "%s", log.source->description);
    all->logs[all->count++] = log;
    return true;
}

static bool read_quantity(const struct node *node, enum dimension dimension, double low,
                          double high, double *value, struct error *error)
{
    if (!node)
        return true;
    if (!node_text(node, error))
        return false;
    return log_arguments_parse(node->text, dimension, low, high, value, node->where, error) ||
           node_name_in_error(node, error);
}

static bool add_entry(struct gathering *all, const char *list_path, const struct node *entry)
{
    struct error *error = all->error;
    const char *keys[KEY_COUNT] = {"file", "ambient", "soc", "weight"};
    memcpy(keys + KEY_OPTION, log_option_names, sizeof log_option_names);
    const struct node *values[KEY_COUNT] = {entry};
    if (entry->kind != NODE_SCALAR &&
        !(node_read_table(entry, keys, KEY_COUNT, sizeof *keys, values, error) &&
          node_require(entry, "file", error)))
        return false;

    struct fit_input log = all->usual;
    struct log_options options = all->options;
    options.style = LOG_STYLE_SCENARIO;
    for (int i = KEY_OPTION; i < KEY_COUNT; i++)
        if (values[i] &&
            !(node_text(values[i], error) &&
              log_option_set(&options, keys[i], values[i]->text, values[i]->where, error)))
            return false;
    const char *name = node_text(values[KEY_FILE], error), *slash = strrchr(list_path, '/');
    if (!name ||
        !read_quantity(values[KEY_AMBIENT], DIMENSION_TEMPERATURE, CELL_COLDEST_C, CELL_HOTTEST_C,
                       &log.ambient_c, error) ||
        !read_quantity(values[KEY_SOC], DIMENSION_PERCENT, 0, 100, &log.soc_pct, error) ||
        !read_quantity(values[KEY_WEIGHT], DIMENSION_NONE, 0.01, 100, &log.weight, error))
        return false;

    char path[PATH_MAX];
    struct buffer text = BUFFER_OVER(path);
    buffer_add(&text, "%.*s%s", slash && *name != '/' ? (int)(slash + 1 - list_path) : 0, list_path,
               name);
    if (text.full || !*name)
        return fail_at(error, values[KEY_FILE]->where, "this is no usable name for a file");
    return add_log(all, path, &options, log);
}

static bool add_list(struct gathering *all, const char *path)
{
    if (output_is_same_file(all->output, path))
        return fail_at(all->error, (struct location){.file = path},
                       "the cell file would replace this list");
    const struct node *list = tree_read(all->arena, path, all->error);
    if (!list)
        return false;
    if (list->kind != NODE_LIST || !list->count)
        return fail_at(all->error, list->where,
                       "expected a list of logs, such as '- {file: cold.csv, ambient: 0 degC}'");
    for (size_t i = 0; i < list->count; i++)
        if (!add_entry(all, path, &list->items[i]))
            return false;
    return true;
}

static bool is_list(const char *path)
{
    const char *extension = strrchr(path, '.');
    return extension && (strcasecmp(extension, ".yaml") == 0 || strcasecmp(extension, ".yml") == 0);
}

static bool ends_in(const char *path, const char *name)
{
    size_t length = strlen(path), tail = strlen(name);
    return length > tail && path[length - tail - 1] == '/' &&
           strcmp(path + length - tail, name) == 0;
}

/* By its path, or else by the end of it, as a list names it. */
static bool find_capacity_log(const char *name, struct fit_request *request, struct error *error)
{
    size_t matches = 0;
    for (size_t i = 0; i < request->log_count; i++) {
        const struct fit_input *log = &request->logs[i];
        bool same = output_is_same_file(name, log->source->path);
        if (same || ends_in(log->source->path, name)) {
            request->capacity_from = log;
            matches++;
        }
        if (same)
            return true;
    }
    return matches == 1 ||
           fail_at(error, (struct location){.file = "--capacity-from"}, "'%.200s' is %s", name,
                   matches ? "the name of several logs; give its path" : "not one of the logs");
}

bool fit_inputs_read(const struct arguments *arguments, struct fit_request *request,
                     struct arena *arena, struct error *error)
{
    struct gathering all = {
        .output = arguments_value(arguments, "--output"),
        .usual = {.soc_pct = NAN, .weight = 1},
        .logs = arena_array(arena, FIT_MOST_LOGS, sizeof *all.logs),
        .arena = arena,
        .error = error,
    };
    if (!all.logs)
        return fail(error, "out of memory");
    if (!log_arguments_options(arguments, &all.options, error) ||
        !log_arguments_ambient(arguments, &all.usual.ambient_c, error))
        return false;
    for (size_t i = 0; i < arguments->operand_count; i++) {
        const char *path = arguments->operands[i];
        if (!(is_list(path) ? add_list(&all, path) : add_log(&all, path, &all.options, all.usual)))
            return false;
    }
    request->logs = all.logs;
    request->log_count = all.count;
    const char *name = arguments_value(arguments, "--capacity-from");
    return !name || find_capacity_log(name, request, error);
}
