#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/cli/commands/command.h"
#include "sim/cosim/plugin_builder/builder.h"

static bool take_kind(const struct arguments *arguments, struct sources *sources,
                      struct error *error)
{
    for (size_t i = 0; project_kinds[i]; i++) {
        char option[40];
        snprintf(option, sizeof option, "--%s", project_kinds[i]->name);
        if (!arguments_has(arguments, option))
            continue;
        if (sources->wanted_kind)
            return fail(error, "give --%s or %s, not both", sources->wanted_kind->name, option);
        sources->wanted_kind = project_kinds[i];
    }
    return true;
}

static bool take_flags(const struct arguments *arguments, struct plugin_recipe *recipe,
                       struct arena *arena, struct error *error)
{
    const char **flags = arena_array(arena, 2 * arguments->given_count, sizeof *flags);
    if (!flags)
        return fail(error, "out of memory");
    for (size_t i = 0; i < arguments->given_count; i++) {
        const struct given_option *given = &arguments->given[i];
        if (!given->option->repeatable)
            continue;
        if (strcmp(given->option->name, "--ignore") == 0) {
            if (!paths_append(&recipe->sources->ignored, given->value, arena, error))
                return false;
            continue;
        }
        if (given->option->letter)
            flags[recipe->flag_count++] = given->option->letter == 'I' ? "-I" : "-D";
        flags[recipe->flag_count++] = given->value;
    }
    recipe->flags = flags;
    return true;
}

static bool take_sources(const struct arguments *arguments, struct sources *sources,
                         struct arena *arena, struct error *error)
{
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (!sources_add(sources, arguments->operands[i], arena, error))
            return false;
    if (sources->environment && !sources->has_environments)
        return fail(error,
                    "--env needs a folder with a platformio.ini for a framework that bqsim has, "
                    "or a Pico SDK project");
    return sources->code.count + sources->sketch.count > 0 ||
           fail(error, "%s: there is no .ino, .c or .cpp file here", arguments->operands[0]);
}

static bool check_output(const char *output, struct error *error)
{
    if (!output)
        return fail(error, "nothing to write; give -o FILE.so");
    return sources_language(output) == LANGUAGE_NONE ||
           fail(error, "%s: this names a source file; give -o FILE.so", output);
}

static const char *compiler(const char *variable, const char *usual)
{
    const char *chosen = getenv(variable);
    return chosen && chosen[strspn(chosen, " ")] ? chosen : usual;
}

static enum exit_status run_plugin(const struct arguments *arguments, struct error *error)
{
    struct arena arena = {0};
    struct sources sources = {.operand_count = arguments->operand_count,
                              .board = arguments_value(arguments, "--board"),
                              .environment = arguments_value(arguments, "--env")};
    struct plugin_recipe recipe = {.sources = &sources,
                                   .c_compiler = compiler("CC", "cc"),
                                   .cxx_compiler = compiler("CXX", "c++"),
                                   .sanitize = arguments_has(arguments, "--sanitize"),
                                   .coverage = arguments_has(arguments, "--coverage"),
                                   .output = arguments_value(arguments, "--output")};
    bool built = check_output(recipe.output, error) && take_kind(arguments, &sources, error) &&
                 take_sources(arguments, &sources, &arena, error) &&
                 sources_choose_kind(&sources, error) &&
                 take_flags(arguments, &recipe, &arena, error) && builder_build(&recipe, error);
    arena_free(&arena);
    return built ? STATUS_PASSED : STATUS_BAD_INPUT;
}

static const struct command_option options[] = {
    {.name = "--output", .letter = 'o', .value = "FILE.so", .help = "the plugin to write"},
    {.name = "--arduino", .help = "the code is for Arduino; usually recognised"},
    {.name = "--stm32", .help = "the code is for the STM32 HAL; usually recognised"},
    {.name = "--esp-idf", .help = "the code is for ESP-IDF; usually recognised"},
    {.name = "--pico", .help = "the code is for the Pico SDK; usually recognised"},
    {.name = "--board",
     .value = "NAME",
     .help = "uno, esp32, esp32s3, esp8266, samd, rp2040, or a board's own name"},
    {.name = "--env",
     .value = "NAME",
     .help = "the PlatformIO environment, or the Pico executable, to build"},
    {.name = "--ignore",
     .value = "LIBRARY",
     .help = "let this library or component do nothing",
     .repeatable = true},
    {.name = "--include",
     .letter = 'I',
     .value = "DIR",
     .help = "look for headers here too",
     .repeatable = true},
    {.name = "--define",
     .letter = 'D',
     .value = "MACRO",
     .help = "NAME or NAME=VALUE",
     .repeatable = true},
    {.name = "--flag",
     .value = "FLAG",
     .help = "any other word for the compiler and the linker",
     .repeatable = true},
    {.name = "--sanitize", .help = "fail the run at a memory error or undefined behaviour"},
    {.name = "--coverage",
     .help = "count the lines that runs reach, for gcov, in FILE.so.coverage"},
    {0},
};

const struct command plugin_command = {
    .name = "plugin",
    .usage = "[--arduino|--stm32|--esp-idf] SOURCE_OR_FOLDER... -o FILE.so [-I DIR] [-D MACRO]",
    .summary = "Compile a project, a sketch or a driver into a host plugin",
    .details = "The code has setup() and loop(), main(), app_main() or bqsim_host_main(). Name "
               "each library's folder too.\n"
               "A scenario runs the result with 'host: {plugin: FILE.so}'. CC and CXX choose the "
               "compilers.\n",
    .example = "plugin Monitor.ino libraries/Gauge -o monitor.so",
    .options = options,
    .operand = "a project's folder, a sketch or source files",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run_plugin,
};
