#include "sim/cosim/plugin_builder/esp_idf/unit.h"

#include <ctype.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/support/buffer.h"
#include "sim/base/support/print.h"
#include "sim/base/text/text.h"
#include "sim/cosim/plugin_builder/arduino/long32.h"
#include "sim/cosim/plugin_builder/arduino/messages.h"
#include "sim/cosim/plugin_builder/esp_idf/repairs.h"

enum { MOST_ROUNDS = 100 };

struct work {
    struct idf_project *project;
    struct build *build;
    const char *path;
    bool is_cxx;
    struct arena arena;
    struct tokens tokens;
    struct repairs repairs;
};

void idf_project_ignore(struct idf_project *project, const char *name)
{
    struct error full;
    if (!paths_have(&project->ignored, name))
        paths_append(&project->ignored, name, &project->build->arena, &full);
}

static bool write_header(struct build *build, const char *folder, const char *name,
                         const char *target)
{
    struct path path = path_in(folder, name), parent = path;
    *strrchr(parent.text, '/') = '\0';
    struct output_file file;
    if (access(path.text, F_OK) == 0 || !output_folder_make(parent.text, build->error) ||
        !output_file_open(&file, path.text, build->error))
        return false;
    fprintf(file.stream, "#include <%s>\n", target);
    return output_file_commit(&file, build->error);
}

/* Windows and macOS find a header in any letter case. */
static bool find_in_any_case(const char *folder, const char *name, char found[PATH_MAX])
{
    char text[3 * PATH_MAX];
    struct buffer pattern = BUFFER_OVER(text);
    for (; *folder; folder++)
        buffer_add(&pattern, "%s%c", strchr("*?[\\", *folder) ? "\\" : "", *folder);
    buffer_add(&pattern, "/");
    for (const unsigned char *at = (const unsigned char *)name; *at; at++)
        if (isalpha(*at))
            buffer_add(&pattern, "[%c%c]", tolower(*at), toupper(*at));
        else
            buffer_add(&pattern, "%c", *at == '\\' ? '/' : *at);
    glob_t matches = {0};
    bool exists = glob(text, 0, NULL, &matches) == 0 && realpath(matches.gl_pathv[0], found);
    globfree(&matches);
    return exists;
}

static bool supply_header(struct work *work, const struct compiler_error *problem)
{
    struct build *build = work->build;
    const struct paths *folders = &build->recipe->sources->folders;
    char name[NAME_MAX + 1], found[PATH_MAX];
    const char *text = problem->text + (problem->text[0] == '\'');
    const char *end = strstr(text, text == problem->text ? ": No such file" : "' file not found");
    if (!end || end == text || text[0] == '/' || strstr(text, ".."))
        return false;
    snprintf(name, sizeof name, "%.*s", (int)(end - text), text);
    struct path own;
    snprintf(own.text, sizeof own.text, "%.*s.", (int)(basename(problem->file) - problem->file),
             problem->file);
    bool exists = find_in_any_case(own.text, name, found) ||
                  find_in_any_case(path_in(build->headers, "fallback").text, name, found);
    for (size_t i = 0; !exists && i < folders->count; i++)
        exists = find_in_any_case(folders->items[i], name, found);
    if (exists)
        return write_header(build, work->project->found_folder.text, name, found);
    if (text_matches(name, GAUGE_NAMES "|^i2cdev|^Arduino\\.h", true)) {
        build->messages = "";
        return fail(build->error,
                    "%s: the component with %s is missing; name its folder too, or fetch it with "
                    "'idf.py reconfigure'",
                    problem->file, name);
    }
    return write_header(build, work->project->missing_folder.text, name, "idf_missing.h");
}

static bool run_preprocessor(struct work *work, const char *output)
{
    struct build *build = work->build;
    build_begin_compiling(build, work->is_cxx ? LANGUAGE_CXX : LANGUAGE_C);
    build_add_each(build, work->is_cxx ? "-xc++ -E" : "-xc -E");
    build_add(build, "-include%s/idf_ignored.h", build->headers);
    build_add(build, "-I%s", work->project->found_folder.text);
    build_add(build, "-I%s", work->project->missing_folder.text);
    build_add(build, "%s", work->path);
    build_add(build, "-o%s", output);
    return build_run(build, work->path, "does not compile");
}

static const char *preprocess(struct work *work)
{
    struct build *build = work->build;
    struct path path = path_in(build->scratch.path, "expanded");
    while (!run_preprocessor(work, path.text)) {
        struct compiler_error found, last = {0};
        for (const char *rest = build->messages; messages_next_error(&rest, &found);)
            last = found;
        if (!supply_header(work, &last))
            return NULL;
    }
    return text_read_file(path.text, SOURCE_LIMIT_BYTES, NULL, &work->arena, build->error);
}

static bool compile(struct work *work, bool as_probe)
{
    struct build *build = work->build;
    struct path path = path_in(build->scratch.path, work->is_cxx ? "fitted.ii" : "fitted.i");
    struct output_file file;
    if (!output_file_open(&file, path.text, build->error))
        return false;
    repairs_write(&work->repairs, as_probe, file.stream);
    if (!output_file_commit(&file, build->error))
        return false;
    if (!as_probe)
        return build_compile(build, path.text, work->path);
    build_begin_compiling(build, work->is_cxx ? LANGUAGE_CXX : LANGUAGE_C);
    build_add_each(build, "-fsyntax-only -w");
    build_add(build, "%s", path.text);
    return build_run(build, work->path, "does not compile");
}

static bool fit_and_compile(struct work *work, const char *text, const struct paths *wide)
{
    struct build *build = work->build;
    struct repairs *repairs = &work->repairs;
    if (!tokens_read(&work->tokens, text, build->headers, &work->arena, build->error) ||
        !long32_apply(&work->tokens, wide, &work->arena, build->error))
        return false;
    *repairs = (struct repairs){&work->tokens, &work->arena, work->is_cxx};
    const char *missing = work->project->missing_folder.text;
    for (size_t i = 0; i < work->tokens.file_count; i++) {
        if (!path_is_below(work->tokens.files[i], missing))
            continue;
        repairs->lacks_headers = work->project->is_incomplete = true;
        idf_project_ignore(work->project, work->tokens.files[i] + strlen(missing) + 1);
    }
    if (!repairs->lacks_headers && compile(work, false)) {
        fputs(build->messages, stderr);
        return true;
    }
    for (int round = 0; round < MOST_ROUNDS && !compile(work, true); round++)
        if ((wide->count == 0 && strstr(build->messages, "cannot be overloaded")) ||
            !repairs_learn(repairs, build->messages))
            break;
    if (!compile(work, false))
        return false;
    for (size_t i = 0; i < repairs->ignored.count; i++)
        idf_project_ignore(work->project, repairs->ignored.items[i]);
    return true;
}

static bool build_text(struct work *work, const char *text)
{
    struct paths wide = {0};
    while (!fit_and_compile(work, text, &wide))
        if (!work->is_cxx || !long32_learn(work->build->messages, &wide, &work->arena))
            return false;
    return true;
}

static bool leave_out(struct work *work)
{
    struct error unread;
    struct compiler_error found;
    const char *messages = work->build->messages;
    const char *source =
        text_read_file(work->path, SOURCE_LIMIT_BYTES, NULL, &work->arena, &unread);
    if (!source || text_matches(source, "bq2[67]|fuel.?gauge|app_main", true) ||
        !messages_next_error(&messages, &found))
        return false;
    print_line(stderr, "bqsim: %s is left out: %s", work->path, found.text);
    idf_project_ignore(work->project, basename(work->path));
    return work->project->is_incomplete = true;
}

bool idf_unit_build(struct idf_project *project, const char *path, bool is_needed)
{
    struct build *build = project->build;
    struct work work = {project, build, path, sources_language(path) == LANGUAGE_CXX};
    size_t flag_count = build->flags.count;
    const char *text = NULL;
    /* A board's build is optimised, so it needs no other definition of a C inline function. */
    if (paths_append(&build->flags, work.is_cxx ? "-std=gnu++20" : "-fgnu89-inline", &build->arena,
                     build->error))
        text = preprocess(&work);
    bool built = (text && build_text(&work, text)) ||
                 ((!is_needed || work.repairs.lacks_headers) && leave_out(&work));
    if (!built)
        fputs(build->messages, stderr);
    build->flags.count = flag_count;
    arena_free(&work.arena);
    return built;
}
