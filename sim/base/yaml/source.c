#include "sim/base/yaml/source.h"

#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/utf8.h"
#include "sim/base/yaml/tree.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define NO_BREAK_SPACE "\xC2\xA0"

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* Text pasted from a web page has no-break spaces where YAML needs real ones. */
static size_t copy_tidied(char *copy, const char *text)
{
    size_t size = 0;
    while (*text) {
        char before = (char)(size ? copy[size - 1] : '\n');
        size_t indent = before == '\n' ? strspn(text, " \t") : 0;
        if (indent && strchr("#\r\n", text[indent])) {
            memset(copy + size, ' ', indent);
            size += indent;
            text += indent;
        } else if (starts_with(text, NO_BREAK_SPACE) && strchr("\r\n :,-", before)) {
            copy[size++] = ' ';
            text += strlen(NO_BREAK_SPACE);
        } else {
            copy[size++] = *text++;
        }
    }
    copy[size] = '\0';
    return size;
}

bool yaml_source_open(struct yaml_source *source, const char *text, const char *file,
                      struct error *error)
{
    struct location whole = {.file = file};
    *source = (struct yaml_source){.file = file};
    if (starts_with(text, BYTE_ORDER_MARK))
        text += strlen(BYTE_ORDER_MARK);
    size_t size = strlen(text);
    if (size > TREE_MAX_BYTES)
        return fail_at(error, whole, "the file is larger than %d MiB", TREE_MAX_BYTES >> 20);
    source->text = malloc(size + 1);
    if (!source->text)
        return fail_at(error, whole, "out of memory");
    source->size = copy_tidied(source->text, text);
    return true;
}

void yaml_source_close(struct yaml_source *source)
{
    free(source->text);
}

const char *yaml_source_at(struct yaml_source *source, yaml_mark_t mark)
{
    if (mark.index < source->characters)
        source->characters = source->bytes = 0;
    for (; source->characters < mark.index && source->bytes < source->size; source->characters++)
        do
            source->bytes++;
        while (utf8_is_continuation(source->text[source->bytes]));
    return source->text + source->bytes;
}

struct location yaml_source_location(const struct yaml_source *source, yaml_mark_t mark)
{
    return (struct location){source->file, (unsigned)mark.line + 1, (unsigned)mark.column + 1};
}

static struct location location_of_byte(const struct yaml_source *source, size_t offset)
{
    struct location where = {source->file, 1, 1};
    for (size_t i = 0; i < offset && i < source->size; i++) {
        if (source->text[i] == '\n') {
            where.line++;
            where.column = 1;
        } else if (!utf8_is_continuation(source->text[i])) {
            where.column++;
        }
    }
    return where;
}

/* libyaml's words, and ours. Some mistakes are where the construct began, not where it gave up. */
static const struct {
    const char *problem, *context;
    bool at_start;
    const char *advice;
} mistakes[] = {
    {"mapping values are not allowed", NULL, false,
     "unexpected ':'; check this line's indentation and that the key before it has ': ' after it, "
     "or quote a value that holds a colon"},
    {"could not find expected ':'", NULL, true,
     "expected 'key: value', with a space after the colon"},
    {"did not find expected ',' or '}'", NULL, true,
     "this '{' is not closed, or a comma is missing inside it; a value that holds [ ] { } or ': ' "
     "needs quotes"},
    {"did not find expected ',' or ']'", NULL, true,
     "this '[' is not closed, or a comma is missing inside it"},
    {"found unexpected", "while scanning a quoted scalar", true, "this quote is never closed"},
    {"", "while parsing a quoted scalar", false,
     "a backslash starts an escape inside \"...\"; use '...' or forward slashes"},
    {"did not find expected key", NULL, false,
     "expected a key in line with those above; check the indentation, and that quotes and "
     "brackets enclose the whole value"},
    {"did not find expected '-' indicator", NULL, false,
     "expected '- ' in line with the items above; check the indentation"},
    {"block sequence entries are not allowed", NULL, false,
     "a list's first '- ' belongs on a line of its own, below its key"},
    {"found character that cannot start any token", NULL, false,
     "a value that starts with this character needs quotes"},
    {"", "while scanning a block scalar", true, "a value that starts with > or | needs quotes"},
};

bool yaml_source_explain(struct yaml_source *source, const yaml_parser_t *parser,
                         struct error *error)
{
    if (!parser->problem)
        return fail_at(error, (struct location){.file = source->file}, "out of memory");
    if (parser->error == YAML_READER_ERROR)
        return fail_at(error, location_of_byte(source, parser->problem_offset),
                       "this is not YAML text: %s", parser->problem);

    struct location where = yaml_source_location(source, parser->problem_mark);
    if (*yaml_source_at(source, parser->problem_mark) == '\t')
        return fail_at(error, where, "YAML does not allow a tab here; indent with spaces");
    if (starts_with(yaml_source_at(source, parser->problem_mark), "```"))
        return fail_at(error, where, "this line is a Markdown fence, not YAML; remove it");
    const char *context = parser->context ? parser->context : "";
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        if (!starts_with(parser->problem, mistakes[i].problem) ||
            (mistakes[i].context && strcmp(context, mistakes[i].context) != 0))
            continue;
        if (mistakes[i].at_start)
            where = yaml_source_location(source, parser->context_mark);
        return fail_at(error, where, "%s", mistakes[i].advice);
    }
    return fail_at(error, where, "not valid YAML: %s%s%s", parser->problem, *context ? " " : "",
                   context);
}
