/* Follows each page of the manual: its links, commands and scenarios. Arguments choose pages. */
#include <glob.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/system/docs/examples.h"
#include "tests/system/docs/page.h"

enum { MAX_TESTS = 128 };

static glob_t pages;

static bool has_anchor(const char *path, const char *anchor)
{
    static struct page page;
    page_read(&page, path);
    for (size_t i = 0; i < page.anchor_count; i++)
        if (strcmp(page.anchors[i], anchor) == 0)
            return true;
    return false;
}

static void check_link(const struct page *page, const struct page_link *link)
{
    int file_length = (int)strcspn(link->target, "#");
    const char *path = text_of("%.*s", file_length, link->target);
    if (access(path, F_OK) != 0)
        fail_msg("%s:%d: there is no %s", page->path, link->line, path);
    const char *anchor = page_after(link->target + file_length, "#");
    if (anchor && !has_anchor(path, anchor))
        fail_msg("%s:%d: %s has no heading for #%s", page->path, link->line, path, anchor);
}

static void follow_page(void **path)
{
    static struct page page;
    page_read(&page, *path);
    for (size_t i = 0; i < page.link_count; i++)
        check_link(&page, &page.links[i]);
    examples_follow(&page);
}

TEST(the_readme_links_every_page)
{
    const char *readme = file_text("README.md");
    for (char **path = pages.gl_pathv; *path; path++)
        if (strchr(*path, '/') && !strstr(readme, text_of("](%s)", *path)))
            fail_msg("README.md has no link to %s", *path);
}

TEST(the_architecture_names_every_folder)
{
    const char *page = file_text("docs/architecture.md");
    glob_t folders;
    assert_int_equal(glob("{models,plugins,sim/*}/*/", GLOB_BRACE, NULL, &folders), 0);
    for (char **folder = folders.gl_pathv; *folder; folder++) {
        *strrchr(*folder, '/') = '\0';
        if (!strstr(page, text_of("`%s`", strrchr(*folder, '/') + 1)))
            fail_msg("docs/architecture.md does not name %s", *folder);
    }
    globfree(&folders);
}

int main(int argc, char **argv)
{
    if (chdir(SOURCE_DIR) != 0 ||
        glob("{,docs/,docs/*/,scenarios/*/}*.md", GLOB_BRACE, NULL, &pages) != 0)
        return EXIT_FAILURE;
    char **paths = argc > 1 ? argv + 1 : pages.gl_pathv;
    struct CMUnitTest tests[MAX_TESTS] = {cmocka_unit_test(the_readme_links_every_page),
                                          cmocka_unit_test(the_architecture_names_every_folder)};
    size_t count = 2;
    for (; *paths; paths++) {
        assert_true(count < MAX_TESTS);
        tests[count++] = (struct CMUnitTest){*paths, follow_page, .initial_state = *paths};
    }
    int failures = _cmocka_run_group_tests("manual", tests, count, NULL, NULL);
    globfree(&pages);
    return failures;
}
