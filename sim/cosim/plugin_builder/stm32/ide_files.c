#include "sim/cosim/plugin_builder/stm32/ide_files.h"

#include <ctype.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/text/text.h"

/* Macros lie between `start` and `end`. Each follows `before`, or is a word of its own. */
static const struct format {
    const char *name, *start, *end, *before, *after;
} formats[] = {
    {".cproject", "valueType=\"definedSymbols\">", "</option>", " value=\"", "\""},
    {"*.ewp", "<name>CCDefines</name>", "</option>", "<state>", "<"},
    {"*.uvprojx", "<Define>", "</Define>", NULL, ", <"},
    {"makefile", "C_DEFS", "\n\n", "-D", " \t\n\\"},
    {"cmakelists.txt", "set(MX_Defines_Syms", ")", NULL, " \t\n)"},
    {"cmakelists.txt", "_definitions(", ")", NULL, " \t\n)"},
};

static bool has_name(const struct ide_file *file, const char *pattern)
{
    return fnmatch(pattern, basename(file->path), FNM_CASEFOLD) == 0;
}

bool ide_file_read(const char *path, struct ide_file **list, struct arena *arena,
                   struct error *error)
{
    char *text = text_read_file(path, SOURCE_LIMIT_BYTES, NULL, arena, error);
    if (!text)
        return false;
    while (*list)
        list = &(*list)->next;
    if (!(*list = arena_array(arena, 1, sizeof **list)))
        return fail(error, "out of memory");
    **list = (struct ide_file){path, text};
    char *end = strstr(text, "</cconfiguration>");
    if (end)
        *end = '\0';
    if (has_name(*list, "makefile") || has_name(*list, "cmakelists.txt"))
        for (char *at = text; (at = strchr(at, '#'));)
            memset(at, ' ', strcspn(at, "\n"));
    return true;
}

/* Eclipse's &quot; is for its shell, unless a backslash comes first. */
static bool add_macro(const char *text, size_t length, struct paths *flags, struct arena *arena,
                      struct error *error)
{
    static const char quote[] = "&quot;";
    static const char in_debug_builds[] = "$<$<CONFIG:Debug>:";
    if (length > strlen(in_debug_builds) &&
        strncmp(text, in_debug_builds, strlen(in_debug_builds)) == 0) {
        text += strlen(in_debug_builds);
        length -= strlen(in_debug_builds) + strlen(">");
    }
    char flag[PATH_MAX] = "-D";
    size_t used = strlen(flag);
    for (size_t i = strncmp(text, "-D", 2) == 0 ? 2 : 0; i < length && used + 1 < sizeof flag;
         i++) {
        if (strncmp(text + i, quote, strlen(quote)) != 0) {
            flag[used++] = text[i];
            continue;
        }
        i += strlen(quote) - 1;
        if (flag[used - 1] == '\\')
            flag[used - 1] = '"';
    }
    /* The rest are CMake's own words, and attributes that the HAL's headers define too. */
    static const char *const unwanted[] = {
        "*$*", "-DPRIVATE", "-DPUBLIC", "-DINTERFACE", "-Dstm32cubemx", "-D__weak*", "-D__packed*"};
    for (size_t i = 0; i < COUNT_OF(unwanted); i++)
        if (fnmatch(unwanted[i], flag, 0) == 0)
            return true;
    return !(isalpha(flag[2]) || flag[2] == '_') || paths_append(flags, flag, arena, error);
}

static bool add_macros_in(const struct format *format, const char *at, const char *end,
                          struct paths *flags, struct arena *arena, struct error *error)
{
    for (size_t length;; at += length + 1) {
        if (format->before && (at = strstr(at, format->before)))
            at += strlen(format->before);
        if (!at || at >= end)
            return true;
        length = strcspn(at, format->after);
        if (!add_macro(at, length, flags, arena, error))
            return false;
        if (!at[length])
            return true;
    }
}

bool ide_file_add_macros(const struct ide_file *file, struct paths *flags, struct arena *arena,
                         struct error *error)
{
    for (const struct format *format = formats; format < formats + COUNT_OF(formats); format++) {
        if (!has_name(file, format->name))
            continue;
        size_t count_before = flags->count;
        /* Keil and IAR repeat the list for each target. */
        bool takes_all = format->name[0] != '*' && strcmp(format->start, "C_DEFS") != 0;
        for (const char *at = file->text, *end;
             (takes_all || flags->count == count_before) && (at = strstr(at, format->start)) &&
             (end = strstr(at, format->end));
             at = end)
            if (!add_macros_in(format, at + strlen(format->start), end, flags, arena, error))
                return false;
    }
    return true;
}

/* The value of an attribute in the element that starts at `element`. */
static void read_attribute(const char *element, const char *name, char value[PATH_MAX])
{
    const char *at = strstr(element, name);
    value[0] = '\0';
    if (at && at < strchrnul(element, '>'))
        snprintf(value, PATH_MAX, "%.*s", (int)strcspn(at + strlen(name), "\""), at + strlen(name));
}

/* Gives the rest of the path, or NULL. */
static const char *path_below(const char *path, const char *folder, size_t length)
{
    length -= length > 0 && folder[length - 1] == '/';
    if (length == 0)
        return path;
    if (strncmp(path, folder, length) != 0 || (path[length] && path[length] != '/'))
        return NULL;
    return path + length + (path[length] == '/');
}

/* Eclipse compiles all that lies in its source folders, but for what they exclude. */
static bool eclipse_compiles(const struct ide_file *file, const char *path)
{
    path = path_below(path, file->path, (size_t)(basename(file->path) - file->path));
    if (path && !strstr(file->text, "<sourceEntries>"))
        return true;
    for (const char *at = file->text; path && (at = strstr(at + 1, "<entry "));) {
        char kind[PATH_MAX], folder[PATH_MAX], excluded[PATH_MAX];
        read_attribute(at, " kind=\"", kind);
        read_attribute(at, " name=\"", folder);
        read_attribute(at, " excluding=\"", excluded);
        const char *rest =
            strcmp(kind, "sourcePath") ? NULL : path_below(path, folder, strlen(folder));
        for (char *left = excluded, *item; rest && (item = strsep(&left, "|"));)
            if (*item && (path_below(rest, item, strlen(item)) || fnmatch(item, rest, 0) == 0))
                rest = NULL;
        if (rest)
            return true;
    }
    return false;
}

static bool is_path_character(char character)
{
    return isalnum(character) || strchr("_-.", character);
}

/* By the file's name and its folder's, since each format has its own way to write the rest. */
static bool mentions(const char *text, const char *path)
{
    const char *name = basename(path), *folder = name - 1;
    while (folder > path && folder[-1] != '/')
        folder--;
    size_t length = strlen(name), folder_length = name > path ? (size_t)(name - 1 - folder) : 0;
    for (const char *at = text + 1; *text && (at = strcasestr(at, name)); at++) {
        if (is_path_character(at[-1]) || (at[length] && is_path_character(at[length])))
            continue;
        if (!strchr("/\\", at[-1]) || at - text < 2 || !isalnum(at[-2]))
            return true;
        if ((size_t)(at - text) > folder_length &&
            strncasecmp(at - 1 - folder_length, folder, folder_length) == 0)
            return true;
    }
    return false;
}

bool ide_files_compile(const struct ide_file *list, const char *path)
{
    bool any_says = false;
    for (const struct ide_file *file = list; file; file = file->next) {
        if (has_name(file, ".cproject")) {
            any_says = true;
            if (eclipse_compiles(file, path))
                return true;
            continue;
        }
        any_says |= strcasestr(file->text, "main.c") || strstr(file->text, "_hal_msp.c");
        if (mentions(file->text, path) ||
            (!has_name(file, "*.*p*") &&
             (strstr(file->text, "*.c\"") || strstr(file->text, "*.c)") ||
              strstr(file->text, "/*.*"))))
            return true;
    }
    return !any_says;
}
