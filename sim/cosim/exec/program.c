#include "sim/cosim/exec/program.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/cosim/exec/binary.h"

/* Judges the file that execvp would run. */
static bool can_simulate(const char *name, struct error *error)
{
    if (strchr(name, '/'))
        return binary_can_be_simulated(name, name, error);
    for (const char *folders = getenv("PATH"); folders && *folders;) {
        char path[PATH_MAX];
        int length = (int)strcspn(folders, ":");
        snprintf(path, sizeof path, "%.*s%s%s", length, folders, length ? "/" : "", name);
        if (binary_can_run(path))
            return binary_can_be_simulated(path, name, error);
        folders += length + (folders[length] == ':');
    }
    return true;
}

static bool prepend_to_list(const char *variable, const char *item)
{
    const char *old = getenv(variable);
    char *list;
    if (asprintf(&list, "%s%s%s", item, old ? ":" : "", old ? old : "") < 0)
        return false;
    bool set = setenv(variable, list, true) == 0;
    free(list);
    return set;
}

static _Noreturn void exec_program(struct program *program, int output)
{
    if (output >= 0)
        dup2(output, STDOUT_FILENO);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGXFSZ, SIG_DFL);
    guard_install(&program->guard);
    /* ASan wants to be loaded first. What Python has buffered would be lost at `duration`. */
    if (setenv(CHANNEL_VARIABLE, program->folder->scratch.path, true) == 0 &&
        prepend_to_list("LD_PRELOAD", program->folder->preload) &&
        prepend_to_list("ASAN_OPTIONS", "verify_asan_link_order=0") &&
        setenv("PYTHONUNBUFFERED", "1", false) == 0)
        execvp(program->words[0], program->words);
    program->folder->channel->start_error = errno;
    _exit(EXIT_FAILURE);
}

static bool fail_to_start(const struct program *program, int number, struct error *error)
{
    return fail(error, "cannot start %s: %s", program->words[0], strerror(number));
}

bool program_start(struct program *program, int output, struct error *error)
{
    if (!can_simulate(program->words[0], error) ||
        !guard_open(&program->guard, program->folder->preload, program->folder->scratch.path,
                    error))
        return false;
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    /* If it were ignored, the kernel would discard the exit status. */
    signal(SIGCHLD, SIG_DFL);
    program->process = fork();
    if (program->process == 0)
        exec_program(program, output);
    int fork_errno = errno;
    guard_take_over(&program->guard);
    return program->process > 0 || fail_to_start(program, fork_errno, error);
}

bool program_poll(struct program *program)
{
    int how;
    for (pid_t child; (child = waitpid(-1, &how, WNOHANG)) > 0;)
        if (child == program->process) {
            program->ended = true;
            program->how = how;
        }
    return program->ended;
}

bool program_has_children(void)
{
    return waitid(P_ALL, 0, &(siginfo_t){0}, WEXITED | WNOHANG | WNOWAIT) == 0;
}

bool program_succeeded(const struct program *program, struct error *error)
{
    const struct channel *channel = program->folder->channel;
    const char *name = program->words[0];
    int missing = channel->missing_bus;
    char hint[128] = "";
    if (channel->start_error)
        return fail_to_start(program, channel->start_error, error);
    if (missing >= 0)
        snprintf(hint, sizeof hint,
                 "; it looked for /dev/i2c-%d, and the gauge is on /dev/i2c-%d: try --bus %d",
                 missing, channel->bus, missing);
    if (WIFSIGNALED(program->how))
        return fail(error, "%s was killed by signal %d (%s)%s", name, WTERMSIG(program->how),
                    strsignal(WTERMSIG(program->how)), hint);
    return WEXITSTATUS(program->how) == 0 ||
           fail(error, "%s exited with status %d%s", name, WEXITSTATUS(program->how), hint);
}
