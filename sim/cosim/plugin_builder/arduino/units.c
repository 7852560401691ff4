#include "sim/cosim/plugin_builder/arduino/units.h"

#include <string.h>

#include "sim/base/text/text.h"
#include "sim/cosim/plugin_builder/arduino/long32.h"
#include "sim/cosim/plugin_builder/arduino/sketch.h"

/* AGAIN: something has been learnt that applies to every file. */
enum outcome { DONE, FAILED, AGAIN };

struct project {
    struct build *build;
    struct paths wide; /* the starts of the paths in which `long` keeps 64 bits */
    bool optimised;
};

struct unit {
    const char *path, *shown_as;
    enum language language;
    struct arena arena;
    struct tokens tokens;
};

static bool preprocess(struct project *project, struct unit *unit)
{
    struct build *build = project->build;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/expanded", build->scratch.path);
    build_begin_compiling(build, unit->language);
    build_add_each(build, unit->language == LANGUAGE_C ? "-xc -E" : "-xc++ -E");
    build_add(build, "-include%s/arduino_core.h", build->headers);
    build_add(build, "%s", unit->path);
    build_add(build, "-o%s", path);
    if (!build_run(build, unit->shown_as,
                   "does not compile; name the folder of each library it includes"))
        return false;
    const char *text = text_read_file(path, SOURCE_LIMIT_BYTES, NULL, &unit->arena, build->error);
    if (text && unit->language == LANGUAGE_SKETCH)
        text = sketch_with_prototypes(text, &unit->arena, build->error);
    return text && tokens_read(&unit->tokens, text, build->headers, &unit->arena, build->error) &&
           long32_apply(&unit->tokens, &project->wide, &unit->arena, build->error);
}

static bool compile(struct project *project, const struct unit *unit)
{
    struct build *build = project->build;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/fitted.%s", build->scratch.path,
             unit->language == LANGUAGE_C ? "i" : "ii");
    struct output_file file;
    if (!output_file_open(&file, path, build->error))
        return false;
    tokens_write(&unit->tokens, unit->tokens.text, file.stream);
    return output_file_commit(&file, build->error) && build_compile(build, path, unit->shown_as);
}

static enum outcome build_unit(struct project *project, struct unit unit)
{
    struct build *build = project->build;
    enum outcome outcome = preprocess(project, &unit) && compile(project, &unit) ? DONE : FAILED;
    if (outcome == FAILED && long32_learn(build->messages, &project->wide, &build->arena))
        outcome = AGAIN;
    else if (!project->optimised)
        fputs(build->messages, stderr);
    arena_free(&unit.arena);
    return outcome;
}

static enum outcome build_sketch(struct project *project)
{
    struct build *build = project->build;
    const struct paths *tabs = &build->recipe->sources->sketch;
    char joined[PATH_MAX];
    snprintf(joined, sizeof joined, "%s/sketch.cpp", build->scratch.path);
    struct output_file file;
    if (!output_file_open(&file, joined, build->error) ||
        !build_commit(&file, sketch_join(tabs, file.stream, &build->arena, build->error),
                      build->error))
        return FAILED;
    return build_unit(project, (struct unit){joined, tabs->items[0], LANGUAGE_SKETCH});
}

/* A board's build is optimised, so it needs no definition of a constant or a C inline function. */
static enum outcome link_units(struct project *project)
{
    struct build *build = project->build;
    bool linked = build_link(build);
    if (linked || project->optimised || !strstr(build->messages, "undefined reference")) {
        fputs(build->messages, stderr);
        return linked ? DONE : FAILED;
    }
    project->optimised = true;
    return paths_append(&build->flags, "-O1", &build->arena, build->error) ? AGAIN : FAILED;
}

static enum outcome try_building(struct project *project)
{
    const struct sources *sources = project->build->recipe->sources;
    project->build->objects.count = 0;
    enum outcome outcome = sources->sketch.count > 0 ? build_sketch(project) : DONE;
    for (size_t i = 0; outcome == DONE && i < sources->code.count; i++) {
        const char *path = sources->code.items[i];
        outcome = build_unit(project, (struct unit){path, path, sources_language(path)});
    }
    return outcome == DONE ? link_units(project) : outcome;
}

bool units_build(struct build *build)
{
    struct project project = {build};
    build->quiet = true;
    build->messages = "";
    enum outcome outcome = AGAIN;
    while (outcome == AGAIN)
        outcome = try_building(&project);
    if (outcome == DONE)
        long32_warn(&project.wide);
    return outcome == DONE;
}
