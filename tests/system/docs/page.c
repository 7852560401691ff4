#include "tests/system/docs/page.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

struct reader {
    struct page *page;
    const char *cursor;
    int line;
    struct page_block next; /* what the marks have said of the coming block */
};

const char *page_take_line(const char **cursor)
{
    const char *start = *cursor;
    if (!*start)
        return NULL;
    size_t length = strcspn(start, "\n");
    *cursor += length + (start[length] == '\n');
    return text_of("%.*s", (int)length, start);
}

const char *page_after(const char *text, const char *prefix)
{
    size_t length = strlen(prefix);
    return strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

static const char *next_line(struct reader *reader)
{
    reader->line++;
    return page_take_line(&reader->cursor);
}

static const char *line_inside(struct reader *reader, const char *what)
{
    const char *line = next_line(reader);
    if (!line)
        fail_msg("%s: the page ends inside %s", reader->page->path, what);
    return line;
}

static void add_block(struct page *page, struct page_block block)
{
    assert_true(page->block_count < PAGE_MAX_ITEMS);
    page->blocks[page->block_count++] = block;
}

/* A fence in a list is indented, and its lines with it. */
static void read_block(struct reader *reader, const char *language, size_t indent)
{
    struct page_block block = reader->next;
    block.line = reader->line;
    block.language = language;
    block.text = "";
    for (;;) {
        const char *line = line_inside(reader, "a block");
        line += strnlen(line, indent);
        if (strcmp(line, "```") == 0)
            break;
        block.text = text_of("%s%s\n", block.text, line);
    }
    add_block(reader->page, block);
    reader->next = (struct page_block){0};
}

static void read_comment(struct reader *reader, const char *text)
{
    int line = reader->line;
    while (!strstr(text, "-->"))
        text = text_of("%s\n%s", text, line_inside(reader, "a comment"));
    text = text_of("%.*s", (int)(strstr(text, "-->") - text), text);

    const char *commands = page_after(text, "given:");
    const char *status = page_after(text, "status:");
    const char *skip_reason = page_after(text, "not run:");
    if (commands)
        add_block(reader->page, (struct page_block){line, "given", commands});
    if (status)
        reader->next.status = (int)strtol(status, NULL, 10);
    if (skip_reason && !skip_reason[strspn(skip_reason, " \n")])
        fail_msg("%s:%d: say why the block is not run", reader->page->path, line);
    if (skip_reason)
        reader->next.skip_reason = skip_reason;
}

/* As GitHub names them: lower case, hyphens for spaces, no punctuation, and repeats numbered. */
static void add_anchor(struct page *page, const char *heading)
{
    const char *name = "";
    for (const char *at = heading; *at; at++)
        if (isalnum((unsigned char)*at) || strchr(" -_", *at))
            name = text_of("%s%c", name, *at == ' ' ? '-' : tolower((unsigned char)*at));
    const char *unique = name;
    int repeats = 0;
    for (size_t i = 0; i < page->anchor_count; i++)
        if (strcmp(page->anchors[i], unique) == 0)
            unique = text_of("%s-%d", name, ++repeats);
    assert_true(page->anchor_count < PAGE_MAX_ITEMS);
    page->anchors[page->anchor_count++] = unique;
}

static void add_link(struct page *page, int line, const char *target)
{
    assert_true(page->link_count < PAGE_MAX_ITEMS);
    page->links[page->link_count++] = (struct page_link){line, target};
}

static void add_target(struct page *page, int line, const char *target)
{
    const char *slash = strrchr(page->path, '/');
    int folder_length = slash ? (int)(slash + 1 - page->path) : 0;
    if (*target == '#')
        add_link(page, line, text_of("%s%s", page->path, target));
    else if (!strstr(target, "://"))
        add_link(page, line, text_of("%.*s%s", folder_length, page->path, target));
}

/* A path with capitals or a wildcard stands for many. */
static bool names_a_source(const char *code)
{
    if (code[strspn(code, "abcdefghijklmnopqrstuvwxyz0123456789/._-")] != '`')
        return false;
    static const char *const folders[] = {"docs/",      "models/", "plugins/",
                                          "scenarios/", "sim/",    "tests/"};
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        if (page_after(code, folders[i]))
            return true;
    return false;
}

static void add_links(struct page *page, const char *text, int line)
{
    bool in_code = false;
    for (const char *at = text; *at; at++) {
        in_code ^= *at == '`';
        if (in_code && *at == '`' && names_a_source(at + 1))
            add_link(page, line, text_of("%.*s", (int)strcspn(at + 1, "`"), at + 1));
        const char *target = page_after(at, "](");
        if (!in_code && target)
            add_target(page, line, text_of("%.*s", (int)strcspn(target, ") "), target));
    }
}

void page_read(struct page *page, const char *path)
{
    *page = (struct page){.path = path};
    struct reader reader = {page, file_text(text_of(SOURCE_DIR "/%s", path))};
    bool after_blank = true;
    for (const char *line = next_line(&reader); line; line = next_line(&reader)) {
        size_t indent = strspn(line, " ");
        const char *language = page_after(line + indent, "```");
        const char *comment = page_after(line + indent, "<!--");
        if (language) {
            read_block(&reader, language, indent);
        } else if (comment) {
            read_comment(&reader, comment + strspn(comment, " "));
        } else if (after_blank && indent >= 4) {
            fail_msg("%s:%d: fence this block, and name its language", path, reader.line);
        } else if (*line && (reader.next.skip_reason || reader.next.status)) {
            fail_msg("%s:%d: a block must follow the mark", path, reader.line);
        } else {
            if (*line == '#')
                add_anchor(page, line + strspn(line, "# "));
            add_links(page, line, reader.line);
        }
        after_blank = !*line;
    }
}
