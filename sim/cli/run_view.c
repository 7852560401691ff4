#include "sim/cli/run_view.h"

#include <errno.h>
#include <ftw.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/cli/interrupt.h"

bool run_view_prepare(struct run_view *view, const char **folder, struct error *error)
{
    if (!view_program_find(view->program, error))
        return false;
    if (*folder)
        return true;
    const char *parent = getenv("TMPDIR");
    parent = parent && *parent ? parent : "/tmp";
    snprintf(view->own_folder, sizeof view->own_folder, "%s/bqsim-XXXXXX", parent);
    *folder = mkdtemp(view->own_folder);
    if (*folder)
        return true;
    view->own_folder[0] = '\0';
    return fail(error, "%s: cannot make a folder for the trace: %s; name one with -o DIR", parent,
                strerror(errno));
}

void run_view_show(const struct run_view *view, const char *folder, struct error *error)
{
    if (!view->program[0] || interrupt_requested())
        return;
    const char *words[] = {view->program, "--", folder, NULL};
    pid_t child;
    fflush(NULL);
    int refusal = posix_spawn(&child, view->program, NULL, NULL, (char *const *)words, environ);
    if (refusal) {
        fail(error, "%s: %s", view->program, strerror(refusal));
        return;
    }
    interrupt_forward_to(child);
    while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    interrupt_forward_to(0);
}

static int remove_entry(const char *path, const struct stat *status __attribute__((unused)),
                        int kind __attribute__((unused)), struct FTW *walk __attribute__((unused)))
{
    return remove(path);
}

void run_view_discard(const struct run_view *view)
{
    if (view->own_folder[0])
        nftw(view->own_folder, remove_entry, 1, FTW_DEPTH | FTW_PHYS);
}
