#include "sim/cosim/plugin_builder/sources.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <limits.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "models/core/numbers.h"
#include "sim/base/support/output_file.h"
#include "sim/base/text/text.h"

enum { DEEPEST_FOLDER = 12 };

/* Not the program. */
static const char *const left_out[] = {".*",    "example", "examples", "extras",  "test",
                                       "tests", "build",   "debug",    "release", NULL};

enum language sources_language(const char *path)
{
    static const struct {
        const char *suffix;
        enum language language;
    } suffixes[] = {
        {".c", LANGUAGE_C},      {".cpp", LANGUAGE_CXX},    {".cc", LANGUAGE_CXX},
        {".cxx", LANGUAGE_CXX},  {".ino", LANGUAGE_SKETCH}, {".pde", LANGUAGE_SKETCH},
        {".h", LANGUAGE_HEADER}, {".hpp", LANGUAGE_HEADER},
    };
    const char *suffix = strrchr(path, '.');
    for (size_t i = 0; suffix && i < COUNT_OF(suffixes); i++)
        if (strcasecmp(suffix, suffixes[i].suffix) == 0)
            return suffixes[i].language;
    return LANGUAGE_NONE;
}

static bool matches(const char *text, const char *pattern)
{
    regex_t regex;
    if (regcomp(&regex, pattern, REG_EXTENDED | REG_ICASE | REG_NEWLINE | REG_NOSUB) != 0)
        return false;
    bool found = regexec(&regex, text, 0, NULL, 0) == 0;
    regfree(&regex);
    return found;
}

bool paths_append(struct paths *paths, const char *text, struct arena *arena, struct error *error)
{
    if (paths->count == SOURCES_MOST)
        return fail(error, "%s: a plugin takes at most %d files; name only the driver's", text,
                    SOURCES_MOST);
    paths->items[paths->count] = arena_text(arena, text);
    return paths->items[paths->count++] || fail(error, "out of memory");
}

bool paths_add(struct paths *paths, const char *path, struct arena *arena, struct error *error)
{
    for (size_t i = 0; i < paths->count; i++)
        if (strcmp(paths->items[i], path) == 0 || output_is_same_file(paths->items[i], path))
            return true;
    return paths_append(paths, path, arena, error);
}

/* The IDE begins with the tab that is named after its folder. */
static void put_main_tab_first(struct paths *sketch, const char *folder)
{
    char real[PATH_MAX];
    const char *tab = sketch->items[sketch->count - 1];
    size_t length = (size_t)(strrchr(tab, '.') - basename(tab));
    if (!realpath(folder, real) || strlen(basename(real)) != length ||
        strncmp(basename(real), basename(tab), length) != 0)
        return;
    memmove(sketch->items + 1, sketch->items, (sketch->count - 1) * sizeof tab);
    sketch->items[0] = tab;
}

static void note_usual_headers(struct sources *sources, const char *folder, const char *text)
{
    for (unsigned i = 0; project_kinds[i]; i++) {
        const char *header = project_kinds[i]->usual_header;
        char pattern[80], path[2 * PATH_MAX];
        if (!header)
            continue;
        snprintf(pattern, sizeof pattern, INCLUDE_OF("%s"), header);
        snprintf(path, sizeof path, "%s/%s", folder, header);
        if (!sources->kinds_seen && matches(text, pattern))
            sources->headers_wanted |= 1U << i;
        if (access(path, F_OK) == 0)
            sources->headers_found |= 1U << i;
    }
}

static bool add_file(struct sources *sources, const char *path, struct arena *arena,
                     struct error *error)
{
    enum language language = sources_language(path);
    const char *text = text_read_file(path, SOURCE_LIMIT_BYTES, NULL, arena, error);
    if (!text)
        return false;
    for (unsigned i = 0; project_kinds[i]; i++)
        if (!(sources->kinds_seen >> i & 1) && project_kinds[i]->signs &&
            matches(text, project_kinds[i]->signs))
            sources->kinds_seen |= 1U << i;

    char folder[PATH_MAX] = ".";
    if (basename(path) != path)
        snprintf(folder, sizeof folder, "%.*s", (int)(basename(path) - path), path);
    if (!paths_add(&sources->folders, folder, arena, error))
        return false;
    note_usual_headers(sources, folder, text);
    if (language != LANGUAGE_SKETCH)
        return language == LANGUAGE_HEADER || paths_add(&sources->code, path, arena, error);
    if (!paths_add(&sources->sketch, path, arena, error))
        return false;
    put_main_tab_first(&sources->sketch, folder);
    return true;
}

static bool is_listed(const char *const *patterns, const char *name)
{
    for (; patterns && *patterns; patterns++)
        if (fnmatch(*patterns, name, FNM_CASEFOLD) == 0)
            return true;
    return false;
}

/* The kind may not be known yet, so what any kind leaves out is left out. */
static int is_wanted(const struct dirent *entry)
{
    for (size_t i = 0; project_kinds[i]; i++)
        if (is_listed(project_kinds[i]->left_out, entry->d_name))
            return 0;
    return !is_listed(left_out, entry->d_name);
}

bool path_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool add_folder(struct sources *sources, const char *folder, unsigned depth,
                       struct arena *arena, struct error *error)
{
    if (depth > DEEPEST_FOLDER)
        return fail(error, "%s: folders nest more than %d deep", folder, DEEPEST_FOLDER);
    struct dirent **entries;
    int count = scandir(folder, &entries, is_wanted, alphasort);
    if (count < 0)
        return fail(error, "%s: %s", folder, strerror(errno));
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    bool added = true;
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s%s%s", folder, slash, entries[i]->d_name);
        if (added && path_is_folder(path))
            added = add_folder(sources, path, depth + 1, arena, error);
        else if (added && sources_language(path) != LANGUAGE_NONE)
            added = add_file(sources, path, arena, error);
        free(entries[i]);
    }
    free(entries);
    return added;
}

bool sources_add_folder(struct sources *sources, const char *folder, struct arena *arena,
                        struct error *error)
{
    return paths_add(&sources->folders, folder, arena, error) &&
           add_folder(sources, folder, 0, arena, error);
}

/* The first folder that is some kind's project decides the kind. */
static bool open_folder(struct sources *sources, const char *folder, struct arena *arena,
                        struct error *error)
{
    bool undecided = !sources->kind;
    for (size_t i = 0; undecided && project_kinds[i]; i++) {
        const struct project_kind *kind = project_kinds[i];
        if (!kind->open_folder || (sources->wanted_kind && kind != sources->wanted_kind))
            continue;
        if (!kind->open_folder(sources, folder, arena, error))
            return false;
        if (sources->kind)
            return true;
    }
    return sources_add_folder(sources, folder, arena, error);
}

bool sources_add(struct sources *sources, const char *path, struct arena *arena,
                 struct error *error)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return fail(error, "%s: %s", path, strerror(errno));
    /* The compiler would take these for an option and a file of options. */
    char plain[PATH_MAX];
    snprintf(plain, sizeof plain, "%s%s", strchr("-@", path[0]) ? "./" : "", path);
    if (S_ISDIR(status.st_mode))
        return open_folder(sources, plain, arena, error);
    if (sources_language(path) == LANGUAGE_NONE)
        return fail(error, "%s: not a source file; give .ino, .c, .cpp or .h files, or folders",
                    path);
    return add_file(sources, plain, arena, error);
}

bool sources_choose_kind(struct sources *sources, struct error *error)
{
    const struct project_kind *kind = sources->kind ? sources->kind : sources->wanted_kind;
    bool chosen = kind, has_sketch = sources->sketch.count > 0;
    if (chosen && has_sketch && !kind->takes_sketches)
        return fail(error, "%s: a sketch cannot be built with --%s", sources->sketch.items[0],
                    kind->name);
    if (!sources->kinds_seen)
        sources->kinds_seen = sources->headers_wanted & ~sources->headers_found;
    for (unsigned i = 0; !chosen && project_kinds[i]; i++) {
        const struct project_kind *other = project_kinds[i];
        if (has_sketch ? !other->takes_sketches : !(sources->kinds_seen >> i & 1))
            continue;
        if (kind)
            return fail(error, "the sources use both %s and %s; give --%s or --%s", kind->title,
                        other->title, kind->name, other->name);
        kind = other;
    }
    sources->kind = kind ? kind : &plain_kind;
    return true;
}
