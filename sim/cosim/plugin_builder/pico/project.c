#include "sim/cosim/plugin_builder/pico/project.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/text/text.h"
#include "sim/cosim/plugin_builder/pico/cmake.h"

struct project {
    struct sources *sources;
    struct arena *arena;
    struct error *error;
    struct cmake_command *commands;
    struct paths targets; /* the executable, and all that it links */
    bool uart, usb;
};

static bool is(const struct cmake_command *command, const char *name)
{
    return strcmp(command->words[0], name) == 0;
}

static bool choose_executable(struct project *project, const char *folder)
{
    const char *wanted = project->sources->environment, *chosen = NULL;
    char names[400] = "";
    size_t count = 0;
    for (const struct cmake_command *command = project->commands; command;
         command = command->next) {
        if (!is(command, "add_executable"))
            continue;
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", count++ ? ", " : "", command->words[1]);
        if (!chosen && (!wanted || strcmp(wanted, command->words[1]) == 0))
            chosen = command->words[1];
    }
    if (count == 0)
        return true;
    if (!chosen)
        return fail(project->error, "%s: there is no executable '%s'; it has %s", folder, wanted,
                    names);
    if (count > 1 && !wanted)
        fprintf(stderr, "%s: building the first of %s; --env NAME chooses another\n", folder,
                names);
    return paths_append(&project->targets, chosen, project->arena, project->error);
}

static bool add_linked_targets(struct project *project)
{
    struct paths *targets = &project->targets;
    for (size_t i = 0; i < targets->count; i++) {
        for (const struct cmake_command *at = project->commands; at; at = at->next) {
            bool is_alias =
                is(at, "add_library") && at->count > 2 && !strcmp(at->words[2], "ALIAS");
            if ((!is(at, "target_link_libraries") && !is_alias) ||
                strcmp(at->words[1], targets->items[i]) != 0)
                continue;
            for (size_t j = 2; j < at->count; j++)
                if (!paths_have(targets, at->words[j]) &&
                    !paths_append(targets, at->words[j], project->arena, project->error))
                    return false;
        }
    }
    return true;
}

static bool add_flag(struct project *project, const char *prefix, const char *text)
{
    char flag[PATH_MAX];
    snprintf(flag, sizeof flag, "%s%s", prefix, text);
    return paths_append(&project->sources->flags, flag, project->arena, project->error);
}

static bool add_folder(struct project *project, const char *path)
{
    return !path_is_folder(path) ||
           paths_add(&project->sources->folders, path, project->arena, project->error);
}

static bool add_folder_of(struct project *project, struct path file)
{
    *strrchr(file.text, '/') = '\0';
    return add_folder(project, file.text);
}

static bool add_source(struct project *project, struct path file)
{
    if (sources_language(file.text) <= LANGUAGE_HEADER)
        return true;
    if (access(file.text, F_OK) == 0)
        return sources_add_code(project->sources, file.text, project->arena, project->error);
    fprintf(stderr, "%s: CMake lists this file, but it is missing\n", file.text);
    return true;
}

static bool take_word(struct project *project, const struct cmake_command *command,
                      const char *word)
{
    struct path path = cmake_path(command->folder, word);
    if (text_matches(word, "^(PUBLIC|PRIVATE|INTERFACE|SYSTEM|BEFORE|AFTER|)$|\\$<", false))
        return true;
    if (is(command, "add_executable") || is(command, "add_library") ||
        is(command, "target_sources"))
        return add_source(project, path);
    if (strstr(command->words[0], "include_directories"))
        return add_folder(project, path.text);
    if (is(command, "pico_generate_pio_header"))
        return !strstr(word, ".pio") || add_folder_of(project, path);
    if (strncmp(word, "-D", 2) == 0)
        return add_flag(project, "", word);
    if (strstr(command->words[0], "compile_definitions"))
        return add_flag(project, "-D", word);
    if (is(command, "pico_enable_stdio_uart"))
        project->uart = cmake_is_true(word);
    if (is(command, "pico_enable_stdio_usb"))
        project->usb = cmake_is_true(word);
    return true;
}

static bool take_setting(struct project *project, const char *name, const char *value)
{
    if (strcmp(name, "PICO_STDIO_UART") == 0)
        project->uart = cmake_is_true(value);
    if (strcmp(name, "PICO_STDIO_USB") == 0)
        project->usb = cmake_is_true(value);
    return !text_matches(name, "^PICO_(BOARD|PLATFORM)$", false) ||
           !text_matches(value, "pico2|2350", false) || add_flag(project, "-D", "PICO_RP2350=1");
}

static bool take_command(struct project *project, const struct cmake_command *command)
{
    if (is(command, "set"))
        return command->count < 3 || take_setting(project, command->words[1], command->words[2]);
    bool is_for_all = text_matches(
        command->words[0], "^(include_directories|add_(compile_)?definitions|add_compile_options)$",
        false);
    if (!is_for_all && !paths_have(&project->targets, command->words[1]))
        return true;
    for (size_t i = is_for_all ? 1 : 2; i < command->count; i++)
        if (!take_word(project, command, command->words[i]))
            return false;
    return true;
}

bool pico_open_project(struct sources *sources, const char *folder, struct arena *arena,
                       struct error *error)
{
    extern const struct project_kind pico_kind;
    struct project project = {sources, arena, error, .uart = true};
    struct error unread;
    const char *text = text_read_file(path_in(folder, "CMakeLists.txt").text, SOURCE_LIMIT_BYTES,
                                      NULL, arena, &unread);
    /* A later folder is a library, whose executables are its examples. */
    if (!text || sources->code.count > 0 ||
        !text_matches(text, "pico_(sdk_init|stdlib|add_extra_outputs)", true))
        return true;
    if (!cmake_read(folder, &project.commands, arena, error) ||
        !choose_executable(&project, folder) || !add_linked_targets(&project))
        return false;
    if (project.targets.count == 0)
        return true;
    sources->kind = &pico_kind;
    sources->has_environments = true;
    for (const struct cmake_command *command = project.commands; command; command = command->next)
        if (!take_command(&project, command))
            return false;
    project.usb |= paths_have(&project.targets, "pico_stdio_usb");
    return add_folder(&project, folder) &&
           add_flag(&project, "-DLIB_PICO_STDIO_UART=", project.uart ? "1" : "0") &&
           add_flag(&project, "-DLIB_PICO_STDIO_USB=", project.usb ? "1" : "0");
}
