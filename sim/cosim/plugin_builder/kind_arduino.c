/* Arduino sketches and libraries. */
#include "sim/base/text/text.h"
#include "sim/cosim/plugin_builder/build.h"
#include "sim/cosim/plugin_builder/sketch.h"

static bool compile_sketch(struct build *build)
{
    const struct paths *tabs = &build->recipe->sources->sketch;
    struct error *error = build->error;
    char joined[PATH_MAX], expanded[PATH_MAX];
    snprintf(joined, sizeof joined, "%s/sketch.cpp", build->scratch.path);
    snprintf(expanded, sizeof expanded, "%s/sketch.ii", build->scratch.path);
    struct output_file file;
    if (!output_file_open(&file, joined, error) ||
        !build_commit(&file, sketch_join(tabs, file.stream, &build->arena, error), error))
        return false;
    build_begin_compiling(build, LANGUAGE_CXX);
    build_add(build, "-E");
    build_add(build, "%s", joined);
    build_add(build, "-o%s", expanded);
    if (!build_run(build, tabs->items[0],
                   "does not compile; name the folder of each library it includes"))
        return false;
    const char *text = text_read_file(expanded, SOURCE_LIMIT_BYTES, NULL, &build->arena, error);
    return text && output_file_open(&file, expanded, error) &&
           build_commit(&file, sketch_add_prototypes(text, file.stream, &build->arena, error),
                        error) &&
           build_compile(build, expanded, tabs->items[0]);
}

static bool build_project(struct build *build)
{
    return (build->recipe->sources->sketch.count == 0 || compile_sketch(build)) &&
           build_compile_all(build) && build_link(build);
}

const struct project_kind arduino_kind = {
    .name = "arduino",
    .title = "Arduino",
    .entry = "setup() and loop(), or main()",
    .flags = "-DARDUINO=10819 -fsigned-char",
    .takes_sketches = true,
    .signs = INCLUDE_OF("(Arduino|WProgram|Wire)\\.h|avr/|util/delay"),
    .framework = "arduino",
    .build = build_project,
};
