/* What a sweep adds to each run, and what a second core gains. */
#include <stdio.h>

#include "tests/benchmarks/process.h"
#include "tests/support/files.h"

enum { ROUNDS = 5 };

static const struct {
    const char *name, *options;
    int run_count;
} sweeps[] = {
    {"Runs that do nothing", "empty.yaml --seeds 10000", 10000},
    {"A discharge, by seed", "pack.yaml --seeds 1000", 1000},
    {"A discharge, by value",
     "pack.yaml --vary ambient=0C,5C,10C,15C,20C,25C,30C,35C,40C,45C"
     " --vary cell.cycles=0,50,100,150,200,250,300,350,400,450"
     " --vary cell.soc=80%,90%,100%",
     300},
};

/* Each gets a new folder, or it would only resume. */
static void keep_best(struct cost *best, const char *options, int jobs)
{
    static int folder;
    struct cost cost =
        process_once(text_of("bqsim sweep %s --jobs %d -o out-%d", options, jobs, ++folder));
    if (best->wall_s == 0 || cost.wall_s < best->wall_s)
        *best = cost;
}

int main(void)
{
    scratch_file("empty.yaml", "chip: bq27500\nduration: 1 ms\n");
    scratch_file("pack.yaml", "chip: {part: bq27500, preset: golden, tolerance: random}\n"
                              "steps:\n"
                              "  - discharge: {current: 1 C, until: cell.voltage < 3 V}\n"
                              "  - let: {left: cell.soc}\n");
    printf("%-24s %12s %14s %14s %6s\n", "Sweep", "ms a run", "runs/s, 1 job", "runs/s, 2 jobs",
           "gain");
    for (size_t i = 0; i < sizeof sweeps / sizeof *sweeps; i++) {
        struct cost one = {0}, two = {0};
        for (int round = 0; round < ROUNDS; round++) {
            keep_best(&one, sweeps[i].options, 1);
            keep_best(&two, sweeps[i].options, 2);
        }
        double count = sweeps[i].run_count;
        printf("%-24s %12.3f %14.0f %14.0f %6.2f\n", sweeps[i].name, one.processor_s * 1e3 / count,
               count / one.wall_s, count / two.wall_s, one.wall_s / two.wall_s);
    }
    return 0;
}
