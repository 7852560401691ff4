#include "sim/cosim/plugin_builder/ini.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>

#include "sim/base/text/text.h"

enum { LIMIT_BYTES = 1 << 20 };

/* A comment is a line that starts with ; or #, or what follows a space and one of them. */
static void cut_comment(char *line)
{
    for (char *at = line; *at; at++) {
        if (strchr(";#", *at) && (at == line || isspace((unsigned char)at[-1]))) {
            *at = '\0';
            return;
        }
    }
}

static bool add_entry(struct ini *ini, struct ini_entry entry, struct arena *arena,
                      struct error *error)
{
    struct ini_entry *added = arena_array(arena, 1, sizeof *added);
    if (!added)
        return fail(error, "out of memory");
    *added = entry;
    *(ini->last ? &ini->last->next : &ini->first) = added;
    ini->last = added;
    return true;
}

/* The value lies just before the line in the same text, so it can grow in place. */
static void continue_value(const struct ini_entry *entry, const char *line)
{
    char *end = strchr(entry->value, '\0');
    memmove(end + 1, line, strlen(line) + 1);
    *end = '\n';
}

bool ini_read(struct ini *ini, const char *path, struct arena *arena, struct error *error)
{
    char *text = text_read_file(path, LIMIT_BYTES, NULL, arena, error);
    if (!text)
        return false;
    struct location where = {arena_text(arena, path)};
    const char *section = NULL;
    size_t key_indent = SIZE_MAX;
    for (char *line; (line = strsep(&text, "\n"));) {
        where.line++;
        cut_comment(line);
        size_t indent = strspn(line, " \t");
        line = text_trim(line);
        char *mark = strpbrk(line, line[0] == '[' ? "]" : "=:");
        if (!line[0])
            continue;
        if (indent > key_indent) {
            continue_value(ini->last, line);
            continue;
        }
        if (!mark || (!section && line[0] != '['))
            return fail_at(error, where, "expected a [section], or KEY = VALUE below one");
        *mark = '\0';
        bool is_heading = line[0] == '[';
        section = is_heading ? text_trim(line + 1) : section;
        key_indent = is_heading ? SIZE_MAX : indent;
        struct ini_entry entry = {section, is_heading ? "" : text_trim(line),
                                  is_heading ? "" : text_trim(mark + 1), where};
        if (!add_entry(ini, entry, arena, error))
            return false;
    }
    return true;
}

const struct ini_entry *ini_find(const struct ini *ini, const char *section, const char *key)
{
    const struct ini_entry *found = NULL;
    for (const struct ini_entry *entry = ini->first; entry; entry = entry->next)
        if (strcmp(entry->section, section) == 0 && strcasecmp(entry->key, key) == 0)
            found = entry;
    return found;
}
