#include "sim/cli/commands/run_view.h"

#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/cli/commands/interrupt.h"

bool run_view_prepare(struct run_view *view, const char **folder, struct error *error)
{
    if (!view_program_find(view->program, error))
        return false;
    if (*folder)
        return true;
    *folder = view->own_folder.path;
    return scratch_folder_make(&view->own_folder, scratch_folder_usual_parent(), error) ||
           fail(error, "%s; name a folder for the trace with -o DIR", error->text);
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

void run_view_discard(struct run_view *view)
{
    scratch_folder_remove(&view->own_folder);
}
