#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/random.h"
#include "sim/base/support/output_file.h"
#include "sim/base/text/csv.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

static struct csv csv_into(char *text, size_t size)
{
    return (struct csv){.stream = fmemopen(text, size, "w")};
}

TEST(csv_text_stays_text)
{
    static const char *const fields[] = {"plain", "a,b", "5\" cell", "=1+1", " @x", "-a;b", "", 0};
    char text[128];
    struct csv csv = csv_into(text, sizeof text);
    for (const char *const *field = fields; *field; field++)
        csv_text(&csv, *field);
    csv_end_row(&csv);
    csv_text(&csv, "two\nlines");
    fclose(csv.stream);
    assert_string_equal(text, "plain,\"a,b\",\"5\"\" cell\",'=1+1,' @x,\"'-a;b\",\n\"two\nlines\"");
}

TEST(csv_hides_no_formula_behind_another_separator)
{
    char text[128];
    struct csv csv = csv_into(text, sizeof text);
    csv_text(&csv, "a;=1\t@b\n+c; d");
    csv_text(&csv, "＝1");
    csv_text(&csv, "\033[2J\xFF°");
    fclose(csv.stream);
    assert_string_equal(text, "\"a;'=1\t'@b\n'+c; d\",'＝1,?[2J?°");
}

TEST(csv_quantities_keep_their_sign_but_sums_do_not)
{
    static const char *const fields[] = {"-10", "-10 °C", "+5%", "-1+2", "-1 A1", "-x", 0};
    char text[128];
    struct csv csv = csv_into(text, sizeof text);
    for (const char *const *field = fields; *field; field++)
        csv_text_or_number(&csv, *field);
    fclose(csv.stream);
    assert_string_equal(text, "-10,-10 °C,+5%,'-1+2,'-1 A1,'-x");
}

TEST(csv_numbers_at_their_edges)
{
    char text[160];
    struct csv csv = csv_into(text, sizeof text);
    csv_integer(&csv, 100);
    csv_integer(&csv, INT64_MIN);
    csv_number(&csv, -0.00004, 4);
    csv_number(&csv, -0.05, 4);
    csv_number(&csv, 9.99996, 4);
    csv_number(&csv, NAN, 4);
    csv_number(&csv, 1e20, 4);
    csv_seconds(&csv, 1);
    csv_seconds(&csv, INT64_MAX);
    fclose(csv.stream);
    assert_string_equal(text, "100,-9223372036854775808,0,-0.05,10,,100000000000000000000,"
                              "0.000000001,9223372036.854775807");
}

TEST(csv_numbers_read_back_within_half_a_digit)
{
    struct random random = {1};
    for (int i = 0; i < 10000; i++) {
        double value = random_between(&random, -1, 1) * pow(10, random_between(&random, -9, 3));
        char text[40];
        struct csv csv = csv_into(text, sizeof text);
        csv_number(&csv, value, i % 10);
        fclose(csv.stream);
        assert_near(strtod(text, NULL), value, 0.501 * pow(10, -(i % 10)));
    }
}

static struct output_file written(const char *path, const char *text)
{
    struct output_file file;
    struct error error;
    if (!output_file_open(&file, path, &error))
        fail_msg("%s", error.text);
    fputs(text, file.stream);
    return file;
}

TEST(the_old_file_stays_until_the_commit)
{
    struct error error;
    assert_true(output_folder_make(scratch_path("a/b/"), &error));
    const char *path = scratch_file("a/b/file", "old");
    struct output_file first = written(path, "first"), second = written(path, "second");
    assert_true(output_file_flush(&first, &error));
    output_file_discard(&first);
    assert_string_equal(file_text(path), "old");
    assert_true(output_file_commit(&second, &error));
    assert_string_equal(file_text(path), "second");
    assert_string_equal(shell("ls -A a/b").out, "file\n");
}

TEST(links_and_permissions_are_kept)
{
    struct error error;
    assert_int_equal(shell("echo old >real && chmod 640 real && ln -s real link").status, 0);
    struct output_file file = written(scratch_path("link"), "new");
    assert_true(output_file_commit(&file, &error));
    assert_string_equal(shell("test -L link && stat -c %%a real && cat real").out, "640\nnew");
    assert_int_equal(shell("rm real").status, 0);
    file = written(scratch_path("link"), "first");
    assert_true(output_file_commit(&file, &error));
    assert_string_equal(shell("test -L link && cat real").out, "first");
}

TEST(a_temporary_file_is_tidied_away_only_once_its_writer_is_gone)
{
    struct error error;
    assert_int_equal(shell("mkdir t && touch t/.bqsim-1-0.tmp t/.bqsim-notes.tmp").status, 0);
    struct output_file file = written(scratch_path("t/file"), "text");
    assert_true(output_file_finish(&file, &error));
    output_folder_tidy(scratch_path("t"));
    assert_true(output_file_commit(&file, &error));
    assert_string_equal(shell("LC_ALL=C ls -A t").out, ".bqsim-notes.tmp\nfile\n");
}

TEST(failures_name_the_file_and_the_cause)
{
    struct error error;
    struct output_file file = written("/dev/full", "text");
    assert_false(output_file_commit(&file, &error));
    assert_string_equal(error.text, "/dev/full: cannot write: No space left on device");
    assert_false(output_file_open(&file, scratch_path("absent/file"), &error));
    assert_contains(error.text, "absent/file: cannot write: No such file");
    assert_false(output_file_open(&file, scratch_path("."), &error));
    assert_contains(error.text, "Is a directory");
}

TEST_MAIN()
