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

static bool run_viewer(const char *const *words, struct error *error)
{
    pid_t child;
    int status = -1;
    fflush(NULL);
    int refusal = posix_spawn(&child, words[0], NULL, NULL, (char *const *)words, environ);
    if (refusal)
        return fail(error, "%s: %s", words[0], strerror(refusal));
    interrupt_forward_to(child);
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    interrupt_forward_to(0);
    return status == 0;
}

void run_view_show(const struct run_view *view, const char *folder, struct error *error)
{
    if (view->program[0] && !interrupt_requested())
        run_viewer((const char *[]){view->program, "--", folder, NULL}, error);
}

bool run_view_draw(const struct run_view *view, const char *folder, const char *png,
                   struct error *error)
{
    return run_viewer((const char *[]){view->program, "--png", png, "--", folder, NULL}, error);
}

void run_view_discard(struct run_view *view)
{
    scratch_folder_remove(&view->own_folder);
}
