/* The man page and the completion, against --help. tests/system/package/use.sh runs the examples.
 */
#include <string.h>

#include "models/chips/catalog.h"
#include "sim/cells/files/cells.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define PAGE "'" BINARY_DIR "/sim/cli/package/bqsim.1'"
#define COMMANDS "$(bqsim --help | sed -n '/^Commands:/,/^$/s/^  \\([a-z]*\\) .*/\\1/p')"

static const char *output_of(struct command_result result)
{
    if (result.status != 0 || *result.err)
        fail_msg("status %d\n%s%s", result.status, result.out, result.err);
    return result.out;
}

static int make_files(void **state __attribute__((unused)))
{
    scratch_file("complete",
                 ". '" SOURCE_DIR "/sim/cli/package/bqsim.bash'\n"
                 "COMP_WORDS=(bqsim \"$@\") COMP_CWORD=$#\n"
                 "_bqsim bqsim\n"
                 "printf '%s\\n' \"${COMPREPLY[@]}\" | LC_ALL=C sort -u | paste -sd' '");
    return shell("mkdir -p work/out && cd work && touch 'a b.yaml' B.YML a.vcd a.csv a.ino").status;
}

/* The words are split as the shell splits them, and the last is the one being typed. */
static const char *offered(const char *words)
{
    const char *line = output_of(shell("cd work && bash ../complete %s", words));
    return text_of("%.*s", (int)strcspn(line, "\n"), line);
}

TEST(the_man_page_has_every_line_of_help)
{
    output_of(shell("groff -man -ww -z " PAGE));
    /* One line of words, without the headings that the page sets in its own way. */
    const char *page =
        output_of(shell("groff -man -Tascii -P-cbou -rLL=999n " PAGE " | tr -s ' \\n' ' '"));
    const char *help = output_of(shell("for c in " COMMANDS "; do bqsim $c --help; done | "
                                       "sed 's/^usage://; s/^ *//; /^Options:/d' | tr -s ' \\n'"));
    assert_contains(help, "--vhost-user-i2c SOCKET");
    for (size_t length; *help; help += length + 1) {
        length = strcspn(help, "\n");
        assert_contains(page, text_of("%.*s", (int)length, help));
    }
}

TEST(every_command_and_option_is_completed)
{
    output_of(
        shell("for c in " COMMANDS "; do\n"
              "  bqsim $c --help | sed -nE 's/^  (-., )?(--[^ ]+).*/\\2/p' | LC_ALL=C sort |\n"
              "    paste -sd' ' >expected\n"
              "  bash complete $c - | diff expected - || exit\n"
              "done"));
    assert_string_equal(output_of(shell("bash complete help ''")),
                        output_of(shell("printf '%%s\\n' " COMMANDS " | sort | paste -sd' '")));
    assert_string_equal(offered("ex"), "exec explain export");
    assert_string_equal(offered("--v"), "--version");
    assert_string_equal(offered("run --j"), "--json --junit");
    assert_string_equal(offered("nonsense ''"), "");
}

TEST(parts_and_cells_are_completed)
{
    const char *parts = offered("init ''"), *cells = offered("compare ''");
    for (size_t i = 0; i < part_count(); i++)
        assert_contains(parts, part_at(i)->name);
    for (size_t i = 0; i < cells_builtin_count(); i++)
        assert_contains(cells, cells_builtin_name(i));
    assert_string_equal(offered("decode a.vcd --chip ''"), parts);
    assert_string_equal(offered("view --chip ="), parts);
    assert_string_equal(offered("run --set chip.part = bq2720"), "bq27200");
    assert_string_equal(offered("sweep --vary = cell.model = nca"), "nca-18650");
    assert_string_equal(offered("init bq27200 ''"), "");
}

TEST(choices_are_completed)
{
    assert_string_equal(offered("list ''"), "cells chips rules");
    assert_string_equal(offered("image --interface ''"), "hdq i2c");
    assert_string_equal(offered("fit --current-unit ''"), "A mA nA uA");
    assert_string_equal(offered("fit --dates ''"), "day-first month-first");
    assert_string_equal(offered("run --seed ''"), "");
}

TEST(files_are_completed_by_kind)
{
    assert_string_equal(offered("run ''"), "B.YML a b.yaml out");
    assert_string_equal(offered("run x.yaml --strict -o out a"), "a b.yaml");
    assert_string_equal(offered("run -o ''"), "out");
    assert_string_equal(offered("view --png x.png ''"), "a.vcd out");
    assert_string_equal(offered("export out --csv ''"), "a.csv out");
    assert_string_equal(offered("plugin --arduino ''"), "a.ino out");
    assert_string_equal(offered("compare lco-1100 a."), "a.csv a.ino a.vcd");
    assert_string_equal(offered("init bq27200 '>' B"), "B.YML");
    assert_string_equal(offered("exec x.yaml -- bqsi"), "bqsim");
    assert_string_equal(offered("exec x.yaml -- cat a.i"), "a.ino");
}

TEST_MAIN(.group_setup = make_files)
