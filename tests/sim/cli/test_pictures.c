/* The plots and the HTML report. */
#include <string.h>
#include <unistd.h>

#include "tests/sim/cli/expect.h"

#define DISCHARGE "steps: [discharge: {current: 1 C, until: cell.voltage < 3 V}"

static const char *page_of(const char *folder)
{
    expect_status(0, text_of("bqsim report %s -o page.html", folder));
    return file_text(scratch_path("page.html"));
}

static size_t count_of(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static void need_viewer(void)
{
    if (access(BINARY_DIR "/lib/bqsim/bqsim-plot", X_OK) != 0)
        skip();
}

static void assert_png(const char *name, const char *width_and_height)
{
    assert_contains(shell("od -An -tu2 --endian=big -j16 -N8 %s | tr -s ' '", name).out,
                    width_and_height);
}

TEST(the_page_of_a_run_is_whole_and_keeps_text_as_text)
{
    scratch_file("s.yaml", "name: '</title><script>alert(\"&\")</script>'\n"
                           "chip: {part: bq27500, config: {Design Capacity: 3000 mAh}}\n" DISCHARGE
                           ", expect: cell.soc > 50 %]\n");
    expect_status(1, "bqsim run s.yaml -o run");
    const char *page = page_of("run");
    assert_contains(page, "<h1>&#60;/title&#62;&#60;script&#62;alert(&#34;&#38;&#34;)");
    assert_contains(page, "<strong>FAILED</strong>: 0 of 1 expectations held");
    assert_contains(page, "Line 3: cell.soc &#62; 50 %");
    assert_contains(page, "setup.design-capacity");
    assert_contains(page, ">3000 mAh<");
    assert_contains(page, ">ocv<");
    assert_int_equal(count_of(page, "<svg"), 5);
    static const char *const absent[] = {"<script", "src=", "href=", "url(", "://", "nan"};
    for (size_t i = 0; i < sizeof absent / sizeof *absent; i++)
        assert_null(strstr(page, absent[i]));

    expect_status(0, "rm run/trace.bqt");
    assert_contains(page_of("run"), "FAILED");
    assert_contains(expect_status(2, "bqsim report run -o run/report.json").err, "another name");
    assert_contains(expect_status(2, "echo { >run/report.json; bqsim report run -o page.html").err,
                    "report.json:");
    assert_contains(file_text(scratch_path("page.html")), "</html>");
    assert_contains(expect_status(2, "bqsim report . -o page.html").err, "no report.json");
}

TEST(the_page_of_an_explanation_has_the_log_and_claims_no_pass)
{
    scratch_file("s.yaml", "chip: {part: bq27500, preset: golden}\n" DISCHARGE "]\n");
    expect_status(
        0, "bqsim run s.yaml -o real && bqsim explain real/samples.csv --chip bq27500 -o why");
    const char *page = page_of("why");
    assert_contains(page, "<strong>REPLAYED</strong>");
    assert_contains(page, ">StateOfCharge</td>");
    assert_contains(page, ">logged_SOC</text>");
    assert_null(strstr(page, "PASSED"));
}

TEST(the_page_of_a_sweep_never_passes_a_part_of_it)
{
    scratch_file("s.yaml", "chip: {part: bq27500, preset: golden}\n" DISCHARGE "]\n");
    const char *sweep = "bqsim sweep s.yaml --vary 'ambient=0 C,25 C' --vary 'name=<b>,c' -o sweep";
    expect_status(0, text_of("%s --shard 1/2", sweep));
    assert_contains(page_of("sweep"), "<strong>INCOMPLETE</strong>: 2 of 4 runs passed");
    expect_status(0, sweep);
    const char *page = page_of("sweep");
    assert_contains(page, "<strong>PASSED</strong>: 4 of 4 runs passed");
    assert_contains(page, ">&#60;b&#62;</text>");
    assert_null(strstr(page, "<b>"));
    assert_int_equal(count_of(page, "<svg"), 2);
    expect_status(0, "rm sweep/journals/summary.json");
    assert_contains(page_of("sweep"), "NO VERDICT");
    need_viewer();
    expect_status(0, text_of("%s --png sweep.png", sweep));
    assert_png("sweep.png", " 0 1350 0 690\n");
    assert_contains(expect_status(2, text_of("%s --png s.yaml", sweep)).err, "would replace");
}

TEST(a_plain_log_is_viewed_and_a_bad_one_gets_the_log_readers_message)
{
    need_viewer();
    scratch_file("log.csv",
                 "Time (s);Current (mA);Voltage (V)\n0;0;4,1\n60;-500;4,0\n120;-500;3,9\n");
    assert_contains(expect_status(0, "bqsim view log.csv --list-lanes").out, "* Voltage");
    assert_contains(expect_status(2, "bqsim view log.csv --png log.csv").err, "input itself");
    scratch_file("bad.csv",
                 "Time (s),Current (A),Voltage (V)\n0,0,4.1\n60,-0.5,4.0\n30,-0.5,3.9\n");
    assert_contains(expect_status(2, "bqsim view bad.csv --list-lanes").err, "bad.csv:4");
}

TEST(compare_writes_the_residual_of_each_row_and_spares_logs)
{
    scratch_file("cell.yaml", "{chip: bq27200, record: {every: 1 min}, " DISCHARGE "]}\n");
    expect_status(0,
                  "bqsim run cell.yaml -o cycler && awk -F, 'NR == 1 { print "
                  "\"time_s,current_a,voltage_v\" } NR > 1 { print $1 \",\" $2 \",\" $3 - 0.05 }' "
                  "cycler/samples.csv | tee other.csv >low.csv");
    for (int again = 0; again < 2; again++)
        expect_status(0, "bqsim compare lco-1100 low.csv --csv rows.csv");
    assert_string_equal(shell("wc -l <rows.csv").out, shell("wc -l <low.csv").out);
    expect_status(0, "awk -F, 'NR == 30 { exit !($6 > 45 && $6 < 55 && $5 > $4) }' rows.csv");
    expect_status(2, "bqsim compare lco-1100 low.csv --csv other.csv");
    expect_status(0, "cmp low.csv other.csv");
    need_viewer();
    expect_status(2, "bqsim compare lco-1100 low.csv --png low.csv");
    expect_status(0, "bqsim compare lco-1100 low.csv --png low.png");
    assert_png("low.png", " 0 1350 0 690\n");
}

TEST(the_program_starts_without_sdl)
{
    assert_null(strstr(expect_status(0, "ldd \"$(command -v bqsim)\"").out, "SDL"));
}

TEST_MAIN()
