/* What ten times the work costs, as a table for docs/performance.md. Arguments choose rows. */
#include <stdio.h>
#include <string.h>

#include "models/core/numbers.h"
#include "tests/benchmarks/process.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define GAUGE "cell: {model: lco-1100, soc: 95 %%}\nchip: {part: bq27500, preset: golden}\n"
#define RUN "bqsim run scale.yaml --json"

/* A command and, unless NULL, something that it prints only if it has done all the work. */
struct trial {
    const char *command, *proof;
};

static FILE *create(const char *name)
{
    FILE *file = fopen(scratch_path(name), "w");
    assert_non_null(file);
    return file;
}

static const char *lasted(int seconds)
{
    return text_of("\"simulated_s\": %d.0,", seconds);
}

static struct trial days(int count)
{
    scratch_file("scale.yaml",
                 text_of(GAUGE "steps:\n- repeat: {times: %d, steps: [\n"
                               "  discharge: {current: 0.5 A, for: 90 min},\n"
                               "  charge: {current: 0.5 A, for: 90 min}, rest: 21 h]}\n",
                         count));
    return (struct trial){RUN " -o out", lasted(count * 86400)};
}

/* A row a second, of cycles at 0.5 A with a rest in every ten minutes. */
static void write_log(int rows)
{
    FILE *log = create("log.csv");
    fputs("time_s,current_a,voltage_v,temp_c\n", log);
    double soc = 0.95, load_a = -0.5;
    for (int second = 0; second <= rows; second++) {
        double current_a = second % 600 < 500 ? load_a : 0;
        soc += current_a / 3600 / 1.1;
        load_a = soc < 0.1 ? 0.5 : soc > 0.95 ? -0.5 : load_a;
        fprintf(log, "%d,%.1f,%.4f,25\n", second, current_a, 3.4 + 0.75 * soc + 0.1 * current_a);
    }
    assert_int_equal(fclose(log), 0);
}

static struct trial replay(int rows)
{
    write_log(rows);
    scratch_file("scale.yaml", "cell: {replay: log.csv}\nchip: bq27500\n");
    return (struct trial){RUN, lasted(rows)};
}

static struct trial profile(int rows)
{
    write_log(rows);
    scratch_file("scale.yaml", text_of(GAUGE "steps: [profile: {file: log.csv}]\n"));
    return (struct trial){RUN, lasted(rows)};
}

static struct trial compare(int rows)
{
    write_log(rows);
    return (struct trial){"bqsim compare lco-1100 log.csv --soc 95 --json",
                          text_of("%d", rows + 1)};
}

static struct trial fit(int rows)
{
    write_log(rows);
    return (struct trial){"bqsim fit log.csv -o cell.yaml", NULL};
}

static struct trial steps(int count)
{
    FILE *scenario = create("scale.yaml");
    fprintf(scenario, GAUGE "steps:\n");
    for (int i = 0; i < count / 3; i++)
        fprintf(scenario, "- rest: 1 s\n- let: {t%d: time}\n- expect: t%d > %d s\n", i, i, i);
    assert_int_equal(fclose(scenario), 0);
    return (struct trial){RUN, text_of("\"expectations_passed\": %d,", count / 3)};
}

static struct trial repeats(int count)
{
    scratch_file("scale.yaml", text_of(GAUGE "steps:\n- repeat: {times: %d, steps: "
                                             "[rest: 1 s, expect: cell.soc > 90 %%]}\n",
                                       count));
    return (struct trial){RUN, text_of("\"expectations_passed\": %d,", count)};
}

static struct trial scenarios(int count)
{
    static char command[16384];
    scratch_file("s.yaml", text_of(GAUGE "steps: [rest: 1 s]\n"));
    char *end = stpcpy(command, "bqsim run -o many");
    assert_true((size_t)count * sizeof " s.yaml" < sizeof command);
    for (int i = 0; i < count; i++)
        end = stpcpy(end, " s.yaml");
    return (struct trial){command, text_of("%d of %d scenarios passed", count, count)};
}

static struct trial export_trace(int reads)
{
    scratch_file("scale.yaml", text_of(GAUGE "host: {poll: {every: 1 s, read: [VOLT]}}\n"
                                             "steps: [rest: %d.5 s]\n",
                                       reads));
    process_once(RUN " -o out");
    return (struct trial){"bqsim export out --vcd bus.vcd --csv values.csv", NULL};
}

/* The proof covers the export too. */
static struct trial decode(int reads)
{
    process_once(export_trace(reads).command);
    return (struct trial){"bqsim decode bus.vcd --chip bq27500", text_of("%d transactions", reads)};
}

static const struct row {
    const char *name, *work;
    struct trial (*prepare)(int size);
    int size;
} rows[] = {
    {"time", "Simulated days, with `-o`", days, 10},
    {"replay", "Rows of a replayed log", replay, 100000},
    {"profile", "Rows of a load profile", profile, 100000},
    {"compare", "Rows for `compare`", compare, 100000},
    {"fit", "Rows for `fit`", fit, 100000},
    {"steps", "Steps: rests, distinct names and expectations", steps, 3000},
    {"repeats", "Turns of a `repeat` with an expectation", repeats, 100000},
    {"scenarios", "Scenarios in one `run`, with `-o`", scenarios, 20},
    {"export", "Word reads for `export`", export_trace, 5000},
    {"decode", "Word reads for `decode`", decode, 5000},
};

static struct cost measure(const struct row *row, int size)
{
    struct trial trial = row->prepare(size);
    struct cost cost = process_best(trial.command);
    if (trial.proof && shell("grep -qF '%s' stdout", trial.proof).status != 0)
        fail_msg("bench: the row '%s' did not print '%s'", row->name, trial.proof);
    return cost;
}

int main(int argc, char **argv)
{
    int known = 0;
    const char *listed = "";
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        known += is_named(rows[i].name, argv + 1);
        listed = text_of("%s %s", listed, rows[i].name);
    }
    if (known != argc - 1) {
        fprintf(stderr, "usage: ./dev bench scale [ROW]...\nRows:%s\n", listed);
        return 2;
    }
    puts("\n| Row | Work | Size | Takes | Ten times as much takes | Peak memory of each |\n"
         "|---|---|---|---|---|---|");
    for (const struct row *row = rows; row < rows + COUNT_OF(rows); row++) {
        if (known && !is_named(row->name, argv + 1))
            continue;
        struct cost small = measure(row, row->size), large = measure(row, 10 * row->size);
        printf("| `%s` | %s | %d | %.0f ms | %.1f times as long | %.1f and %.1f MB |\n", row->name,
               row->work, row->size, small.processor_s * 1e3, large.processor_s / small.processor_s,
               small.memory_mb, large.memory_mb);
        fflush(stdout);
    }
    return 0;
}
