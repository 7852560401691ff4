#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/text/text.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define READ(bytes) read_path(scratch_bytes("file", bytes, sizeof(bytes) - 1), 1 << 22)

/* The text, or the error. */
static const char *read_path(const char *path, size_t limit_bytes)
{
    struct arena arena = {0};
    struct error error;
    const char *text = text_read_file(path, limit_bytes, NULL, &arena, &error);
    text = text_of("%s", text ? text : error.text);
    arena_free(&arena);
    return text;
}

TEST(every_encoding_gives_the_same_text)
{
    const char *expected = "5 °C €\n";
    assert_string_equal(READ("5 °C €\n"), expected);
    assert_string_equal(READ("\357\273\2775 °C €\n"), expected);
    assert_string_equal(READ("5 \260C \200\n"), expected);
    assert_string_equal(READ("\377\3765\0 \0\260\0C\0 \0\254\040\n\0"), expected);
    assert_string_equal(READ("5\0 \0\260\0C\0 \0\254\040\n\0"), expected);
    assert_string_equal(READ("\376\377\0005\0 \0\260\0C\0 \040\254\0\n"), expected);
    assert_string_equal(READ("\0005\0 \0\260\0C\0 \040\254\0\n"), expected);
}

TEST(every_line_ending_is_one_line_ending)
{
    assert_string_equal(READ("a\r\nb\rc\n\r\nd"), "a\nb\nc\n\nd");
    assert_string_equal(READ("a\r\n\032"), "a\n");
    assert_string_equal(READ(""), "");
}

TEST(characters_and_endings_survive_the_edges_of_reads)
{
    /* "a", U+1F50B and CRLF are ten bytes, so every split comes up against a power of two. */
    static const char unit[10] = "a\0\x3D\xD8\x0B\xDD\r\0\n\0";
    static char bytes[40000][sizeof unit];
    for (size_t i = 0; i < COUNT_OF(bytes); i++)
        memcpy(bytes[i], unit, sizeof unit);
    struct error error;
    struct text_reader *reader = text_open(scratch_bytes("wide", bytes, sizeof bytes), &error);
    struct text_line line;
    for (size_t i = 0; i < COUNT_OF(bytes); i++) {
        assert_int_equal(text_next(reader, &line, &error), TEXT_LINE);
        assert_string_equal(line.text, "a\xF0\x9F\x94\x8B");
        assert_int_equal(line.number, i + 1);
    }
    assert_int_equal(text_next(reader, &line, &error), TEXT_END);
    text_close(reader);
}

TEST(what_is_not_text_is_named)
{
    assert_contains(read_path(scratch_path("absent"), 10), "absent: no such file");
    assert_contains(read_path(SOURCE_DIR, 10), "folder");
    assert_contains(READ("PK\3\4 and so on"), "spreadsheet");
    assert_contains(READ("some text\nand\0 more"), "file:2: not a text file");
    assert_contains(READ("\377\376a\0\n\0b"), "file:2: the UTF-16 text is damaged");
}

TEST(a_stray_nul_is_dropped_from_a_stream)
{
    struct error error;
    struct text_reader *reader = text_open(scratch_bytes("log", "some\0 text\n", 11), &error);
    struct text_line line;
    assert_int_equal(text_next(reader, &line, &error), TEXT_LINE);
    assert_string_equal(line.text, "some text");
    text_close(reader);
    assert_null(text_open(scratch_bytes("program", "\177ELF\2\1\1\0\0\0\0\0", 12), &error));
    assert_contains(error.text, "binary");
}

TEST(limits_hold_from_both_sides)
{
    assert_string_equal(read_path(scratch_file("five", "1234\n"), 5), "1234\n");
    assert_contains(read_path(scratch_file("five", "1234\n"), 4), "limit of 4 bytes");
    const char *line = text_of("%*s", TEXT_LONGEST_LINE_BYTES + 1, "");
    assert_contains(read_path(scratch_file("long", line), 1 << 22), "long:1: this line is longer");
    assert_true(strcmp(read_path(scratch_file("long", line + 1), 1 << 22), line + 1) == 0);
}

TEST(padding_without_end_is_refused)
{
    assert_int_equal(
        shell("seq 100000 >padded; truncate -s 1G padded; yes '' | head -n 2000001 >empty").status,
        0);
    assert_contains(read_path(scratch_path("empty"), 1 << 22), "empty:2000001: more empty lines");
    struct error error = {""};
    struct text_line line;
    struct text_reader *reader = text_open(scratch_path("padded"), &error);
    while (text_next(reader, &line, &error) == TEXT_LINE)
        continue;
    text_close(reader);
    assert_contains(error.text, "padded:100001: more NUL bytes in a row");
}

TEST(numbers_end_where_they_should)
{
    double value;
    assert_string_equal(text_number("-1,5e-3 A", ',', &value), " A");
    assert_true(value == -1.5e-3);
    assert_string_equal(text_number("1,5", '.', &value), ",5");
    assert_string_equal(text_number("+.5e+", '.', &value), "e+");
    assert_true(value == 0.5);
    const char *refused[] = {"", "-", ".", "e5", "nan", "inf", " 1", "1e999", "1e99999999999999"};
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_null(text_number(refused[i], '.', &value));
}

TEST(numbers_round_as_the_c_library_does)
{
    unsigned short seed[3] = {1, 2, 3};
    for (int i = 0; i < 20000; i++) {
        char text[64];
        double value, size = erand48(seed) * 1000;
        snprintf(text, sizeof text, "%.*fe%ld", i % 25, size, nrand48(seed) % 70 - 35);
        assert_string_equal(text_number(text, '.', &value), "");
        assert_true(value == strtod(text, NULL));
    }
    double above_a_tie;
    text_number(text_of("9007199254740993.%0900d", 1), '.', &above_a_tie);
    assert_true(above_a_tie == 9007199254740994.0);
}

TEST_MAIN()
