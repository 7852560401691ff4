#include "sim/cosim/plugin_builder/platformio.h"

#include <fnmatch.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/support/buffer.h"
#include "sim/base/support/names.h"
#include "sim/base/support/print.h"
#include "sim/base/text/text.h"
#include "sim/cosim/plugin_builder/ini.h"

#define ENV "env:"

enum { VALUE_BYTES = 64 << 10, MOST_LOOK_UPS = 2000, DEEPEST = 32 };

struct project {
    struct sources *sources;
    struct arena *arena;
    struct error *error;
    const char *folder, *section; /* the chosen environment's */
    struct ini ini;
    unsigned look_ups;
    bool failed; /* the error is set, and values are empty from then on */
};

static void refuse(struct project *project, const struct ini_entry *entry, const char *problem)
{
    if (!project->failed)
        fail_at(project->error, entry->where, "'%s' %s", entry->key, problem);
    project->failed = true;
}

/* In the section, or else in those that it extends, of which the last wins. */
static const struct ini_entry *find_inherited(struct project *project, const char *section,
                                              const char *key, unsigned depth)
{
    const struct ini_entry *found = ini_find(&project->ini, section, key);
    const struct ini_entry *extends = ini_find(&project->ini, section, "extends");
    if (found || !extends)
        return found;
    if (depth > DEEPEST || ++project->look_ups > MOST_LOOK_UPS)
        refuse(project, extends, "leads back to itself");
    char *names = arena_text(project->arena, extends->value);
    for (char *name; !project->failed && (name = strsep(&names, ",\n"));) {
        const struct ini_entry *other = find_inherited(project, text_trim(name), key, depth + 1);
        found = other ? other : found;
    }
    return found;
}

static const struct ini_entry *find(struct project *project, const char *section, const char *key)
{
    const struct ini_entry *found = find_inherited(project, section, key, 0);
    return found || strncmp(section, ENV, strlen(ENV)) != 0 ? found
                                                            : ini_find(&project->ini, "env", key);
}

/* Fills in each ${section.key}. What only PlatformIO's own run knows is left empty. */
static void expand(struct project *project, const struct ini_entry *entry, unsigned depth,
                   struct buffer *out)
{
    if (depth > DEEPEST || ++project->look_ups > MOST_LOOK_UPS)
        refuse(project, entry, "leads back to itself");
    const char *at = entry->value;
    for (const char *open, *close;
         !project->failed && (open = strstr(at, "${")) && (close = strchr(open, '}'));
         at = close + 1) {
        char name[200];
        snprintf(name, sizeof name, "%.*s", (int)(close - open - 2), open + 2);
        buffer_add(out, "%.*s", (int)(open - at), at);
        char *key = name, *section = strsep(&key, ".");
        const struct ini_entry *other =
            key ? find(project, strcmp(section, "this") == 0 ? project->section : section, key)
                : NULL;
        if (other)
            expand(project, other, depth + 1, out);
        else if (key && strcmp(section, "sysenv") == 0 && getenv(key))
            buffer_add(out, "%s", getenv(key));
        else if (key ? strcmp(key, "__env__") == 0 : strcmp(section, "PIOENV") == 0)
            buffer_add(out, "%s", project->section + strlen(ENV));
        else if (!key && strcmp(section, "PROJECT_DIR") == 0)
            buffer_add(out, ".");
    }
    buffer_add(out, "%s", at);
    if (out->full)
        refuse(project, entry, "is longer than 64 kB");
}

/* A copy that the caller may change. NULL only if `otherwise` is. */
static char *value_of(struct project *project, const char *section, const char *key,
                      const char *otherwise)
{
    static char nothing[1];
    char text[VALUE_BYTES];
    struct buffer value = BUFFER_OVER(text);
    project->look_ups = 0;
    const struct ini_entry *entry = find(project, section, key);
    if (!entry && !otherwise)
        return NULL;
    if (entry)
        expand(project, entry, 0, &value);
    char *copy = arena_text(project->arena, entry ? text + strspn(text, "\n") : otherwise);
    if (!copy)
        project->failed = !fail(project->error, "out of memory");
    return project->failed ? nothing : copy;
}

/* The next of a list that commas or lines part; NULL at its end. */
static char *next_item(char **list)
{
    for (char *item; (item = strsep(list, ",\n"));)
        if (*(item = text_trim(item)))
            return item;
    return NULL;
}

static struct path in_project(const struct project *project, const char *name)
{
    struct path path = name[0] == '/' ? path_in("", name + 1) : path_in(project->folder, name);
    for (char *at = path.text; (at = strchr(at, '\\'));)
        *at = '/';
    return path;
}

static struct path folder_of(struct project *project, const char *key, const char *usual)
{
    return in_project(project, value_of(project, "platformio", key, usual));
}

static bool read_settings(struct project *project)
{
    if (!ini_read(&project->ini, in_project(project, "platformio.ini").text, project->arena,
                  project->error))
        return false;
    char *patterns = value_of(project, "platformio", "extra_configs", "");
    bool read = true;
    for (char *pattern; read && (pattern = next_item(&patterns));) {
        glob_t found = {0};
        glob(in_project(project, pattern).text, 0, NULL, &found);
        for (size_t i = 0; read && i < found.gl_pathc; i++)
            read = ini_read(&project->ini, found.gl_pathv[i], project->arena, project->error);
        globfree(&found);
    }
    return read;
}

/* The user's, or the first default one, or the first, that is for the framework. */
static bool choose_environment(struct project *project, const char *framework)
{
    const char *wanted = project->sources->environment, *chosen = NULL;
    char *defaults = value_of(project, "platformio", "default_envs", "");
    const char *preferred = wanted ? wanted : next_item(&defaults);
    struct name_hint hint = name_hint_for(wanted ? wanted : "");
    bool exists = false;
    size_t count = 0;
    for (const struct ini_entry *entry = project->ini.first; entry; entry = entry->next) {
        if (entry->key[0] || strncmp(entry->section, ENV, strlen(ENV)) != 0)
            continue;
        const char *name = entry->section + strlen(ENV);
        bool is_preferred = preferred && strcmp(name, preferred) == 0;
        name_hint_offer(&hint, name);
        exists |= is_preferred;
        project->section = entry->section;
        if (!strstr(value_of(project, entry->section, "framework", ""), framework))
            continue;
        count++;
        if (is_preferred || (!chosen && !wanted))
            chosen = entry->section;
    }
    project->section = chosen;
    if (wanted && !exists)
        return fail(project->error, "%s has no environment '%s'%s",
                    in_project(project, "platformio.ini").text, wanted, name_hint_text(&hint));
    if (count > 1 && !wanted)
        print_line(stderr, "bqsim: building [%s]; --env chooses another", chosen);
    return true;
}

/* The next word as a shell would give it, made in place; NULL at the end. */
static char *next_word(char **text)
{
    char *from = *text + strspn(*text, " \t\n"), *word = from, *to = from, quote = '\0';
    if (!*from)
        return NULL;
    for (; *from && *from != '\n' && (quote || !strchr(" \t", *from)); from++) {
        if (*from == '\\' && quote != '\'' && from[1] && strchr("\"'\\ ", from[1]))
            *to++ = *++from;
        else if (quote ? *from == quote : *from == '"' || *from == '\'')
            quote = (char)(quote ? '\0' : *from);
        else
            *to++ = *from;
    }
    *text = from + (*from != '\0');
    *to = '\0';
    return word;
}

/* Only those for the preprocessor. The rest are for the board's compiler, or are scripts. */
static bool add_flags(struct project *project, char *text)
{
    static const char *const options[] = {"-D", "-U", "-I", "-include"};
    enum { FIRST_WITH_PATH = 2 };
    struct paths *flags = &project->sources->flags;
    for (char *word; (word = next_word(&text));) {
        if (word[0] == '!')
            text += strcspn(text, "\n");
        for (size_t i = 0; i < sizeof options / sizeof *options; i++) {
            size_t length = strlen(options[i]);
            if (strncmp(word, options[i], length) != 0)
                continue;
            const char *value = word[length] ? word + length : next_word(&text);
            if (!value || !value[0])
                break;
            if (strncmp(value, "$PROJECT_DIR/", strlen("$PROJECT_DIR/")) == 0)
                value += strlen("$PROJECT_DIR/");
            struct path path = in_project(project, value);
            bool is_path = i >= FIRST_WITH_PATH && access(path.text, F_OK) == 0;
            char flag[2 * PATH_MAX];
            snprintf(flag, sizeof flag, "%s%s", options[i], is_path ? path.text : value);
            if (!paths_append(flags, flag, project->arena, project->error))
                return false;
        }
    }
    return true;
}

/* A board that the project describes itself has macros among its extra_flags, and an mcu. */
static bool add_board(struct project *project)
{
    const char *name = value_of(project, project->section, "board", "");
    char board[3 * PATH_MAX], file[NAME_MAX + 1];
    snprintf(file, sizeof file, "%s.json", name);
    struct error absent;
    char *text = text_read_file(path_in(folder_of(project, "boards_dir", "boards").text, file).text,
                                SOURCE_LIMIT_BYTES, NULL, project->arena, &absent);
    const char *mcu = text ? strstr(text, "\"mcu\"") : NULL;
    snprintf(board, sizeof board, "%s %s %s %.*s", name,
             value_of(project, project->section, "board_build.mcu", ""),
             value_of(project, project->section, "platform", ""), mcu ? (int)strcspn(mcu, ",") : 0,
             mcu ? mcu : "");
    if (!project->sources->board)
        project->sources->board = arena_text(project->arena, board);
    for (char *at = text; at && (at = strstr(at, "-D")); at += strlen("-D")) {
        char flag[200];
        size_t length = strcspn(at, " \"\\");
        snprintf(flag, sizeof flag, "%.*s", (int)length, at);
        if (strchr("\" ", at[-1]) && at[length] != '\\' && !add_flags(project, flag))
            return false;
    }
    char clock[80];
    snprintf(clock, sizeof clock, "-DF_CPU=%s",
             value_of(project, project->section, "board_build.f_cpu", ""));
    return !strchr(clock, '=')[1] || add_flags(project, clock);
}

/* "+<*> -<old/>": the last pattern that names a file, or a folder above it, decides. */
static bool passes_filter(const char *filter, const char *name)
{
    bool passes = false;
    for (const char *at = filter; (at = strchr(at, '<')); at++) {
        char pattern[PATH_MAX];
        int length = (int)strcspn(at + 1, ">");
        const char *start = strncmp(at + 1, "./", 2) == 0 ? at + 3 : at + 1;
        length -= (int)(start - at - 1) + (at[length] == '/');
        snprintf(pattern, sizeof pattern, "%.*s", length < 0 ? 0 : length, start);
        if (at > filter &&
            (!pattern[0] || strcmp(pattern, ".") == 0 ||
             fnmatch(pattern, name, FNM_LEADING_DIR | (strstr(pattern, "**") ? 0 : FNM_PATHNAME)) ==
                 0))
            passes = at[-1] == '+';
    }
    return passes;
}

static bool add_filtered(struct project *project, const char *folder, const char *filter,
                         const struct paths *files)
{
    for (size_t i = 0; i < files->count; i++) {
        const char *path = files->items[i], *name = path + strlen(folder) + 1;
        enum language language = sources_language(path);
        if (language == LANGUAGE_HEADER || !passes_filter(filter, name) ||
            (language == LANGUAGE_SKETCH && strchr(name, '/')))
            continue;
        if (!sources_add_code(project->sources, path, project->arena, project->error))
            return false;
    }
    return true;
}

static bool add_sources(struct project *project)
{
    struct path folder = folder_of(project, "src_dir", "src");
    const char *filter = value_of(project, project->section, "build_src_filter",
                                  value_of(project, project->section, "src_filter", "+<*>"));
    struct paths files = {0}, *folders = &project->sources->folders;
    return paths_add(folders, folder_of(project, "include_dir", "include").text, project->arena,
                     project->error) &&
           paths_add(folders, folder.text, project->arena, project->error) &&
           paths_find_code(&files, folder.text, project->arena, project->error) &&
           add_filtered(project, folder.text, filter, &files);
}

static bool add_libraries(struct project *project)
{
    struct sources *sources = project->sources;
    struct arena *arena = project->arena;
    struct error *error = project->error;
    struct path fetched = path_in(folder_of(project, "libdeps_dir", ".pio/libdeps").text,
                                  project->section + strlen(ENV));
    bool added =
        sources_add_libraries(sources, folder_of(project, "lib_dir", "lib").text, arena, error);
    char *list = value_of(project, project->section, "lib_extra_dirs", "");
    for (char *item; added && (item = next_item(&list));)
        added = sources_add_libraries(sources, in_project(project, item).text, arena, error);
    list = value_of(project, project->section, "lib_deps", "");
    for (char *item; added && (item = next_item(&list));) {
        const char *local = strstr(item, "://");
        struct path path = in_project(project, local ? local + strlen("://") : item);
        if (path_is_folder(path.text))
            added = paths_add(&sources->libraries, path.text, arena, error);
    }
    list = value_of(project, project->section, "lib_ignore", "");
    for (char *item; added && (item = next_item(&list));)
        added = paths_append(&sources->ignored, item, arena, error);
    return added && sources_add_libraries(sources, fetched.text, arena, error);
}

bool platformio_open(struct sources *sources, const char *folder, const struct project_kind *kind,
                     struct arena *arena, struct error *error)
{
    struct project project = {sources, arena, error, folder, ENV};
    if (access(path_in(folder, "platformio.ini").text, F_OK) != 0)
        return true;
    if (!read_settings(&project) || !choose_environment(&project, kind->framework) ||
        project.failed)
        return false;
    if (!project.section)
        return true;
    sources->kind = kind;
    sources->has_environments = true;
    return paths_append(&sources->flags, "-DPLATFORMIO=60118", arena, error) &&
           add_board(&project) &&
           add_flags(&project, value_of(&project, project.section, "build_flags", "")) &&
           add_flags(&project, value_of(&project, project.section, "build_src_flags", "")) &&
           add_sources(&project) && add_libraries(&project) && !project.failed;
}
