#include "tests/benchmarks/process.h"

#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/base/support/wall_clock.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

enum { MIN_RUNS = 2, MAX_RUNS = 9 };
static const double ENOUGH_S = 0.25;

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

static pid_t start(const char *command)
{
    char *line = strdup(command), *rest = line;
    char **words = calloc(strlen(command) + 2, sizeof *words);
    assert_true(line && words);
    for (size_t i = 0; rest; i++)
        words[i] = strsep(&rest, " ");
    const char *program = line, *other = getenv("BQSIM_BENCH_PROGRAM");
    if (strcmp(program, "bqsim") == 0)
        program = other ? other : BINARY_DIR "/bqsim";

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, scratch_path(""));
    posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, 1, "stdout", O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_addopen(&actions, 2, "stderr", O_WRONLY | O_CREAT | O_TRUNC, 0600);
    pid_t child;
    int error = posix_spawnp(&child, program, &actions, NULL, words, environ);
    if (error)
        fail_msg("bench: cannot start %s: %s", program, strerror(error));
    posix_spawn_file_actions_destroy(&actions);
    free((void *)words);
    free(line);
    return child;
}

struct cost process_once(const char *command)
{
    int status;
    struct rusage usage;
    int64_t start_ns = wall_clock_ns();
    assert_true(wait4(start(command), &status, 0, &usage) > 0);
    int64_t wall_ns = wall_clock_ns() - start_ns;
    if (status != 0) {
        fprintf(stderr, "%.4000s%.4000s", process_output(), file_text(scratch_path("stderr")));
        fail_msg("bench: '%.200s' failed", command);
    }
    return (struct cost){seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime),
                         (double)wall_ns / 1e9, (double)usage.ru_maxrss * 1024 / 1e6};
}

struct cost process_best(const char *command)
{
    struct cost best = {INFINITY, INFINITY, 0};
    double spent_s = 0;
    for (int run = 0; run < MIN_RUNS || (run < MAX_RUNS && spent_s < ENOUGH_S); run++) {
        struct cost cost = process_once(command);
        spent_s += cost.processor_s;
        best = (struct cost){fmin(best.processor_s, cost.processor_s),
                             fmin(best.wall_s, cost.wall_s), fmax(best.memory_mb, cost.memory_mb)};
    }
    return best;
}

const char *process_output(void)
{
    return file_text(scratch_path("stdout"));
}

bool is_named(const char *word, char **arguments)
{
    while (*arguments && strcmp(*arguments, word) != 0)
        arguments++;
    return *arguments;
}
