#include "tests/support/check.h"

#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/yaml/edit.h"
#include "sim/base/yaml/node.h"
#include "tests/support/files.h"

static struct arena memory;
static struct error error;

static struct node *parsed(const char *text)
{
    struct node *root = tree_parse(&memory, text, "t.yaml", &error);
    if (!root)
        fail_msg("%s", error.text);
    return root;
}

static const char *formatted(const struct node *node)
{
    char text[400];
    struct buffer buffer = BUFFER_OVER(text);
    node_format(&buffer, node);
    return text_of("%s", text);
}

static const char *refusal(const char *text)
{
    assert_null(tree_parse(&memory, text, "t.yaml", &error));
    return error.text;
}

TEST(nodes_know_their_place_in_characters)
{
    const struct node *root = parsed("# top\r\na: {t: 25 °C, u: 'x'}\r\nb:\r\nc: [~, \"\"]\r\n");
    const struct node *u = node_find(node_find(root, "A"), "u");
    assert_int_equal(u->where.line, 2);
    assert_int_equal(u->key_where.column, 15);
    assert_int_equal(u->where.column, 19);
    assert_int_equal(node_find(root, "b")->kind, NODE_EMPTY);
    assert_int_equal(node_find(root, "c")->items[0].kind, NODE_EMPTY);
    assert_int_equal(node_find(root, "c")->items[1].kind, NODE_SCALAR);
    assert_int_equal(parsed("# nothing\n")->kind, NODE_EMPTY);
}

TEST(aliases_and_merges_are_expanded)
{
    const struct node *root = parsed("a: &a {x: 1, y: 2}\nb: &b {y: 3, z: 4}\n"
                                     "c: {X: 0, <<: [*a, *b]}\nd: &a 5\ne: *a\n");
    assert_string_equal(formatted(node_find(root, "c")), "{y: 2, z: 4, X: 0}");
    assert_string_equal(node_find(root, "e")->text, "5");
}

TEST(invisible_characters_make_no_difference)
{
    assert_string_equal(
        formatted(parsed("\uFEFF---\na:\n\t\n\t# note\n\u00A0\u00A0b:\u00A01\n---\n")),
        "{a: {b: 1}}");
}

TEST(mistakes_are_named)
{
    static const char *const cases[][2] = {
        {"a:\n\tb: 1\n", "t.yaml:2:1: YAML does not allow a tab"},
        {"a:\n  b: 1\n\tc: 2\n", "t.yaml:3:1: YAML does not allow a tab"},
        {"a: 1\n---\nb: 2\n", "t.yaml:2:1: a second YAML document"},
        {"a: {i: 0,5 A}", "t.yaml:1:8: a comma splits '0' from '5 A'; quote"},
        {"° : {t: 1 °C, i: 0,5 A, b: 1}", "t.yaml:1:18: a comma splits '0' from '5 A'; quote"},
        {"a: {u: max(a, b) > 1}", "t.yaml:1:8: a comma ends this value after 'max(a'; quote"},
        {"a: [u: max(a, b) > 1]", "t.yaml:1:8: a comma ends"},
        {"a: {i:5 A}", "'i:5 A' needs a space after its colon"},
        {"a: {i}", "expected 'key: value', not 'i'"},
        {"a: {i: 1\nb: 2\n", "t.yaml:1:4: this '{' is not closed"},
        {"a: [1, 2\nb: 2\n", "t.yaml:1:4: this '[' is not closed"},
        {"a: 'x\nb: 2\n", "t.yaml:1:4: this quote is never closed"},
        {"a: 1\n  b: 2\n", "t.yaml:2:4: unexpected ':'"},
        {"a: 1\nb\nc: 2\n", "t.yaml:2:1: expected 'key: value'"},
        {"a: \"C:\\logs\"", "a backslash starts an escape"},
        {"a: ! x", "YAML takes '!' for a tag"},
        {"```yaml\na: 1\n```\n", "t.yaml:1:1: this line is a Markdown fence"},
        {"a: &a [*a]", "'*a' needs a finished '&a'"},
        {"a: {<<: 1}", "'<<' takes a mapping"},
        {"[a]: 1", "expected a name before the colon"},
        {"a: \"\\0\"", "null character"},
        {"a: 1\nb: °\x01", "t.yaml:2:5: this is not YAML text"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(refusal(cases[i][0]), cases[i][1]);
}

TEST(size_nesting_and_expansion_are_limited)
{
    char *huge = calloc(TREE_MAX_BYTES + 2, 1);
    assert_non_null(huge);
    memset(huge, '[', TREE_MAX_DEPTH);
    memset(huge + TREE_MAX_DEPTH, ']', TREE_MAX_DEPTH);
    assert_int_equal(parsed(huge)->kind, NODE_LIST);
    assert_contains(refusal(text_of("[%s]", huge)), "nested more than 128 deep");
    memset(huge, '#', TREE_MAX_BYTES + 1);
    assert_contains(refusal(huge), "larger than 16 MiB");
    free(huge);

    const char *wide = "- &a [x, x]\n";
    const char *deep = wide;
    for (int i = 0; i < TREE_MAX_DEPTH; i++) {
        wide = text_of("%s- &a [*a, *a]\n", wide);
        deep = text_of("%s- &a [*a]\n", deep);
    }
    assert_contains(refusal(wide), "more than 1000000 values");
    assert_contains(refusal(deep), "nested more than 128 deep");
}

TEST(keys_are_checked_against_a_table)
{
    static const char *const names[] = {"stretch-limit", "speed"};
    const struct node *values[2];
    assert_true(
        node_read_table(parsed("Stretch_Limit: 1"), names, 2, sizeof *names, values, &error));
    assert_string_equal(values[0]->text, "1");
    assert_null(values[1]);
    assert_false(node_read_table(parsed("sped: 1"), names, 2, sizeof *names, values, &error));
    assert_string_equal(error.text, "t.yaml:1:1: unknown key 'sped'; did you mean 'speed'?");
    assert_false(
        node_read_table(parsed("speed: 1\nSPEED: 2"), names, 2, sizeof *names, values, &error));
    assert_contains(error.text, "t.yaml:2:1: 'SPEED' is repeated; it is first given on line 1");
    assert_false(node_read_table(parsed("speed:1"), names, 2, sizeof *names, values, &error));
    assert_contains(error.text, "colon needs a space");
}

static const char *assigned(const char *text, const char *assignment)
{
    static const struct short_form forms[] = {{"cell", "model"}};
    struct node *root = parsed(text);
    return tree_assign(&memory, root, assignment, "--set", forms, 1, &error) ? formatted(root)
                                                                             : error.text;
}

TEST(appending_takes_memory_in_proportion)
{
    enum { ITEMS = 4000 };
    struct arena own = {0};
    struct node *root = tree_parse(&own, "a: &list [0]\nb: *list", "t", &error);
    for (int i = 1; i < ITEMS; i++)
        assert_true(tree_assign(&own, root, text_of("a.%d=%d", i, i), "--set", NULL, 0, &error));
    assert_int_equal(root->items[0].count, ITEMS);
    assert_string_equal(root->items[0].items[ITEMS - 1].text, "3999");
    assert_int_equal(root->items[1].count, 1);
    assert_true(own.held_bytes < 10 * ITEMS * sizeof *root);
    arena_free(&own);
}

TEST(assignments_follow_dotted_paths)
{
    static const char *const cases[][3] = {
        {"a: {b: 1}", "A.b = max(1, 2) # x", "{a: {b: max(1, 2) # x}}"},
        {"", "a.b=[1, 2]", "{a: {b: [1, 2]}}"},
        {"", "a.0.b=1", "{a: [{b: 1}]}"},
        {"cell: x", "cell.soc=5 %", "{cell: {model: x, soc: 5 %}}"},
        {"a: [1, {b: 2}]", "a[1].b=3", "{a: [1, {b: 3}]}"},
        {"a: [1]", "a.1=2", "{a: [1, 2]}"},
        {"cell: {model: x, soc: 1}", "cell=y", "{cell: {model: y, soc: 1}}"},
        {"a: [1, 2]", "a.0=", "{a: [2]}"},
        {"a: {b.c: 1}", "a.b.c=2", "{a: {b.c: 2}}"},
        {"a: &a {x: 1}\nb: *a", "b.x=2", "{a: {x: 1}, b: {x: 2}}"},
        {"a: 1", "a", "--set: expected KEY=VALUE"},
        {"a: 1", "=2", "--set: expected a name"},
        {"a: 1", "b=", "--set: there is no 'b' to remove"},
        {"a: 1", "a.b=2", "--set: 'a' is a single value"},
        {"a: [1]", "a.2=2", "--set: '2' is not a place in this list"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(assigned(cases[i][0], cases[i][1]), cases[i][2]);
}

TEST(files_are_read_in_any_encoding)
{
    static const char utf16[] = "\xFF\xFE"
                                "a\0:\0 \0\xB0\0";
    const char *paths[] = {scratch_file("ansi.yaml", "a: \xB0"),
                           scratch_bytes("wide.yaml", utf16, sizeof utf16 - 1)};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        const struct node *root = tree_read(&memory, paths[i], &error);
        assert_non_null(root);
        assert_string_equal(formatted(root), "{a: °}");
    }
    assert_null(tree_read(&memory, scratch_path("absent.yaml"), &error));
    assert_contains(error.text, "absent.yaml");
}

static int free_arena(void **state __attribute__((unused)))
{
    arena_free(&memory);
    return 0;
}

TEST_MAIN(.group_teardown = free_arena)
