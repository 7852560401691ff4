#include "sim/cli/commands/command.h"
#include "sim/scenario/reader/json_schema.h"

static enum exit_status print_schema(const struct arguments *arguments, struct error *error)
{
    (void)arguments;
    json_t *schema = scenario_json_schema();
    if (!schema) {
        fail(error, "out of memory");
        return STATUS_BAD_INPUT;
    }
    json_dumpf(schema, stdout, JSON_INDENT(1));
    putchar('\n');
    json_decref(schema);
    return STATUS_PASSED;
}

const struct command schema_command = {
    .name = "schema",
    .usage = "",
    .summary = "Print a JSON Schema, with which editors complete and check scenarios",
    .details = "Name the file in a scenario's first line:\n"
               "  # yaml-language-server: $schema=scenario.schema.json\n",
    .example = "schema > scenario.schema.json",
    .run = print_schema,
};
