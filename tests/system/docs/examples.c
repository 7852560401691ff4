#include "tests/system/docs/examples.h"

#include <regex.h>
#include <stdbool.h>
#include <string.h>

#include "tests/support/check.h"
#include "tests/support/files.h"

static bool is_one_of(const struct page_block *block, const char *languages)
{
    return strstr(text_of(" %s ", languages), text_of(" %s ", block->language)) != NULL;
}

static bool find(const char *text, const char *pattern, regmatch_t groups[3])
{
    regex_t compiled;
    assert_int_equal(regcomp(&compiled, pattern, REG_EXTENDED | REG_NEWLINE), 0);
    bool found = regexec(&compiled, text, 3, groups, 0) == 0;
    regfree(&compiled);
    return found;
}

static bool has(const char *text, const char *pattern)
{
    regmatch_t groups[3];
    return find(text, pattern, groups);
}

/* The name in a first line such as "# pack.yaml" or "// driver.c", or NULL. */
static const char *file_name(const struct page_block *block)
{
    regmatch_t groups[3];
    if (!find(block->text, "^(#|//|/\\*) ([[:alnum:]_./-]+\\.[a-z]+)( \\*/)?$", groups) ||
        groups[0].rm_so != 0)
        return NULL;
    return text_of("%.*s", groups[2].rm_eo - groups[2].rm_so, block->text + groups[2].rm_so);
}

static struct command_result type(const struct page *page, const char *commands)
{
    return shell("timeout 120 '%s' '%s' '%s' '%s' 2>&1",
                 SOURCE_DIR "/tests/system/docs/terminal.sh", BINARY_DIR, scratch_path(page->path),
                 scratch_file("commands", commands));
}

static const char *run(const struct page *page, const struct page_block *block,
                       const char *commands, int status)
{
    struct command_result result = type(page, commands);
    if (result.status != status)
        fail_msg("%s:%d: status %d, not %d, from\n%s\n%s", page->path, block->line, result.status,
                 status, commands, result.out);
    return result.out;
}

static const char *without_wall_clock(const char *text)
{
    regmatch_t groups[3];
    while (find(text, "(simulated in |\"wall_s\": ?)[0-9][0-9.e-]*", groups))
        text = text_of("%.*sT%s", groups[1].rm_eo, text, text + groups[0].rm_eo);
    return text;
}

/* Word by word, since a terminal wraps long lines. A shown "..." stands for any words. */
static bool shows(const char *shown, const char *printed)
{
    static const char blanks[] = " \n";
    for (;;) {
        shown += strspn(shown, blanks);
        printed += strspn(printed, blanks);
        size_t length = strcspn(shown, blanks), printed_length = strcspn(printed, blanks);
        if (length == 3 && page_after(shown, "...")) {
            if (shows(shown + length, printed))
                return true;
        } else if (length == printed_length && memcmp(shown, printed, length) == 0) {
            shown += length;
        } else {
            return false;
        }
        if (!printed_length)
            return !length;
        printed += printed_length;
    }
}

static void run_console(const struct page *page, const struct page_block *block)
{
    for (const char *cursor = block->text; *cursor;) {
        const char *command = page_after(page_take_line(&cursor), "$ ");
        if (!command)
            fail_msg("%s:%d: a console block starts with '$ '", page->path, block->line);
        while (*cursor && *command && command[strlen(command) - 1] == '\\')
            command = text_of("%s\n%s", command, page_take_line(&cursor));
        const char *shown = "";
        while (*cursor && !page_after(cursor, "$ "))
            shown = text_of("%s%s\n", shown, page_take_line(&cursor));

        const char *printed = run(page, block, command, *cursor ? 0 : block->status);
        if (!shows(without_wall_clock(shown), without_wall_clock(printed))) {
            /* Line by line, since cmocka cuts a long message short. */
            print_error("$ %s\n", command);
            while (*printed)
                print_error("%s\n", page_take_line(&printed));
            fail_msg("%s:%d: the page shows other output than this", page->path, block->line);
        }
    }
}

static void save(const struct page *page, const struct page_block *block, const char *name,
                 const char *text)
{
    run(page, block, text_of("install -D -m 644 '%s' '%s'", scratch_file("block", text), name), 0);
}

static void follow_block(const struct page *page, const struct page_block *block)
{
    if (is_one_of(block, "sh given"))
        run(page, block, block->text, block->status);
    else if (is_one_of(block, "console"))
        run_console(page, block);
    else if (is_one_of(block, "diff"))
        run(page, block, text_of("patch -F 0 <'%s'", scratch_file("block", block->text)), 0);
    else if (!is_one_of(block, "yaml c cpp cmake python csv json text") ||
             has(block->text, "^\\$ "))
        fail_msg("%s:%d: commands go in an sh or console block, and plain text in a text block",
                 page->path, block->line);
    else if (file_name(block))
        save(page, block, file_name(block), block->text);
}

/* A scenario with a name is only checked, since the page's own commands run it. */
static void try_yaml(const struct page *page, const struct page_block *block)
{
    bool only_steps = has(block->text, "^- ") && !has(block->text, "^[a-z]+:");
    const char *name = file_name(block);
    const char *verb = name ? "check" : "run --strict";
    if (!name) {
        name = "example.yaml";
        save(page, block, name, text_of("%s%s", only_steps ? "steps:\n" : "", block->text));
    }
    const char *command = text_of("bqsim %s %s", verb, name);
    if (has(block->text, "^(chemistry|ocv):"))
        command = text_of("echo '{chip: bq27200, cell: %s}' >uses-cell.yaml\n"
                          "bqsim check uses-cell.yaml",
                          name);
    else if (!has(block->text, "^(chip|restore):"))
        command = text_of("%s --set chip=bq27200 || %s --set chip=bq27500", command, command);
    run(page, block, command, block->status);
}

void examples_follow(const struct page *page)
{
    const struct page_block *end = page->blocks + page->block_count;
    for (const struct page_block *block = page->blocks; block < end; block++)
        if (!block->skip_reason)
            follow_block(page, block);
    /* Last, since a scenario may name a plugin that the page builds further down. */
    for (const struct page_block *block = page->blocks; block < end; block++)
        if (!block->skip_reason && is_one_of(block, "yaml"))
            try_yaml(page, block);
}
