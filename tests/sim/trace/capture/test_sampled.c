/* sigrok sessions and logic analysers' CSV files. */
#include <stdio.h>
#include <string.h>

#include "tests/support/check.h"
#include "tests/support/files.h"

static int record(void **state __attribute__((unused)))
{
    scratch_file("run.yaml", "chip: {part: bq27500, tolerance: ideal}\n"
                             "cell: {model: supply, voltage: 3.8 V}\n"
                             "steps: [wait: 3 s, read: VOLT, wait: 1 ms]\n");
    return shell("bqsim run run.yaml -o out && bqsim export out --vcd all.vcd --from 2.999s")
        .status;
}

static const char *decoded(const char *file)
{
    struct command_result result = shell("bqsim decode %s --chip bq27500", file);
    return text_of("%s%s", result.err, result.out);
}

TEST(a_session_that_sigrok_wrote_is_read_whatever_its_channels_are_called)
{
    assert_int_equal(
        shell(
            "sigrok-cli -I vcd:downsample=100:compress=100000 -i all.vcd -C SCL=D5,SDA=D2 -o a.sr")
            .status,
        0);
    assert_contains(decoded("a.sr"), "SCL = D5, SDA = D2, judging by the traffic");
    assert_contains(decoded("a.sr"), "3800 mV");
    assert_int_equal(shell("head -c -40 a.sr >cut.sr; bqsim decode cut.sr").status, 2);
    assert_contains(shell("bqsim compare lco-1100 a.sr").err, "only 'decode' and 'view' read");
}

/* A write of 0x08 to 0x55 at 100 kHz, which starts before the trigger. */
static const char *write_csv(const char *heading, char delimiter, char point)
{
    const char *text = heading, *clocks = "SS101010100000010000P";
    int time_us = -20;
    for (const char *at = clocks; *at; at++) {
        int sda = *at == '1' || at == clocks;
        const int steps[3][2] = {
            {*at == 'S', sda}, {1, sda}, {*at == 'P' || at == clocks, sda || *at == 'P'}};
        for (int i = 0; i < 3; i++, time_us += 5) {
            char time[20];
            snprintf(time, sizeof time, "%.9f", time_us * 1e-6);
            *strchr(time, '.') = point;
            text = text_of("%s%s%c %d%c %d\r\n", text, time, delimiter, steps[i][0], delimiter,
                           steps[i][1]);
        }
    }
    return scratch_file("a.csv", text);
}

TEST(a_csv_reads_alike_however_it_was_saved)
{
    const char *clean = decoded(write_csv("Time [s],SCL,SDA\n", ',', '.'));
    assert_contains(clean, "W 08\n");
    assert_contains(clean, "resolution 5 us");
    assert_string_equal(decoded(write_csv("\xEF\xBB\xBF"
                                          "Bench 3\n\nTime[s]; SCL; SDA\n",
                                          ';', ',')),
                        clean);
    assert_contains(decoded(write_csv("\"time (s)\"\tChannel 0\tChannel 1\n", '\t', '.')),
                    "W 08\n");
}

TEST(a_csv_of_another_kind_says_what_to_export)
{
    static const char *const cases[][2] = {
        {"Time [s],SCL,SDA\n0,3.29,3.31\n", "a.csv:2: '3.29' under 'SCL' is not a level"},
        {"Time [s],SCL,SDA\n2024-01-01T10:00:00+00:00,1,1\n", "without ISO 8601"},
        {"Time [s],SCL,SDA\n1,1,1\n0.5,1,0\n", "a.csv:3: time runs backwards"},
        {"Time [s],SCL,SDA\n0,1\n1,1,1\n", "a.csv:2: this row has 2 fields"},
        {"name,type,start_time\nI2C,start,0.1\n", "raw digital data as CSV"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_contains(decoded(scratch_file("a.csv", cases[i][0])), cases[i][1]);
}

TEST_MAIN(.group_setup = record)
