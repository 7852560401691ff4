/* `bqsim sweep` as a user meets it, through a shell. */
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "tests/sim/cli/expect.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define GRID                                                                                       \
    "bqsim sweep pack.yaml --vary 'ambient=-10 C,25 C' --vary chip.part=bq27200,bq27500 --seeds "  \
    "3 "

/* The first run is over at once and the second never is. Goes on when the first is on record. */
#define ENDLESS "bqsim sweep endless.yaml --vary 'duration=1 s,30000 d' -j 1 "
#define START_ENDLESS(folder)                                                                      \
    ENDLESS "-o " folder " & until grep -qs '\"run\":0' " folder "/journals/*; do "                \
            "kill -0 $! || exit 99; sleep 0.01; done; "

static int write_scenarios(void **state)
{
    (void)state;
    scratch_file("pack.yaml", "chip: {part: bq27500, preset: golden, tolerance: random}\n"
                              "steps:\n"
                              "  - discharge: {current: 1 C, until: cell.voltage < 3 V}\n"
                              "  - read: {register: VOLT, as: mv}\n"
                              "  - let: {left: cell.soc}\n");
    scratch_file("bench.yaml", "cell: {model: supply, voltage: 3.8 V}\n"
                               "chip: {part: bq27200, tolerance: ideal}\n"
                               "steps:\n"
                               "  - rest: 2 s\n"
                               "  - let: {volts: cell.voltage, flag: time > 1 s}\n"
                               "  - i2c: {write: [0x02], read: 2, as: raw}\n");
    scratch_file("endless.yaml", "cell: {model: supply, voltage: 3.8 V}\nchip: bq27200\n"
                                 "host: {poll: {every: 1 s, read: [VOLT]}}\n");
    return shell(GRID "-j 1 -o whole").status;
}

#define expect_status(wanted, ...) expect_status(wanted, text_of(__VA_ARGS__))

static const char *results_in(const char *folder)
{
    return file_text(scratch_path(text_of("%s/results.csv", folder)));
}

static void assert_whole(const char *folder)
{
    assert_string_equal(results_in(folder), results_in("whole"));
    expect_status(1, "test -e %s/results-1.csv", folder);
}

/* The value at a dotted path. */
static const json_t *json_at(const json_t *value, const char *path)
{
    for (size_t length; *path; path += length + (path[length] == '.')) {
        length = strcspn(path, ".");
        value = json_is_array(value) ? json_array_get(value, (size_t)(*path - '0'))
                                     : json_object_getn(value, path, length);
    }
    assert_non_null(value);
    return value;
}

static double number_at(const json_t *value, const char *path)
{
    assert_true(json_is_number(json_at(value, path)));
    return json_number_value(json_at(value, path));
}

TEST(each_row_is_what_run_gives)
{
    const char *expected = "ambient,chip.part,seed,passed,mv,left,worst_charge_error,error_time_s,"
                           "error_against,failure\n";
    const char *row = results_in("whole");
    assert_memory_equal(row, expected, strlen(expected));
    for (int run = 0; run < 12; run++) {
        const char *ambient = run < 6 ? "-10 C" : "25 C";
        const char *part = run / 3 % 2 ? "bq27500" : "bq27200";
        json_t *report = json_loads(
            expect_status(
                0, "bqsim run pack.yaml --json --set 'ambient=%s' --set chip.part=%s --seed %d",
                ambient, part, run % 3 + 1)
                .out,
            0, NULL);
        expected = text_of("%s,%s,%d,true,%.0f,%.15g,", ambient, part, run % 3 + 1,
                           number_at(report, "values.mv"), number_at(report, "values.left"));
        row = strchr(row, '\n') + 1;
        assert_memory_equal(row, expected, strlen(expected));
        assert_near(strtod(row + strlen(expected), NULL),
                    number_at(report, "worst_charge_error.points"), 0.00051);
        json_decref(report);
    }
    assert_string_equal(strchr(row, '\n'), "\n");
}

/* The definition, applied to samples.csv: at a steady current, the truth falls in a straight line.
 */
TEST(the_error_is_against_the_charge_delivered)
{
    static const char *const settings[] = {"chip.part=bq27500", "chip.part=bq27200"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        json_t *report = json_loads(
            expect_status(0,
                          "bqsim run pack.yaml --json -o cold --set ambient=-10C --set %s "
                          "--set 'chip.config.%s=3 V' --set 'record={every: 2 s, signals: [%s]}'",
                          settings[i], i ? "EDVF" : "Terminate Voltage",
                          i ? "RSOC" : "StateOfCharge")
                .out,
            0, NULL);
        double worst =
            strtod(expect_status(
                       0,
                       "awk -F, 'NR > 4 { e = $6 - 100 * (1 - $1 / %f); if (e * e > w * w) w = e }"
                       " END { print w }' cold/samples.csv",
                       number_at(report, "simulated_s"))
                       .out,
                   NULL);
        assert_string_equal(json_string_value(json_at(report, "worst_charge_error.against")),
                            "delivered");
        assert_near(number_at(report, "worst_charge_error.points"), worst, 1);
        assert_true(fabs(number_at(report, "worst_soc_error.points") - worst) > 10);
        json_decref(report);
    }
    expect_status(0, "bqsim sweep pack.yaml --set 'duration=10 min' -o short");
    assert_contains(results_in("short"), ",stored,");
}

TEST(a_new_junior_is_judged_from_its_first_full_charge)
{
    json_t *report = json_loads(expect_status(1, "bqsim run '" SOURCE_DIR
                                                 "/scenarios/bq27200-learning-cycle.yaml' --json "
                                                 "--set 'duration=2 h'")
                                    .out,
                                0, NULL);
    assert_true(number_at(report, "worst_soc_error.points") < -39);
    assert_near(number_at(report, "worst_charge_error.points"), 0, 5);
    json_decref(report);
}

TEST(jobs_and_shards_change_nothing)
{
    expect_status(0, GRID "-j 5 -o jobs");
    assert_whole("jobs");
    assert_contains(expect_status(0, GRID "--shard 2/2 -o turn").out, "6 not run yet");
    assert_string_equal(expect_status(0, "wc -l <turn/results.csv").out, "7\n");
    expect_status(0, GRID "--shard 1/2 -o turn");
    assert_whole("turn");
    expect_status(0, "for i in $(seq 13); do " GRID "--shard $i/13 -o together & done; wait");
    assert_whole("together");
}

TEST(folders_merge)
{
    expect_status(0, GRID "--shard 1/2 -o a && " GRID "--shard 2/2 -o b");
    assert_contains(expect_status(0, GRID "--merge a --merge b -o ab").err,
                    "12 of 12 runs are done");
    assert_whole("ab");
    assert_contains(expect_status(0, "rm -r a b && " GRID "-o ab").err, "12 of 12 runs are done");
    assert_contains(expect_status(2, GRID "--strict --merge ab -o c").err,
                    "ab: has no journal of this sweep");
}

TEST(the_summary_agrees_with_the_rows)
{
    json_t *summary = json_loads(expect_status(0, GRID "--json -o whole").out, 0, NULL);
    char *sizes =
        (char *)expect_status(0, "sed 1d whole/results.csv | cut -d, -f7 | tr -d - | sort -n").out;
    double sorted[12];
    for (size_t i = 0; i < COUNT_OF(sorted); i++)
        sorted[i] = strtod(sizes, &sizes);
    assert_near(number_at(summary, "error_size.min"), sorted[0], 0.001);
    assert_near(number_at(summary, "error_size.p50"), sorted[5], 0.001);
    assert_near(number_at(summary, "error_size.p95"), sorted[11], 0.001);
    assert_near(fabs(number_at(summary, "worst_run.worst_charge_error")), sorted[11], 0.001);
    assert_near(number_at(summary, "runs.passed"), 12, 0);
    json_decref(summary);

    summary = json_loads(expect_status(0, "bqsim sweep pack.yaml --vary name=a,b --vary "
                                          "chip.part=bq27200,bq27500 --json -o shares")
                             .out,
                         0, NULL);
    assert_near(number_at(summary, "varied.0.variance_share"), 0, 1e-9);
    assert_near(number_at(summary, "varied.1.variance_share"), 1, 1e-9);
    json_decref(summary);
}

TEST(the_printed_command_repeats_the_worst_run)
{
    expect_status(0, "cp -- pack.yaml \"-it's \\$a.yaml\"");
    const char *sweep =
        "bqsim sweep --vary 'ambient=25 C,-10 C' --set \"name=a'b\t\\`c\\`\" --seed 7 "
        "--seeds 3 --strict --set chip.part=bq27200 -o worst";
    const char *text = expect_status(0, "%s -- -it*", sweep).out;
    json_t *summary = json_loads(expect_status(0, "%s --json -- -it*", sweep).out, 0, NULL);
    const char *command = json_string_value(json_at(summary, "worst_run.command"));
    assert_contains(text, text_of("\n  %s\n", command));
    scratch_file("again.sh", text_of("%s --json\n", command));
    json_t *report = json_loads(expect_status(0, "bash again.sh").out, 0, NULL);
    assert_near(fabs(number_at(report, "worst_charge_error.points")),
                number_at(summary, "error_size.max"), 0);
    assert_string_equal(json_string_value(json_at(report, "name")), "a'b\t`c`");
    assert_true(json_is_true(json_at(report, "strict")));
    json_decref(report);
    json_decref(summary);
}

TEST(text_stays_text_and_columns_stay_apart)
{
    scratch_file("text.sh", "bqsim sweep bench.yaml -o text --vary \"name==1+1,-5,'a, b',it's\" "
                            "--vary 'record.signals=[VOLT, AI]' --vary seed=18446744073709551615 "
                            "--set 'steps.1.let={seed: 0 - 1.5, name: 2}' --set steps.2=\n");
    expect_status(0, "sh text.sh");
    const char *rest = ",\"[VOLT, AI]\",18446744073709551615,true,-1.5,2,,,,\n";
    assert_string_equal(results_in("text"),
                        text_of("name,record.signals,seed,passed,values.seed,values.name,"
                                "worst_charge_error,error_time_s,error_against,failure\n"
                                "'=1+1%s-5%s\"a, b\"%sit's%s",
                                rest, rest, rest, rest));
}

TEST(a_failure_has_its_cause)
{
    const char *options = "--vary 'steps.3.expect=volts > 3 V,max(volts, 1 V) > 4 V' -o failing";
    assert_contains(expect_status(1, "bqsim sweep bench.yaml %s", options).out,
                    "FAILED: 1 of 2 runs passed, 1 failed");
    assert_contains(results_in("failing"), "max(volts, 1 V) > 4 V: false at 2");
    options = "--set 'steps.2.i2c={write: [0x08, 0]}' -o rules";
    expect_status(0, "bqsim sweep bench.yaml %s", options);
    expect_status(1, "bqsim sweep bench.yaml %s --strict", options);
    assert_contains(results_in("rules"), "access.read-only");

    scratch_file("false.yaml", "chip: bq27200\nsteps: [expect: time > 1 s]\n");
    expect_status(
        1, "bqsim sweep \"$PWD/false.yaml\" -o absolute; bqsim sweep false.yaml -o relative");
    assert_string_equal(results_in("absolute"), results_in("relative"));
}

TEST(bad_input_writes_nothing)
{
    static const char *const cases[][2] = {
        {"--vary 'ambient=0 C,25'", "--vary ambient=25"},
        {"--vary chip.part=bq27200,bq27000", "(with chip.part=bq27000)"},
        {"--vary ambient", "expected KEY=A,B,C"},
        {"--vary ambient=0C,", "value 2 is empty"},
        {"--vary 'name=[a,b'", "not closed"},
        {"--vary ambient=0C --vary Ambient=5C", "'Ambient' is given twice"},
        {"--set 'steps[0].rest=1 s' --vary steps.0.rest=2s", "is given twice"},
        {"--vary cell.soc=5%,9% --vary 'cell={model: lco-1100}'", "would undo 'cell.soc'"},
        {"--vary seed=1,2 --seeds 2", "the seed is given twice"},
        {"--seed 18446744073709551615 --seeds 2", "pass the largest"},
        {"--vary name=a,b --seeds 500001", "1000002 runs; the limit is 1000000"},
        {"--set steps.3.save=pack.state", "leave out 'save'"},
        {"--seeds 0", "--seeds"},
        {"--jobs 0", "--jobs"},
        {"--shard 0/4", "shards count from 1, so give 1/4 to 4/4"},
        {"--shard 5/4", "shards count from 1"},
        {"--shard 1/0", "the number of shards"},
        {"--shard 1", "expected I/N"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(expect_status(2, "bqsim sweep bench.yaml -o none %s", cases[i][0]).err,
                        cases[i][1]);
    expect_status(1, "test -e none");
    assert_contains(expect_status(2, "bqsim sweep bench.yaml").err, "missing -o DIR");
}

TEST(a_crash_costs_one_row)
{
    scratch_file("host.yaml",
                 "chip: bq27200\nhost: {plugin: '" BINARY_DIR "/tests/specimen.so'}\n");
    const char *sweep =
        "bqsim sweep host.yaml --vary host.args=talk,killed,crash,talk -j 1 -o crash";
    const char *out = expect_status(1, "%s", sweep).out;
    assert_contains(out, "2 of 4 runs passed, 1 failed, 1 died");
    assert_null(strstr(out, "raw"));
    const char *results = results_in("crash");
    assert_contains(results, "\nkilled,1,false,,,,the run's process died: signal 9");
    assert_contains(results, "the host crashed: segmentation fault");
    assert_contains(expect_status(1, "%s", sweep).err, "3 of 4 runs are done");
    assert_string_equal(results_in("crash"), results);
}

TEST(a_torn_journal_resumes)
{
    static const char *const sizes[] = {"-1", "-40", "-900", "20", "0"};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        expect_status(0,
                      "rm -rf torn && cp -r whole torn && rm torn/results.csv && "
                      "truncate -s %s torn/journals/*.jsonl && " GRID "-o torn",
                      sizes[i]);
        assert_whole("torn");
        assert_contains(expect_status(0, GRID "-o torn").err, "12 of 12 runs are done");
    }
}

TEST(a_changed_row_is_run_again)
{
    static const char *const edits[] = {"3s/\"passed\":true/\"passed\":false/",
                                        "3s/,\"checksum[^}]*//"};
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        const char *err =
            expect_status(0,
                          "rm -rf edited && cp -r whole edited && rm edited/results.csv && "
                          "sed -i '%s' edited/journals/*.jsonl && " GRID "-o edited",
                          edits[i])
                .err;
        assert_contains(err, "fail their checksum");
        assert_contains(err, "11 of 12 runs are done");
        assert_whole("edited");
    }
    expect_status(
        0, "row=$(sed -n 2p whole/journals/*.jsonl); sum=$(printf %%s \"${row%%,*}\" | sha256sum | "
           "cut -c1-16); echo \"$row\" | grep -q \"$sum\"");
}

TEST(carriage_returns_stay_out_of_the_results)
{
    expect_status(0, "bqsim sweep bench.yaml --vary \"$(printf 'ambient=5 C\\r,9 C\\r')\" "
                     "--vary 'name=\"a\\rb\"' -o returns");
    assert_contains(results_in("returns"), "\n5 C,a?b,1,true");
    assert_null(strchr(results_in("returns"), '\r'));
}

TEST(signals_keep_what_is_done)
{
    assert_contains(expect_status(1, START_ENDLESS("term") "kill $!; wait $!").out,
                    "INTERRUPTED: 1 of 2 runs passed, 1 not run yet");
    assert_contains(results_in("term"), "failure\n1 s,1,true,,,,\n");

    const char *err = expect_status(0, START_ENDLESS("kill") ENDLESS
                                    "-o kill; kill -9 $!; wait $!; " ENDLESS "--shard 1/2 -o kill")
                          .err;
    assert_contains(err, "kill: another bqsim is running shard 1/1");
    assert_contains(err, "1 of 1 runs are done");
}

TEST(changes_are_never_mixed_and_nothing_is_lost)
{
    expect_status(0, "cp '" SOURCE_DIR
                     "/models/cell/builtin/lco-1100.yaml' cell.yaml && cp pack.yaml own.yaml"
                     " && mkdir kept && echo mine >kept/results.csv && echo notes >kept/notes.txt");
    static const char *const changes[][2] = {
        {"true", ""},
        {"echo >>own.yaml", ""},
        {"cp '" SOURCE_DIR "/models/cell/builtin/nca-18650.yaml' cell.yaml", ""},
        {"true", "--seed 2"},
        {"true", "--strict"},
        {"true", "--set ambient=5C"},
    };
    for (size_t i = 0; i < COUNT_OF(changes); i++)
        assert_null(
            strstr(expect_status(0, "%s && bqsim sweep own.yaml --set cell=cell.yaml -o kept %s",
                                 changes[i][0], changes[i][1])
                       .err,
                   "done already"));
    assert_string_equal(expect_status(0, "cat kept/results-1.csv kept/notes.txt").out,
                        "mine\nnotes\n");
    expect_status(0, "bqsim sweep pack.yaml -o first && cmp first/results.csv kept/results-2.csv");

    assert_contains(expect_status(2, "mkdir self && cp pack.yaml self/results.csv && "
                                     "bqsim sweep self/results.csv -o self")
                        .err,
                    "would replace this input");
}

TEST(a_saved_state_is_an_input)
{
    scratch_file("restored.yaml", "restore: pack.state\nsteps: [let: {left: cell.soc}]\n");
    for (int pct = 40; pct <= 60; pct += 20) {
        expect_status(0,
                      "bqsim run pack.yaml --set cell.soc=%d%% --set 'steps=[save: pack.state]' && "
                      "bqsim sweep restored.yaml --seeds 2 -o restored",
                      pct);
        assert_contains(results_in("restored"), text_of("\n2,true,%d,", pct));
    }
}

TEST(a_file_that_changes_under_way_stops_it)
{
    const char *err =
        expect_status(
            2, "cp bench.yaml live.yaml; bqsim sweep live.yaml --seeds 1000000 -j 1 -o live & "
               "until grep -qs run.: live/journals/*; do kill -0 $! || exit 99; sleep 0.01; done; "
               "echo >>live.yaml; wait $!")
            .err;
    assert_contains(err, "live.yaml: changed while the sweep ran");
}

TEST(a_full_disk_is_an_error)
{
    assert_contains(expect_status(2, "ulimit -f 1; " GRID "-o full").err, ".jsonl: cannot write");
    expect_status(0, GRID "-o full");
    assert_whole("full");
    assert_contains(expect_status(2, "ln -sf /dev/full full/results.csv && " GRID "-o full").err,
                    "results.csv: cannot write");
}

/* The journal's name, and so its heading, depend on the program's version. */
TEST(reads_format_1)
{
    const char *sweep = "bqsim sweep bench.yaml --seeds 3 -o old";
    expect_status(1,
                  "%s && rm old/results.csv && name=$(basename old/journals/*.jsonl) && "
                  "sed s/FINGERPRINT/${name%%%%-*}/ '" SOURCE_DIR
                  "/tests/sim/cli/sweep/format-1.jsonl' "
                  ">old/journals/$name && %s",
                  sweep, sweep);
    assert_contains(
        results_in("old"),
        "\n1,true,3.8,true,,1.25,30,stored,\n"
        "2,false,-3.25,false,ok [D8 0E],-7.5,60,delivered,bench.yaml:4: flag: false at 2 s\n"
        "3,true,3.8,true,ok [00 00],,,,\n");
    assert_contains(
        expect_status(2, "sed -i s/format\\\":1/format\\\":3/ old/journals/*.jsonl && %s", sweep)
            .err,
        "has format 3, and needs a newer bqsim");
}

/* The file's one run has a value that running it again would not give. */
TEST(reads_format_2)
{
    const char *sweep = "bqsim sweep bench.yaml --seeds 3 -o second";
    expect_status(0,
                  "%s && rm second/results.csv && name=$(basename second/journals/*.jsonl) && "
                  "sed s/FINGERPRINT/${name%%%%-*}/ '" SOURCE_DIR
                  "/tests/sim/cli/sweep/format-2.jsonl' >second/journals/$name && %s",
                  sweep, sweep);
    assert_contains(results_in("second"), "\n1,true,3.5,");
}

TEST_MAIN(.group_setup = write_scenarios)
