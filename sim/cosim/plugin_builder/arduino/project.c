/* Builds an Arduino project, again and again until nothing more is learnt of it. */
#include "sim/cosim/plugin_builder/arduino/project.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/support/print.h"
#include "sim/cosim/plugin_builder/arduino/long32.h"
#include "sim/cosim/plugin_builder/arduino/sketch.h"

typedef enum outcome unit_job(struct project *project, const struct unit *unit);

static bool join_sketch(struct build *build)
{
    struct output_file file;
    return output_file_open(&file, path_in(build->scratch.path, "sketch.cpp").text, build->error) &&
           build_commit(&file,
                        sketch_join(&build->recipe->sources->sketch, file.stream, &build->arena,
                                    build->error),
                        build->error);
}

static enum outcome for_own_files(struct project *project, unit_job *job)
{
    const struct sources *sources = project->build->recipe->sources;
    struct path joined = path_in(project->build->scratch.path, "sketch.cpp");
    enum outcome outcome = DONE;
    if (sources->sketch.count > 0)
        outcome =
            job(project, &(struct unit){joined.text, sources->sketch.items[0], LANGUAGE_SKETCH});
    for (size_t i = 0; outcome == DONE && i < sources->code.count; i++) {
        const char *path = sources->code.items[i];
        if (sources_language(path) != LANGUAGE_SKETCH)
            outcome = job(project, &(struct unit){path, path, sources_language(path)});
    }
    return outcome;
}

/* `compiled` has the project's own files too, which may lie inside a library's folder. */
static enum outcome build_library(struct project *project, struct library *library,
                                  struct paths *compiled)
{
    struct build *build = project->build;
    struct paths code = {0};
    enum outcome outcome = library_find_code(library, &code, build) ? DONE : FAILED;
    for (size_t i = 0; outcome == DONE && i < code.count; i++) {
        const char *path = code.items[i];
        size_t before = compiled->count;
        if (sources_language(path) == LANGUAGE_SKETCH ||
            libraries_owner(&project->libraries, path) != library)
            continue;
        if (!paths_add(compiled, path, &build->arena, build->error))
            return FAILED;
        if (compiled->count > before)
            outcome =
                unit_build(project, &(struct unit){path, path, sources_language(path), library});
    }
    return outcome;
}

/* One library may use another that comes before it. */
static enum outcome build_libraries(struct project *project)
{
    struct libraries *libraries = &project->libraries;
    struct paths compiled = project->build->recipe->sources->code;
    bool built[SOURCES_MOST] = {false};
    enum outcome outcome = DONE;
    for (size_t i = 0; outcome == DONE && i < libraries->count;) {
        if (built[i] || !libraries->items[i].used || libraries->items[i].dropped) {
            i++;
            continue;
        }
        built[i] = true;
        outcome = build_library(project, &libraries->items[i], &compiled);
        i = 0;
    }
    return outcome;
}

static bool compile_ignored_list(struct project *project)
{
    struct build *build = project->build;
    struct path path = path_in(build->scratch.path, "ignored.c");
    struct output_file file;
    if (project->ignored.count == 0)
        return true;
    if (!output_file_open(&file, path.text, build->error))
        return false;
    fputs("void board_ignore(const char *name);\n"
          "__attribute__((constructor, no_profile_instrument_function)) static void list(void) {\n",
          file.stream);
    for (size_t i = 0; i < project->ignored.count; i++) {
        fputs("board_ignore(\"", file.stream);
        for (const char *at = project->ignored.items[i]; *at; at++)
            fprintf(file.stream, "\\%03o", (unsigned char)*at);
        fputs("\");\n", file.stream);
    }
    fputs("}\n", file.stream);
    return output_file_commit(&file, build->error) && build_compile(build, path.text, "ignored.c");
}

/* A board's build is optimised, so it needs no definition of a constant or a C inline function. */
static enum outcome link_units(struct project *project)
{
    struct build *build = project->build;
    if (!compile_ignored_list(project))
        return FAILED;
    if (build_link(build))
        return DONE;
    bool may_help = !project->optimised && strstr(build->messages, "undefined reference");
    project->optimised = true;
    return may_help ? AGAIN : FAILED;
}

static bool begin_attempt(struct project *project)
{
    struct build *build = project->build;
    struct paths *folders = &build->recipe->sources->folders;
    build->objects.count = build->flags.count = project->ignored.count = 0;
    build->ignores_missing = false;
    *folders = project->own_folders;
    return board_add_flags(project->board, build) &&
           (!project->optimised ||
            paths_append(&build->flags, "-O1", &build->arena, build->error)) &&
           libraries_add_folders(&project->libraries, folders, build) &&
           build_make_object_folder(build);
}

/* Libraries come first, since leaving one out changes the files that use it. */
static enum outcome attempt(struct project *project)
{
    char *warnings = NULL;
    size_t size;
    project->warnings = open_memstream(&warnings, &size);
    if (!project->warnings) {
        fail(project->build->error, "out of memory");
        return FAILED;
    }
    enum outcome outcome = begin_attempt(project) ? DONE : FAILED;
    if (outcome == DONE && project->libraries.count > 0)
        outcome = for_own_files(project, unit_survey);
    if (outcome == DONE)
        outcome = build_libraries(project);
    if (outcome == DONE)
        outcome = for_own_files(project, unit_build);
    if (outcome == DONE)
        outcome = link_units(project);
    if (fclose(project->warnings) == 0 && outcome != AGAIN)
        fprintf(stderr, "%s%s", warnings, project->build->messages);
    free(warnings);
    return outcome;
}

static bool defines_a_core(const struct plugin_recipe *recipe)
{
    for (size_t i = 0; i < recipe->flag_count; i++)
        if (text_matches(recipe->flags[i], "^(-D)?(ESP32|ESP8266|ARDUINO_ARCH_)", false))
            return true;
    return false;
}

bool project_build(struct build *build)
{
    const struct sources *sources = build->recipe->sources;
    struct project *project = arena_array(&build->arena, 1, sizeof *project);
    if (!project)
        return fail(build->error, "out of memory");
    project->build = build;
    project->board = sources->board ? board_named(sources->board) : &no_board;
    project->board_is_open = !sources->board && !defines_a_core(build->recipe);
    if (sources->board && !project->board->pattern[0])
        print_line(stderr,
                   "bqsim: the core of the board '%s' is not among bqsim's, so Wire is a SAMD's",
                   sources->board);
    project->own_folders = sources->folders;
    project->missing_folder = path_in(build->scratch.path, "missing");
    project->found_folder = path_in(build->scratch.path, "found");
    libraries_init(&project->libraries, sources, &build->arena);
    build->quiet = true;
    build->messages = "";
    enum outcome outcome = sources->sketch.count == 0 || join_sketch(build) ? AGAIN : FAILED;
    while (outcome == AGAIN)
        outcome = attempt(project);
    if (outcome == DONE)
        long32_warn(&project->wide);
    return outcome == DONE;
}
