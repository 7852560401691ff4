#include "sim/scenario/dataflash/image.h"

#include <limits.h>
#include <string.h>

#include "sim/base/support/names.h"
#include "sim/base/support/output_file.h"
#include "sim/cli/commands/command.h"
#include "sim/scenario/reader/gg_export.h"

static bool names_gg_file(const char *path)
{
    const char *extension = strrchr(path, '.');
    return extension && strcasecmp(extension, ".csv") == 0;
}

static bool choose_form(const char *interface, struct stored_data *data, struct error *error)
{
    const struct part *part = data->part;
    if (part->family->programming.method == PROGRAM_EEPROM)
        return fail(error,
                    "the %s has no data flash to make an image of; 'configure' programs its "
                    "EEPROM, and -o FILE.gg.csv lists it",
                    part->name);
    if (!interface)
        return true;
    data->interface = names_equal(interface, "hdq") ? BUS_HDQ : BUS_I2C;
    if (data->interface == BUS_HDQ ? part->hdq != NULL : names_equal(interface, "i2c"))
        return true;
    return fail(error, "--interface: the %s speaks i2c%s, not '%.80s'", part->name,
                part->hdq ? " or hdq" : "", interface);
}

static bool write_image(const char *output, const char *input, const struct stored_data *data,
                        struct error *error)
{
    struct output_file file;
    char stored[PATH_MAX];
    snprintf(stored, sizeof stored, "%s/" STORED_DATA_FILE_NAME, input);
    if (!data->part->subclass_count && !data->subclasses[0])
        return fail(error, "%s: this run's folder holds no EEPROM; run its scenario again", input);
    if (output_is_same_file(output, input) || output_is_same_file(output, stored))
        return fail(error, "%s: this is the stored data itself; choose another name", output);
    if (!output_file_open(&file, output, error))
        return false;
    if (names_gg_file(output))
        gg_export(file.stream, data);
    else
        image_write(file.stream, data);
    return output_file_commit(&file, error);
}

static enum exit_status run_image(const struct arguments *arguments, struct error *error)
{
    const char *output = arguments_value(arguments, "--output");
    if (!output) {
        fail(error,
             "nothing to write; give -o FILE.gm.fs or FILE.gg.csv, or -o - for standard output");
        return STATUS_BAD_INPUT;
    }
    const char *input = arguments->operands[0];
    struct arena memory = {0};
    struct stored_data data;
    bool written = stored_data_read(input, &memory, &data, error) &&
                   (names_gg_file(output) ||
                    choose_form(arguments_value(arguments, "--interface"), &data, error)) &&
                   write_image(output, input, &data, error);
    arena_free(&memory);
    return written ? STATUS_PASSED : STATUS_BAD_INPUT;
}

static const struct command_option options[] = {
    {.name = "--output",
     .letter = 'o',
     .value = "FILE",
     .help = "a .gg.csv file, or else FlashStream"},
    {.name = "--interface", .value = "BUS", .help = "i2c or hdq; by default, the run's"},
    {0},
};

const struct command image_command = {
    .name = "image",
    .usage = "DIR -o FILE.gm.fs|FILE.gg.csv [--interface BUS]",
    .summary = "Write the stored data that a run ended with as a golden image",
    .details = "DIR is the folder that 'bqsim run -o' wrote. The flashstream step plays a\n"
               "FlashStream image, and chip.config or the configure step takes a .gg.csv file.\n",
    .example = "image out -o golden.gm.fs",
    .options = options,
    .operand = "a run's folder",
    .min_operands = 1,
    .max_operands = 1,
    .run = run_image,
};
