/* ESP-IDF projects and components, and PlatformIO's layout with that framework. */
#include <stdlib.h>
#include <string.h>

#include "sim/base/support/print.h"
#include "sim/base/text/text.h"
#include "sim/cosim/plugin_builder/esp_idf/repairs.h"
#include "sim/cosim/plugin_builder/esp_idf/unit.h"
#include "sim/cosim/plugin_builder/platformio.h"

/* A larger component is a graphics or network stack, which would take minutes and show nothing. */
enum { MOST_COMPONENT_FILES = 50 };

extern const struct project_kind esp_idf_kind;

/* Of the project being linked. */
static bool is_incomplete;

static bool file_matches(const char *folder, const char *name, const char *pattern,
                         struct arena *arena)
{
    struct error absent;
    const char *text =
        text_read_file(path_in(folder, name).text, SOURCE_LIMIT_BYTES, NULL, arena, &absent);
    return text && text_matches(text, pattern, false);
}

static bool has_app_main(const struct sources *sources)
{
    unsigned i = 0;
    while (project_kinds[i] != &esp_idf_kind)
        i++;
    return sources->kinds_seen >> i & 1;
}

/* A project or component stands among the sources as the file that describes it, until it is built.
 */
static bool open_folder(struct sources *sources, const char *folder, struct arena *arena,
                        struct error *error)
{
    const char *description = "platformio.ini";
    if (file_matches(folder, description, "^framework *=", arena)) {
        if (!file_matches(folder, description, "^framework *= *espidf *(;.*)?$", arena))
            return true;
        if (!platformio_open(sources, folder, &esp_idf_kind, arena, error))
            return false;
        if (!sources->kind)
            return true;
    } else if (!file_matches(
                   folder, description = "CMakeLists.txt",
                   "^[^#]*(IDF_PATH.*project\\.cmake|idf_component_register|register_component)",
                   arena) &&
               !file_matches(folder, description = "Makefile", "IDF_PATH.*project\\.mk", arena)) {
        return true;
    }
    /* An Arduino library may be a component too. */
    if (!sources->kind && !sources->wanted_kind && !has_app_main(sources) &&
        file_matches(folder, "library.properties", "^name", arena))
        return true;
    if (!sources->kind && sources->environment) {
        char name[NAME_MAX + 1];
        snprintf(name, sizeof name, "sdkconfig.%s", sources->environment);
        sources->has_environments |= file_matches(folder, name, "CONFIG_", arena);
    }
    sources->kind = &esp_idf_kind;
    return paths_add(&sources->code, path_in(folder, description).text, arena, error);
}

/* "esp32-s3-devkitc-1" gives "esp32s3". */
static void name_chip(const char *board, char *chip, size_t size)
{
    static const char *const models[] = {"s2", "s3", "c2", "c3", "c5", "c6", "h2", "p4"};
    snprintf(chip, size, "%s", board ? "esp32" : "");
    for (size_t i = 0; board && i < sizeof models / sizeof *models; i++) {
        char pattern[40];
        snprintf(pattern, sizeof pattern, "(32|[-_])%s([^0-9]|$)", models[i]);
        if (text_matches(board, pattern, true))
            snprintf(chip, size, "esp32%s", models[i]);
    }
}

static bool write_folders(struct build *build, FILE *out)
{
    const struct paths *code = &build->recipe->sources->code;
    for (size_t i = 0; i < code->count; i++) {
        char path[PATH_MAX];
        if (sources_language(code->items[i]) != LANGUAGE_NONE)
            continue;
        if (!realpath(code->items[i], path) || strpbrk(path, ";[\n"))
            return fail(build->error, "%s: CMake cannot take this path", code->items[i]);
        fprintf(out, "%.*s\n", (int)(strrchr(path, '/') - path), path);
    }
    return true;
}

/* As plugins/esp-idf/project/read.cmake describes it. */
static char *read_plan(struct build *build)
{
    const struct sources *sources = build->recipe->sources;
    struct output_file file;
    if (!output_file_open(&file, path_in(build->scratch.path, "folders").text, build->error) ||
        !build_commit(&file, write_folders(build, file.stream), build->error))
        return NULL;
    char chip[20];
    name_chip(sources->board, chip, sizeof chip);
    build_add_each(build, "cmake -Wno-dev");
    build_add(build, "-DOUT=%s", build->scratch.path);
    build_add(build, "-DTARGET_CHIP=%s", chip);
    build_add(build, "-DENVIRONMENT=%s", sources->environment ? sources->environment : "");
    build_add(build, "-P");
    build_add(build, "%s/project/read.cmake", build->headers);
    if (build_run(build, sources->code.items[0], "CMake cannot read the project"))
        return text_read_file(path_in(build->scratch.path, "plan").text, SOURCE_LIMIT_BYTES, NULL,
                              &build->arena, build->error);
    fputs(build->messages, stderr);
    if (strstr(build->error->text, "cannot run"))
        fail(build->error, "cannot run cmake, which reads ESP-IDF projects; install it");
    return NULL;
}

static bool add_folder_flag(struct build *build, const char *folder)
{
    char flag[PATH_MAX + 2];
    snprintf(flag, sizeof flag, "-I%s", folder);
    return paths_append(&build->flags, flag, &build->arena, build->error);
}

/* The lines of the plan, from one component's on to the next one's. */
struct component {
    const char *folder;
    char **lines;
    size_t line_count;
};

static bool is_too_large(struct idf_project *project, const struct component *component,
                         bool is_main)
{
    size_t count = 0;
    for (size_t i = 0; i < component->line_count; i++) {
        const char *line = component->lines[i];
        if (line[0] == 'S' && text_matches(basename(line), GAUGE_NAMES, true))
            return false;
        count += line[0] == 'S';
    }
    if (is_main || count <= MOST_COMPONENT_FILES)
        return false;
    print_line(stderr, "bqsim: the component %s is left out: it has over %d source files",
               basename(component->folder), MOST_COMPONENT_FILES);
    return project->is_incomplete = true;
}

static bool build_component(struct idf_project *project, const struct component *component)
{
    struct build *build = project->build;
    const char *name = basename(component->folder);
    bool is_main = strcmp(name, "main") == 0, built = true;
    if (paths_have(&build->recipe->sources->ignored, name))
        return project->is_incomplete = true;
    if (is_too_large(project, component, is_main))
        return true;
    size_t flag_count = build->flags.count;
    for (size_t i = 0; built && i < component->line_count; i++)
        if (strchr("IP", component->lines[i][0]))
            built = add_folder_flag(build, component->lines[i] + 1);
    for (size_t i = 0; built && i < component->line_count; i++) {
        const char *path = component->lines[i] + 1;
        enum language language = sources_language(path);
        if (path[-1] == 'S' && (language == LANGUAGE_C || language == LANGUAGE_CXX))
            built = idf_unit_build(project, path, is_main);
    }
    build->flags.count = flag_count;
    return built;
}

/* Splits the plan into lines, and takes what applies to every file. */
static char **split_plan(struct build *build, char *plan)
{
    struct sources *sources = build->recipe->sources;
    size_t count = 0;
    for (const char *at = plan; (at = strchr(at, '\n')); at++)
        count++;
    char **lines = arena_array(&build->arena, count + 1, sizeof *lines);
    bool taken = lines || fail(build->error, "out of memory");
    for (size_t i = 0; lines && taken && i < count; i++) {
        const char *line = lines[i] = strsep(&plan, "\n");
        if (line[0] == 'I' || (line[0] == 'F' && !paths_have(&sources->flags, line + 1)))
            taken = (line[0] == 'I' ? paths_add : paths_append)(
                line[0] == 'I' ? &sources->folders : &sources->flags, line + 1, &build->arena,
                build->error);
    }
    return taken ? lines : NULL;
}

static bool build_components(struct idf_project *project, char **lines)
{
    for (; *lines; lines++) {
        if (**lines != 'C')
            continue;
        struct component component = {*lines + 1, lines + 1};
        while (component.lines[component.line_count] &&
               component.lines[component.line_count][0] != 'C')
            component.line_count++;
        if (!build_component(project, &component))
            return false;
    }
    return true;
}

/* The files that the user named, and PlatformIO's src and lib. */
static bool build_loose_files(struct idf_project *project)
{
    struct build *build = project->build;
    struct sources *sources = build->recipe->sources;
    struct paths code = sources->code;
    bool built = true;
    for (size_t i = 0; built && i < sources->libraries.count; i++) {
        const char *folder = sources->libraries.items[i];
        built = paths_have(&sources->ignored, basename(folder)) ||
                (paths_add(&sources->folders, folder, &build->arena, build->error) &&
                 paths_add(&sources->folders, path_in(folder, "src").text, &build->arena,
                           build->error) &&
                 paths_add(&sources->folders, path_in(folder, "include").text, &build->arena,
                           build->error) &&
                 paths_find_code(&code, folder, &build->arena, build->error));
    }
    for (size_t i = 0; built && i < code.count; i++)
        if (sources_language(code.items[i]) != LANGUAGE_NONE)
            built = idf_unit_build(project, code.items[i], i < sources->code.count);
    return built;
}

static bool build_settings(struct idf_project *project)
{
    struct build *build = project->build;
    struct path path = path_in(build->scratch.path, "settings.c");
    struct output_file file;
    if (!output_file_open(&file, path.text, build->error))
        return false;
    fputs("#include <idf_ignored.h>\n#include <project/settings.c>\n"
          "__attribute__((constructor, no_profile_instrument_function)) static void list(void) {\n",
          file.stream);
    for (size_t i = 0; i < project->ignored.count; i++) {
        fputs("board_ignore(\"", file.stream);
        for (const char *at = project->ignored.items[i]; *at; at++)
            fprintf(file.stream, "\\%03o", (unsigned char)*at);
        fputs("\");\n", file.stream);
    }
    fputs("}\n", file.stream);
    build->quiet = false;
    return output_file_commit(&file, build->error) && build_compile(build, path.text, "sdkconfig");
}

static bool build_project(struct build *build)
{
    struct idf_project project = {build, path_in(build->scratch.path, "missing"),
                                  path_in(build->scratch.path, "found")};
    build->quiet = true;
    build->messages = "";
    char *plan = read_plan(build), **lines = plan ? split_plan(build, plan) : NULL;
    if (!lines || !add_folder_flag(build, build->scratch.path) || !build_loose_files(&project) ||
        !build_components(&project, lines) || !build_settings(&project))
        return false;
    is_incomplete = project.is_incomplete;
    return build_link(build);
}

static bool may_ignore(const char *function)
{
    return !text_matches(function, GAUGE_NAMES, true) &&
           (is_incomplete || text_matches(function, SDK_NAMES, false));
}

const struct project_kind esp_idf_kind = {
    .name = "esp-idf",
    .title = "ESP-IDF",
    .entry = "app_main()",
    .flags = "-DESP_PLATFORM -D_GNU_SOURCE -funsigned-char",
    .signs = "\\<void[ \t]+app_main[ \t]*\\(",
    .framework = "espidf",
    /* ESP-IDF links components as archives, so the first definition of a name is taken. */
    .link_flags = "-Wl,-z,muldefs,--wrap=usleep,--wrap=sleep,--wrap=nanosleep,--wrap=time "
                  "-Wl,--wrap=gettimeofday,--wrap=settimeofday,--wrap=clock_gettime "
                  "-Wl,--wrap=_ZNSt6chrono3_V212steady_clock3nowEv "
                  "-Wl,--wrap=_ZNSt6chrono3_V212system_clock3nowEv,--wrap=pthread_mutex_lock "
                  "-Wl,--wrap=socket,--wrap=getaddrinfo,--wrap=gethostbyname",
    .open_folder = open_folder,
    .build = build_project,
    .may_ignore = may_ignore,
};
