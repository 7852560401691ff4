#include "sim/cli/commands/capture_arguments.h"

#include <string.h>

#include "models/core/nanoseconds.h"
#include "sim/base/names/part_names.h"
#include "sim/base/units/units.h"

static bool read_width(const struct arguments *arguments, const char *name, int64_t *ns,
                       struct error *error)
{
    const char *text = arguments_value(arguments, name);
    if (text && strcmp(text, "0") == 0) {
        *ns = 0;
        return true;
    }
    return !text || units_parse_duration_between(text, 0, NS_PER_MS, ns,
                                                 (struct location){.file = name}, error);
}

bool capture_arguments_read(const struct arguments *arguments, struct capture_options *options,
                            struct error *error)
{
    *options = (struct capture_options){.wires = {[LINE_SCL] = arguments_value(arguments, "--scl"),
                                                  [LINE_SDA] = arguments_value(arguments, "--sda"),
                                                  [LINE_HDQ] = arguments_value(arguments, "--hdq")},
                                        .noise_ns = CAPTURE_NOISE_NS};
    const char *part = arguments_value(arguments, "--chip");
    const char *sense = arguments_value(arguments, "--sense");
    if (part)
        options->part = find_part(part, (struct location){.file = "--chip"}, error);
    return (!part || options->part) &&
           (!sense ||
            units_parse_between(sense, DIMENSION_RESISTANCE, 1e-4, 10, &options->sense_ohm,
                                (struct location){.file = "--sense"}, error)) &&
           read_width(arguments, "--noise", &options->noise_ns, error) &&
           read_width(arguments, "--resolution", &options->resolution_ns, error);
}
