#include "sim/scenario/dataflash/image.h"

#include <limits.h>
#include <sys/stat.h>

#include "sim/base/support/buffer.h"
#include "sim/base/support/names.h"
#include "sim/base/support/output_file.h"
#include "sim/cli/commands/command.h"

static bool find_stored_data(const char *operand, struct buffer *path, struct error *error)
{
    struct stat status;
    bool is_folder = stat(operand, &status) == 0 && S_ISDIR(status.st_mode);
    buffer_add(path, "%s%s", operand, is_folder ? "/" STORED_DATA_FILE_NAME : "");
    return !is_folder || stat(path->text, &status) == 0 ||
           fail(error,
                "%s: there is no " STORED_DATA_FILE_NAME
                " here; give a folder that 'bqsim run -o' wrote",
                operand);
}

static bool choose_form(const char *interface, struct stored_data *data, struct error *error)
{
    const struct part *part = data->part;
    if (part->family->programming.method == PROGRAM_EEPROM)
        return fail(error,
                    "the %s has no data flash to make an image of; 'configure' programs its EEPROM",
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
    if (output_is_same_file(output, input))
        return fail(error, "%s: this is the stored data itself; choose another name", output);
    if (!output_file_open(&file, output, error))
        return false;
    image_write(file.stream, data);
    return output_file_commit(&file, error);
}

static enum exit_status run_image(const struct arguments *arguments, struct error *error)
{
    const char *output = arguments_value(arguments, "--output");
    if (!output) {
        fail(error, "nothing to write; give -o FILE.gm.fs, or -o - for standard output");
        return STATUS_BAD_INPUT;
    }
    char input[PATH_MAX + 1];
    struct buffer path = BUFFER_OVER(input);
    struct arena memory = {0};
    struct stored_data data;
    bool written = find_stored_data(arguments->operands[0], &path, error) &&
                   stored_data_read(input, &memory, &data, error) &&
                   choose_form(arguments_value(arguments, "--interface"), &data, error) &&
                   write_image(output, input, &data, error);
    arena_free(&memory);
    return written ? STATUS_PASSED : STATUS_BAD_INPUT;
}

static const struct command_option options[] = {
    {.name = "--output", .letter = 'o', .value = "FILE.gm.fs", .help = "the image to write"},
    {.name = "--interface", .value = "BUS", .help = "i2c or hdq; by default, the run's"},
    {0},
};

const struct command image_command = {
    .name = "image",
    .usage = "DIR -o FILE.gm.fs [--interface BUS]",
    .summary = "Write the stored data that a run ended with as a golden image",
    .details =
        "DIR is the folder that 'bqsim run -o' wrote. The flashstream step plays the image.\n",
    .example = "image out -o golden.gm.fs",
    .options = options,
    .operand = "a run's folder",
    .min_operands = 1,
    .max_operands = 1,
    .run = run_image,
};
