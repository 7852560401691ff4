/* Workbooks that openpyxl wrote, read as logs. */
#include "sim/cells/logs/log.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

/* An hour at 0.5 A, in 61 rows. */
static const char preamble[] =
    "import datetime as dt, openpyxl, zipfile\n"
    "book = openpyxl.Workbook(); sheet = book.active\n"
    "def fill(sheet, time=lambda m: 60 * m, minutes=range(61), title='Test_Time(s)'):\n"
    "    sheet.append([title, 'Note', 'Current(A)', 'Voltage(V)'])\n"
    "    for m in minutes:\n"
    "        sheet.append([time(m), None if m % 2 else 'a\\t\"b\"\\nc', -0.5, 4.1 - m / 200])\n"
    "def change(member, edit):\n"
    "    old = zipfile.ZipFile('log.xlsx'); parts = {n: old.read(n) for n in old.namelist()}\n"
    "    parts[member] = edit(parts[member])\n"
    "    with zipfile.ZipFile('log.xlsx', 'w', zipfile.ZIP_DEFLATED) as new:\n"
    "        for name, data in parts.items(): new.writestr(name, data)\n"
    "SHEET = 'xl/worksheets/sheet1.xml'\n";

static struct arena arena;
static struct error error;

static const struct log_source *read_book(const char *building, const char *damage,
                                          const char *sheet)
{
    scratch_file("make.py",
                 text_of("%s%s\nbook.save('log.xlsx')\n%s\n", preamble, building, damage));
    assert_string_equal(shell("/usr/bin/python3 make.py").err, "");
    return log_inspect(scratch_path("log.xlsx"), &(struct log_options){.sheet = sheet},
                       LOG_NEEDS_CURRENT_AND_VOLTAGE, &arena, &error);
}

static const char *assert_an_hour(const struct log_source *log)
{
    if (!log)
        fail_msg("%s", error.text);
    assert_int_equal(log->rows, 61);
    assert_near(log->duration_ns, 3600e9, 0);
    assert_near(log->charge_ah, -0.5, 1e-12);
    assert_near(log->last.voltage_v, 3.8, 1e-12);
    return log->description;
}

TEST(rows_keep_their_numbers_under_a_title)
{
    const struct log_source *log = read_book("sheet['B3'] = 'Cell 7'; fill(sheet)", "", NULL);
    assert_an_hour(log);
    assert_int_equal(log->first.line, 5);
}

TEST(dates_and_durations_are_known_by_their_styles)
{
    static const char *const books[] = {
        "fill(sheet, lambda m: dt.datetime(2024, 2, 29, 23, 30) + dt.timedelta(minutes=m), "
        "title='Date')",
        "book.epoch = dt.datetime(1904, 1, 1)\n"
        "fill(sheet, lambda m: dt.datetime(2023, 12, 31, 23, 30) + dt.timedelta(minutes=m), "
        "title='Date')",
        "fill(sheet, lambda m: dt.timedelta(hours=23.5, minutes=m), title='Total Time')",
        "fill(sheet)\nfor cell in sheet['A']: cell.number_format = '[Red]0.0\" s\"'",
    };
    for (size_t i = 0; i < sizeof books / sizeof *books; i++)
        assert_an_hour(read_book(books[i], "", NULL));
}

TEST(the_largest_sheet_is_taken_with_those_that_continue_it)
{
    const char *book = "sheet.append(['Schedule', 'C/2'])\n"
                       "fill(book.create_sheet('Channel_1'), minutes=range(20))\n"
                       "fill(book.create_sheet('Channel_2'), minutes=range(20, 61))\n"
                       "fill(book.create_sheet('Statistics'), minutes=range(3), title='Time(s)')";
    assert_contains(assert_an_hour(read_book(book, "", NULL)),
                    "sheet 'Channel_1' and then 'Channel_2':");
    assert_int_equal(read_book(book, "", "statistics")->rows, 3);
    assert_null(read_book(book, "", "Other"));
    assert_contains(error.text, "no sheet 'Other' among 'Sheet', 'Channel_1'");
}

TEST(damage_and_excess_are_named)
{
    static const char *const cases[][2] = {
        {"open('log.xlsx', 'r+b').truncate(3000)", "damaged or cut short"},
        {"change(SHEET, lambda x: x[:-30])", "the XML in it is damaged"},
        {"change(SHEET, lambda x: x.replace(b'r=\"9\"', b'r=\"2\"'))", "rows are out of order"},
        {"change(SHEET, lambda x: x.replace(b'<v>0</v>', b'<v>99</v>', 1).replace(b'inlineStr', "
         "b's').replace(b'<t>Test', b'<t>99'))",
         "a text that the file lacks"},
        {"change(SHEET, lambda x: b'<!DOCTYPE a [<!ENTITY b \"c\">]>' + x)", "DOCTYPE"},
        {"change(SHEET, lambda x: b'<a>' * 1000000)", "limit of 16 MiB"},
        {"data = bytearray(open('log.xlsx', 'rb').read()); at = data.index(b'PK\\1\\2') + 24\n"
         "data[at:at + 4] = (2**31 + 1).to_bytes(4, 'little'); open('log.xlsx', 'wb').write(data)",
         "unpacks to more than the limit of 2 GiB"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_null(read_book("fill(sheet)", cases[i][0], NULL));
        assert_contains(error.text, cases[i][1]);
    }
}

TEST(a_binary_format_is_named_with_an_export_that_works)
{
    static const char *const cases[][2] = {
        {"a.mpr", "as text (.mpt)"},   {"a.RES", "Arbin"},
        {"a.ndax", "BTSDA"},           {"a.mat", "writetable"},
        {"a.sal", "raw digital data"}, {"a.logicdata", "VCD or CSV"},
        {"a.dfi", ".gg.csv"},          {"a.senc", ".gg.csv"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_null(log_inspect(scratch_bytes(cases[i][0], "\x7F\1\0\0\0\xFF\2\3", 8), NULL,
                                LOG_NEEDS_LOAD, &arena, &error));
        assert_contains(error.text, cases[i][1]);
    }
    const char *text = scratch_file("text.res", "time_s,current_a\n0,0\n1,-1\n");
    assert_non_null(log_inspect(text, NULL, LOG_NEEDS_LOAD, &arena, &error));
}

TEST_MAIN()
