#include "sim/cli/commands/log_arguments.h"

#include <string.h>

#include "models/cell/cell.h"
#include "sim/base/support/names.h"
#include "sim/base/support/print.h"

bool log_arguments_options(const struct arguments *arguments, struct log_options *options,
                           struct error *error)
{
    *options = (struct log_options){.style = LOG_STYLE_COMMAND};
    for (size_t i = 0; i < arguments->given_count; i++) {
        const char *flag = arguments->given[i].option->name, *name = flag + strlen("--");
        if (names_find(name, log_option_names, LOG_OPTION_COUNT) >= 0 &&
            !log_option_set(options, name, arguments->given[i].value,
                            (struct location){.file = flag}, error))
            return false;
    }
    return true;
}

const struct log_source *log_arguments_inspect(const struct arguments *arguments, const char *path,
                                               struct arena *arena, struct error *error)
{
    struct log_options options;
    if (!log_arguments_options(arguments, &options, error))
        return NULL;
    const struct log_source *source =
        log_inspect(path, &options, LOG_NEEDS_CURRENT_AND_VOLTAGE, arena, error);
    if (source)
        print_line(stderr, "%s", source->description);
    return source;
}

bool log_arguments_parse(const char *text, enum dimension dimension, double low, double high,
                         double *value, struct location where, struct error *error)
{
    struct error ignored;
    double bare;
    /* A bare charge could be in Ah or mAh, so it is left for the parser to refuse. */
    if (dimension != DIMENSION_CHARGE && !strchr(text, '%') &&
        units_parse(text, DIMENSION_NONE, &bare, where, &ignored))
        dimension = DIMENSION_NONE;
    return units_parse_between(text, dimension, low, high, value, where, error);
}

bool log_arguments_quantity(const struct arguments *arguments, const char *name,
                            enum dimension dimension, double low, double high, double *value,
                            struct error *error)
{
    const char *text = arguments_value(arguments, name);
    return !text || log_arguments_parse(text, dimension, low, high, value,
                                        (struct location){.file = name}, error);
}

bool log_arguments_ambient(const struct arguments *arguments, double *ambient_c,
                           struct error *error)
{
    *ambient_c = CELL_REFERENCE_C;
    return log_arguments_quantity(arguments, "--ambient", DIMENSION_TEMPERATURE, CELL_COLDEST_C,
                                  CELL_HOTTEST_C, ambient_c, error);
}
