#include "sim/cosim/plugin_builder/sources.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/base/text/text.h"

enum { DEEPEST_FOLDER = 12 };

/* Not the program. */
static const char *const left_out[] = {".*",    "example", "examples", "extras",  "test",
                                       "tests", "build",   "debug",    "release", NULL};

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
        if (!sources->kinds_seen && text_matches(text, pattern, true))
            sources->headers_wanted |= 1U << i;
        if (access(path, F_OK) == 0)
            sources->headers_found |= 1U << i;
    }
}

static struct path folder_of(const char *path)
{
    struct path folder = {"."};
    if (basename(path) != path)
        snprintf(folder.text, sizeof folder.text, "%.*s", (int)(basename(path) - path), path);
    return folder;
}

bool sources_add_code(struct sources *sources, const char *path, struct arena *arena,
                      struct error *error)
{
    enum language language = sources_language(path);
    if (language != LANGUAGE_SKETCH)
        return language <= LANGUAGE_HEADER || paths_add(&sources->code, path, arena, error);
    size_t before = sources->sketch.count;
    if (!paths_add(&sources->sketch, path, arena, error))
        return false;
    if (sources->sketch.count > before)
        put_main_tab_first(&sources->sketch, folder_of(path).text);
    return true;
}

bool sources_add_libraries(struct sources *sources, const char *folder, struct arena *arena,
                           struct error *error)
{
    struct paths entries = {0};
    bool added = paths_list(&entries, folder, arena, error);
    for (size_t i = 0; added && i < entries.count; i++)
        if (path_is_folder(entries.items[i]))
            added = paths_add(&sources->libraries, entries.items[i], arena, error);
    return added;
}

static bool add_file(struct sources *sources, const char *path, struct arena *arena,
                     struct error *error)
{
    const char *text = text_read_file(path, SOURCE_LIMIT_BYTES, NULL, arena, error);
    if (!text)
        return false;
    for (unsigned i = 0; project_kinds[i]; i++)
        if (!(sources->kinds_seen >> i & 1) && project_kinds[i]->signs &&
            text_matches(text, project_kinds[i]->signs, true))
            sources->kinds_seen |= 1U << i;
    note_usual_headers(sources, folder_of(path).text, text);
    return paths_add(&sources->folders, folder_of(path).text, arena, error) &&
           sources_add_code(sources, path, arena, error);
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
    const struct project_kind *decided = sources->kind;
    const struct project_kind *only = decided ? decided : sources->wanted_kind;
    sources->kind = NULL;
    for (size_t i = 0; project_kinds[i]; i++) {
        const struct project_kind *kind = project_kinds[i];
        if (!kind->open_folder || (only && kind != only))
            continue;
        if (!kind->open_folder(sources, folder, arena, error))
            return false;
        if (sources->kind)
            return true;
    }
    sources->kind = decided;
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
