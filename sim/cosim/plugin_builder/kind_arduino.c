/* Arduino projects: a sketch's folder, a library's example, a sketchbook, or PlatformIO's layout.
 */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/support/buffer.h"
#include "sim/base/text/text.h"
#include "sim/cosim/plugin_builder/arduino/libraries.h"
#include "sim/cosim/plugin_builder/arduino/project.h"
#include "sim/cosim/plugin_builder/platformio.h"

enum { MOST_PARENTS = 4 };

extern const struct project_kind arduino_kind;

/* As arduino-cli and VS Code keep it: "default_fqbn: esp32:esp32:esp32s3". */
static void read_board(struct sources *sources, const char *folder, struct arena *arena)
{
    static const char *const places[][2] = {{"sketch.yaml", "fqbn"},
                                            {"sketch.json", "\"fqbn\""},
                                            {".vscode/arduino.json", "\"board\""}};
    for (size_t i = 0; !sources->board && i < sizeof places / sizeof *places; i++) {
        struct error absent;
        char *text = text_read_file(path_in(folder, places[i][0]).text, SOURCE_LIMIT_BYTES, NULL,
                                    arena, &absent);
        char *at = text ? strstr(text, places[i][1]) : NULL;
        if (!at)
            continue;
        at += strlen(places[i][1]);
        at += strspn(at, ": \"'");
        sources->board = strsep(&at, "\"'\n");
    }
}

/* The library that this is an example of, and those of the sketchbook or repository around it. */
static bool add_libraries_above(struct sources *sources, const char *folder, struct arena *arena,
                                struct error *error)
{
    char path[PATH_MAX];
    bool added = true;
    if (!realpath(folder, path))
        return true;
    for (int i = 0; added && i < MOST_PARENTS && strrchr(path, '/') > path; i++) {
        bool is_example = text_matches(basename(path), "^examples?$", true);
        *strrchr(path, '/') = '\0';
        if (is_example || library_has_manifest(path))
            added = paths_add(&sources->libraries, path, arena, error);
        if (added && (is_example || i < 2))
            added = sources_add_libraries(sources, path_in(path, "libraries").text, arena, error);
        if (added && is_example)
            added = sources_add_libraries(sources, path_in(path, "lib").text, arena, error);
    }
    return added;
}

/* The IDE compiles the folder's own files and all of src. Other folders in it serve as libraries.
 */
static bool open_sketch(struct sources *sources, const char *folder, struct arena *arena,
                        struct error *error)
{
    struct paths entries = {0};
    bool added = paths_add(&sources->folders, folder, arena, error) &&
                 paths_list(&entries, folder, arena, error);
    for (size_t i = 0; added && i < entries.count; i++) {
        const char *path = entries.items[i], *name = basename(path);
        if (!path_is_folder(path))
            added = sources_add_code(sources, path, arena, error);
        else if (strcmp(name, "src") == 0)
            added = paths_find_code(&sources->code, path, arena, error) &&
                    paths_add(&sources->folders, path, arena, error);
        else if (text_matches(name, "^(lib|libs|libraries)$", true))
            added = sources_add_libraries(sources, path, arena, error);
        else
            added = paths_add(&sources->libraries, path, arena, error);
    }
    sources->kind = &arduino_kind;
    read_board(sources, folder, arena);
    return added;
}

struct search {
    struct paths projects;
    struct arena *arena;
};

static bool note_project(const char *path, void *context)
{
    struct search *search = context;
    struct error full;
    if (sources_language(path) != LANGUAGE_SKETCH && strcmp(basename(path), "platformio.ini") != 0)
        return true;
    struct path folder;
    snprintf(folder.text, sizeof folder.text, "%.*s", (int)(basename(path) - path - 1), path);
    for (size_t i = 0; i < search->projects.count; i++)
        if (path_is_below(path, search->projects.items[i]))
            return true;
    /* A project's own files may come after its folders. */
    while (search->projects.count > 0 &&
           path_is_below(search->projects.items[search->projects.count - 1], folder.text))
        search->projects.count--;
    return paths_append(&search->projects, folder.text, search->arena, &full);
}

static bool refuse_several(const char *folder, const struct paths *projects, struct error *error)
{
    char text[800];
    struct buffer list = BUFFER_OVER(text);
    for (size_t i = 0; i < projects->count; i++)
        buffer_add(&list, "%s%s", i ? ", " : "", projects->items[i]);
    return fail(error, "%s holds %zu projects; name one of them: %s", folder, projects->count,
                text);
}

static bool is_store(const char *folder, struct arena *arena)
{
    struct paths entries = {0};
    struct error unused;
    paths_list(&entries, folder, arena, &unused);
    for (size_t i = 0; i < entries.count; i++)
        if (library_has_manifest(entries.items[i]))
            return text_matches(folder, "(^|/)(lib|libs|libraries)/*$", true);
    return false;
}

static bool is_no_code(const char *path, void *context)
{
    (void)context;
    return sources_language(path) <= LANGUAGE_HEADER;
}

static bool has_code(const char *folder)
{
    return !path_walk(folder, is_no_code, NULL);
}

static bool open_folder(struct sources *sources, const char *folder, struct arena *arena,
                        struct error *error)
{
    if (is_store(folder, arena)) {
        sources->kind = &arduino_kind;
        return sources_add_libraries(sources, folder, arena, error);
    }
    /* Beside other operands, a library is compiled whole. */
    bool is_alone = sources->operand_count == 1;
    if (sources->code.count + sources->sketch.count > 0 ||
        (!is_alone && library_has_manifest(folder)))
        return true;
    struct search search = {.arena = arena};
    path_walk(folder, note_project, &search);
    /* A library, or a collection of examples. A vendor's folder may have stray sketches. */
    if (search.projects.count == 0 && (library_has_manifest(folder) || !has_code(folder)))
        path_walk_all(folder, note_project, &search);
    if (search.projects.count != 1)
        return search.projects.count == 0 || refuse_several(folder, &search.projects, error);
    const char *project = search.projects.items[0];
    if (access(path_in(project, "platformio.ini").text, F_OK) == 0)
        return platformio_open(sources, project, &arduino_kind, arena, error);
    return open_sketch(sources, project, arena, error) &&
           (!path_is_below(project, path_in(folder, "").text) ||
            paths_add(&sources->libraries, path_in(folder, "").text, arena, error));
}

static bool build_project(struct build *build)
{
    struct sources *sources = build->recipe->sources;
    if (sources->sketch.count > 0 && !sources->has_environments) {
        const char *tab = sources->sketch.items[0];
        struct path folder;
        snprintf(folder.text, sizeof folder.text, "%.*s.", (int)(basename(tab) - tab), tab);
        if (!add_libraries_above(sources, folder.text, &build->arena, build->error))
            return false;
    }
    return project_build(build);
}

const struct project_kind arduino_kind = {
    .name = "arduino",
    .title = "Arduino",
    .entry = "setup() and loop(), or main()",
    .flags = "-DARDUINO=10819 -fsigned-char",
    .takes_sketches = true,
    .signs = INCLUDE_OF("(Arduino|WProgram|Wire)\\.h|avr/|util/delay"),
    .framework = "arduino",
    .open_folder = open_folder,
    .build = build_project,
};
