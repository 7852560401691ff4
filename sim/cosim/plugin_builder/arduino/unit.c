/* One file of an Arduino project, from its source to its object. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/support/print.h"
#include "sim/base/text/text.h"
#include "sim/cosim/plugin_builder/arduino/dialect.h"
#include "sim/cosim/plugin_builder/arduino/long32.h"
#include "sim/cosim/plugin_builder/arduino/messages.h"
#include "sim/cosim/plugin_builder/arduino/project.h"
#include "sim/cosim/plugin_builder/arduino/sketch.h"
#include "sim/cosim/plugin_builder/arduino/stand_ins.h"

#define GAUGE_NAME "bq2[67]|fuel.?gauge"

/* A larger library is a graphics or network stack, which would take minutes and show nothing. */
enum { MOST_LIBRARY_FILES = 50, MOST_ROUNDS = 30, LEAST_PICTURE_TOKENS = 4000 };

struct work {
    struct project *project;
    struct build *build;
    const struct unit *unit;
    struct arena arena;
    struct tokens tokens;
    struct stand_ins stand_ins;
    bool lacks_headers;
};

void project_ignore(struct project *project, const char *name)
{
    struct error full;
    if (!paths_have(&project->ignored, name))
        paths_append(&project->ignored, name, &project->build->arena, &full);
}

static bool drop(struct work *work, struct library *library, const char *reason)
{
    if (!library || library->dropped)
        return false;
    library_examine(library);
    if (library->drives_gauge)
        return false;
    print_line(stderr, "bqsim: the library %s is left out: %s", basename(library->folder), reason);
    /* Its headers may have been found for other files. */
    snprintf(work->project->found_folder.text, sizeof work->project->found_folder.text,
             "%s/found%zu", work->build->scratch.path,
             (size_t)(library - work->project->libraries.items));
    return library->dropped = true;
}

static bool take_board(struct project *project, const struct board *board, const char *sign)
{
    if (!project->board_is_open || !board)
        return false;
    print_line(stderr, "bqsim: %s shows that this is for %s; --board names another", sign,
               board->title);
    project->board = board;
    project->board_is_open = false;
    return true;
}

/* Gives a header that includes `target`, or else an empty one. */
static bool write_header(struct build *build, const char *folder, const char *name,
                         const char *target)
{
    struct path path = path_in(folder, name), parent = path;
    *strrchr(parent.text, '/') = '\0';
    struct output_file file;
    if (access(path.text, F_OK) == 0 || !output_folder_make(parent.text, build->error) ||
        !output_file_open(&file, path.text, build->error))
        return false;
    if (target)
        fprintf(file.stream, "#include <%s>\n", target);
    return output_file_commit(&file, build->error);
}

/* DONE if the file is worth preprocessing again. */
static enum outcome supply_header(struct work *work, const struct compiler_error *found)
{
    struct project *project = work->project;
    struct build *build = work->build;
    char name[NAME_MAX + 1], plain[NAME_MAX + 1];
    const char *text = found->text + (found->text[0] == '\'');
    const char *end = strstr(text, text == found->text ? ": No such file" : "' file not found");
    if (!end || end == text || text[0] == '/')
        return FAILED;
    snprintf(name, sizeof name, "%.*s", (int)(end - text), text);
    for (size_t i = 0; i == 0 || name[i - 1]; i++)
        plain[i] = (char)(name[i] == '\\' ? '/' : name[i]);
    if (strstr(plain, ".."))
        return FAILED;

    /* Windows and macOS find a header in any letter case. */
    struct paths folders = project->own_folders;
    struct path path;
    struct error full;
    paths_append(&folders, build->headers, &work->arena, &full);
    if (libraries_find_header(&project->libraries, &folders, plain, &path)) {
        struct library *owner = libraries_owner(&project->libraries, path.text);
        char whole[PATH_MAX];
        if (owner && !owner->dropped)
            owner->used = true;
        if (!owner || !owner->dropped)
            return realpath(path.text, whole) &&
                           write_header(build, project->found_folder.text, name, whole)
                       ? DONE
                       : FAILED;
    }
    if (text_matches(name, GAUGE_NAME, true)) {
        fail(build->error, "%s: the gauge's library, with %s, is missing; name its folder too%s",
             found->file, name,
             build->recipe->sources->has_environments ? ", or fetch it with 'pio pkg install'"
                                                      : "");
        build->messages = "";
        return FAILED;
    }
    struct library *includer = libraries_owner(&project->libraries, found->file);
    char reason[NAME_MAX + 20];
    snprintf(reason, sizeof reason, "it needs %s", name);
    if (take_board(project, board_shown_by(name), name) ||
        (includer && library_has_manifest(includer->folder) && drop(work, includer, reason)))
        return AGAIN;
    return write_header(build, project->missing_folder.text, name, NULL) ? DONE : FAILED;
}

static bool run_preprocessor(struct work *work, const char *output)
{
    struct build *build = work->build;
    bool is_c = work->unit->language == LANGUAGE_C;
    build_begin_compiling(build, work->unit->language);
    build_add_each(build, is_c ? "-xc -E" : "-xc++ -E");
    build_add(build, "-include%s/arduino_core.h", build->headers);
    if (!is_c)
        build_add(build, "-include%s/arduino_ignored.h", build->headers);
    build_add(build, "-I%s", work->project->found_folder.text);
    build_add(build, "-I%s", work->project->missing_folder.text);
    build_add(build, "%s", work->unit->path);
    build_add(build, "-o%s", output);
    return build_run(build, work->unit->shown_as, "does not compile");
}

/* Blames the library whose file has the first error, or else the one that is being compiled. */
static enum outcome drop_culprit(struct work *work)
{
    const char *messages = work->build->messages;
    struct compiler_error found;
    if (!messages_next_error(&messages, &found))
        return FAILED;
    struct library *owner = libraries_owner(&work->project->libraries, found.file);
    return drop(work, owner, found.text) || drop(work, work->unit->library, found.text) ? AGAIN
                                                                                        : FAILED;
}

static enum outcome note_headers(struct work *work)
{
    struct project *project = work->project;
    for (size_t i = 0; i < work->tokens.file_count; i++) {
        const char *file = work->tokens.files[i];
        struct library *library = libraries_owner(&project->libraries, file);
        if (path_is_below(file, project->missing_folder.text)) {
            work->lacks_headers = true;
            project_ignore(project, file + strlen(project->missing_folder.text) + 1);
        } else if (library && !library->dropped) {
            library->used = true;
            library_examine(library);
            if (library->file_count > MOST_LIBRARY_FILES && library_has_manifest(library->folder) &&
                drop(work, library, "it has over 50 source files; name its folder to compile it"))
                return AGAIN;
        }
    }
    /* Only the ESP cores take two pins here. */
    for (const struct token *at = work->tokens.items;
         !work->unit->library && project->board_is_open && at->length; at++)
        if (token_is_among(at, "Wire Wire1") && token_is(at + 2, "begin") &&
            token_is(at + 5, ",") &&
            take_board(project, board_named("esp32"), "Wire.begin(sda, scl)"))
            return AGAIN;
    return DONE;
}

static enum outcome preprocess(struct work *work)
{
    struct build *build = work->build;
    struct path path = path_in(build->scratch.path, "expanded");
    while (!run_preprocessor(work, path.text)) {
        struct compiler_error found, last = {0};
        for (const char *rest = build->messages; messages_next_error(&rest, &found);)
            last = found;
        enum outcome outcome = supply_header(work, &last);
        if (outcome != DONE)
            return outcome == AGAIN ? AGAIN : drop_culprit(work);
    }
    const char *text =
        text_read_file(path.text, SOURCE_LIMIT_BYTES, NULL, &work->arena, build->error);
    if (text && work->unit->language == LANGUAGE_SKETCH)
        text = sketch_with_prototypes(text, &work->arena, build->error);
    return text && tokens_read(&work->tokens, text, build->headers, &work->arena, build->error)
               ? note_headers(work)
               : FAILED;
}

static bool compile(struct work *work)
{
    struct build *build = work->build;
    struct path path =
        path_in(build->scratch.path, work->unit->language == LANGUAGE_C ? "fitted.i" : "fitted.ii");
    struct output_file file;
    if (!output_file_open(&file, path.text, build->error))
        return false;
    stand_ins_write(&work->stand_ins, file.stream);
    return output_file_commit(&file, build->error) &&
           build_compile(build, path.text, work->unit->shown_as);
}

static bool errors_show_board(struct work *work)
{
    struct compiler_error found;
    for (const char *rest = work->build->messages; messages_next_error(&rest, &found);) {
        char name[200];
        bool is_member;
        stand_ins_undeclared(found.text, name, sizeof name, &is_member);
        if (name[0] && take_board(work->project, board_shown_by(name), name))
            return true;
    }
    return false;
}

static bool is_listed(const struct work *work, const struct stand_in *stand_in)
{
    /* A missing header stands for its constants. */
    return !stand_in->is_member && stand_in->role == ROLE_VALUE &&
           (!work->lacks_headers || text_matches(stand_in->name, "^[a-z]|_.*[a-z]", false) ||
            text_matches(stand_in->name, no_board.sdk, false));
}

/* Many names with one prefix are a library's, and are listed together, as lv_*. */
static void list_stand_ins(struct work *work)
{
    enum { MOST_ALIKE = 3 };
    for (const struct stand_in *at = work->stand_ins.first; at; at = at->next) {
        if (!is_listed(work, at))
            continue;
        size_t length = strcspn(at->name, "_") + 1, alike = 0;
        for (const struct stand_in *other = work->stand_ins.first; other; other = other->next)
            alike += is_listed(work, other) && strncmp(other->name, at->name, length) == 0;
        char group[200];
        snprintf(group, sizeof group, "%.*s*", (int)length, at->name);
        project_ignore(work->project, work->lacks_headers && alike > MOST_ALIKE ? group : at->name);
    }
}

static enum outcome skip(struct work *work)
{
    work->build->ignores_missing = true;
    return DONE;
}

/* Long tables and no function: a missing library's font or picture, which is slow to compile. */
static bool is_picture(const struct tokens *tokens)
{
    for (const struct token *at = tokens->items; at->length; at++)
        if (at->text[0] == '{' && at[-1].text[0] == ')')
            return false;
    return tokens->count > LEAST_PICTURE_TOKENS;
}

/* C has no stand-ins, so a file that needs a missing library is left out. */
static enum outcome give_up(struct work *work)
{
    const struct unit *unit = work->unit;
    enum outcome outcome = drop_culprit(work);
    bool is_spare = unit->library || (unit->language == LANGUAGE_C && work->lacks_headers);
    if (outcome == AGAIN || !is_spare || text_matches(basename(unit->path), GAUGE_NAME, true))
        return outcome;
    project_ignore(work->project, basename(unit->path));
    return skip(work);
}

static enum outcome fit_and_compile(struct work *work)
{
    struct project *project = work->project;
    struct build *build = work->build;
    if (work->unit->language == LANGUAGE_C && work->lacks_headers && is_picture(&work->tokens))
        return skip(work);
    if (!long32_apply(&work->tokens, &project->wide, &work->arena, build->error))
        return FAILED;
    if (dialect_replace_assembly(&work->tokens, &work->arena))
        project_ignore(project, "assembly");
    if (work->unit->language != LANGUAGE_C)
        dialect_remove_prototypes(&work->tokens);
    if (work->lacks_headers)
        stand_ins_remove_macros(&work->tokens);
    work->stand_ins = (struct stand_ins){&work->tokens, &work->arena,
                                         work->lacks_headers ? "." : project->board->sdk};
    for (int round = 0; !compile(work); round++) {
        if (errors_show_board(work))
            return AGAIN;
        if (work->unit->language != LANGUAGE_C && round < MOST_ROUNDS &&
            stand_ins_learn(&work->stand_ins, build->messages))
            continue;
        return long32_learn(build->messages, &project->wide, &build->arena) ? AGAIN : give_up(work);
    }
    if (!work->unit->library && !work->stand_ins.first)
        fputs(build->messages, project->warnings);
    build->ignores_missing |= work->lacks_headers;
    list_stand_ins(work);
    return DONE;
}

static enum outcome do_work(struct project *project, const struct unit *unit, bool compiles)
{
    struct work work = {project, project->build, unit};
    enum outcome outcome = preprocess(&work);
    if (outcome == DONE && compiles) {
        outcome = fit_and_compile(&work);
    } else if (outcome == FAILED && strstr(work.build->messages, "missing binary operator")) {
        /* An #if calls a macro that a missing header has. */
        work.lacks_headers = path_is_folder(project->missing_folder.text);
        outcome = give_up(&work);
    }
    arena_free(&work.arena);
    return outcome;
}

enum outcome unit_survey(struct project *project, const struct unit *unit)
{
    return do_work(project, unit, false);
}

enum outcome unit_build(struct project *project, const struct unit *unit)
{
    return do_work(project, unit, true);
}
