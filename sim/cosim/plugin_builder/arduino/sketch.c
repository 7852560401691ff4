#include "sim/cosim/plugin_builder/arduino/sketch.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/text/text.h"

/* A declaration or definition at file scope, as offsets into the text. */
struct statement {
    size_t start, end;
    size_t name, name_length, body; /* of a function that may need a prototype; else 0 */
    size_t needed_at;               /* where its prototype goes; 0 for nowhere */
};

bool sketch_join(const struct paths *tabs, FILE *out, struct arena *arena, struct error *error)
{
    fputs("#include <Arduino.h>\n", out);
    for (size_t i = 0; i < tabs->count; i++) {
        const char *text = text_read_file(tabs->items[i], SOURCE_LIMIT_BYTES, NULL, arena, error);
        if (!text)
            return false;
        fputs("#line 1 \"", out);
        for (const char *c = tabs->items[i]; *c; c++)
            fprintf(out, "\\%03o", (unsigned char)*c);
        fprintf(out, "\"\n%s\n\n", text);
    }
    return true;
}

static bool is_word(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

/* Follows a line marker: # 12 "file" 2 */
static void follow_marker(const char *line, size_t length, bool *in_sketch)
{
    const char *quote = memrchr(line, '"', length);
    if (!quote || !isdigit((unsigned char)line[2]))
        return;
    char suffix[5];
    snprintf(suffix, sizeof suffix, "%.4s", quote - 4);
    *in_sketch = sources_language(suffix) == LANGUAGE_SKETCH;
}

static size_t literal_length(const char *text)
{
    if (text[0] == '"' && text[-1] == 'R') {
        char closing[24];
        snprintf(closing, sizeof closing, ")%.*s\"", (int)strcspn(text + 1, "("), text + 1);
        const char *end = strstr(text, closing);
        return end ? (size_t)(end - text) + strlen(closing) : 1;
    }
    size_t length = 1;
    while (text[length] && text[length] != text[0] && text[length] != '\n')
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return text[length] == text[0] ? length + 1 : 1;
}

/* Leaves only the sketch's own tokens: no headers, directives, newlines or insides of literals. */
static void blank_all_but_code(const char *text, char *code)
{
    bool in_sketch = false;
    for (size_t at = 0, length; text[at]; at += length) {
        length = 1;
        if (text[at] == '#' && (at == 0 || text[at - 1] == '\n')) {
            length = strcspn(text + at, "\n");
            follow_marker(text + at, length, &in_sketch);
            memset(code + at, ' ', length);
        } else if (!in_sketch || isspace((unsigned char)text[at])) {
            code[at] = ' ';
        } else if (text[at] == '"' ||
                   (text[at] == '\'' && !isxdigit((unsigned char)text[at - 1]))) {
            length = literal_length(text + at);
            memset(code + at, '"', length);
        }
    }
}

/* Finds the name in "TYPE NAME(PARAMETERS) {", unless it is a member or has default arguments. */
static void find_function(const char *code, size_t body, struct statement *statement)
{
    size_t at = body;
    while (at > statement->start && code[at - 1] == ' ')
        at--;
    if (at == statement->start || code[at - 1] != ')')
        return;
    int depth = 0;
    do {
        at--;
        depth += (code[at] == ')') - (code[at] == '(');
    } while (depth > 0 && at > statement->start);
    while (at > statement->start && code[at - 1] == ' ')
        at--;
    size_t end = at;
    while (at > statement->start && is_word(code[at - 1]))
        at--;
    if (at == end || at == statement->start || strchr(":~", code[at - 1]) ||
        memchr(code + statement->start, '=', body - statement->start) ||
        memmem(code + statement->start, at - statement->start, " : ", 3))
        return;
    statement->name = at;
    statement->name_length = end - at;
    statement->body = body;
}

static struct statement next_statement(const char *code, size_t at)
{
    at += strspn(code + at, " ");
    struct statement statement = {.start = at};
    for (int depth = 0; code[at];) {
        char c = code[at++];
        if (c == '{' && depth == 0)
            find_function(code, at - 1, &statement);
        depth += (c == '{' || c == '(') - (c == '}' || c == ')');
        if (depth <= 0 && (c == ';' || c == '}'))
            break;
    }
    statement.end = at;
    return statement;
}

/* The offset of the name's first appearance as a free name, which may be its definition. */
static size_t first_mention(const char *code, size_t from, const struct statement *function)
{
    size_t length = function->name_length;
    for (size_t at = from; at < function->name; at++)
        if (strncmp(code + at, code + function->name, length) == 0 && !is_word(code[at + length]) &&
            !is_word(code[at - 1]) && code[at - 1] != '.' && strncmp(code + at - 2, "->", 2) != 0)
            return at;
    return function->name;
}

static void place_prototype(const char *code, const struct statement *all,
                            struct statement *function)
{
    size_t mention = first_mention(code, all[0].start, function);
    const struct statement *user = all;
    while (user->end <= mention)
        user++;
    /* A mention outside any body or initialiser is the author's own declaration. */
    bool declares = user->start + strcspn(code + user->start, "({=") > mention;
    if (user == function || (declares && !user->body))
        return;
    /* What follows the braces of "struct {...} name;" cannot be parted from them. */
    while (user > all && code[user[-1].end - 1] == '}' && !user[-1].body && !user->body)
        user--;
    function->needed_at = user->start;
}

bool sketch_add_prototypes(const char *text, FILE *out, struct arena *arena, struct error *error)
{
    char *code = arena_text(arena, text);
    if (!code)
        return fail(error, "out of memory");
    blank_all_but_code(text, code);
    size_t count = 0;
    for (size_t at = 0; code[at]; at = next_statement(code, at).end)
        count++;
    struct statement *all = arena_array(arena, count + 1, sizeof *all);
    if (!all)
        return fail(error, "out of memory");
    for (size_t i = 0; i < count; i++) {
        all[i] = next_statement(code, i ? all[i - 1].end : 0);
        if (all[i].body)
            place_prototype(code, all, &all[i]);
    }
    size_t copied = 0;
    for (size_t i = 0; i < count; i++) {
        fwrite(text + copied, 1, all[i].start - copied, out);
        copied = all[i].start;
        for (const struct statement *later = all + i; later < all + count; later++) {
            if (!later->body || later->needed_at != copied)
                continue;
            for (size_t at = later->start; at < later->body; at++)
                fputc(code[at] == '"' ? text[at] : code[at], out);
            fputs("; ", out);
        }
    }
    fputs(text + copied, out);
    return true;
}

const char *sketch_with_prototypes(const char *text, struct arena *arena, struct error *error)
{
    char *written = NULL;
    size_t size;
    FILE *stream = open_memstream(&written, &size);
    bool added = stream && sketch_add_prototypes(text, stream, arena, error);
    const char *copy = stream && fclose(stream) == 0 && added ? arena_text(arena, written) : NULL;
    free(written);
    if (!copy)
        fail(error, "out of memory");
    return copy;
}
