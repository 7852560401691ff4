#include "sim/base/support/resource.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void drop_last_name(char *path)
{
    char *slash = strrchr(path, '/');
    if (slash)
        *slash = '\0';
}

static bool is_in(const char *folder, const char *name, char path[PATH_MAX])
{
    return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX && access(path, F_OK) == 0;
}

bool resource_find(const char *name, char path[PATH_MAX], struct error *error)
{
    char folder[PATH_MAX];
    if (!realpath("/proc/self/exe", folder))
        return fail(error, "cannot find %s: /proc/self/exe: %s", name, strerror(errno));
    /* The program is build/bqsim, or one folder down: PREFIX/bin/bqsim, build/tests/NAME. */
    drop_last_name(folder);
    if (is_in(folder, name, path))
        return true;
    drop_last_name(folder);
    return is_in(folder, name, path) ||
           fail(error, "cannot find %s beside the program or in %s/; build or install bqsim again",
                name, folder);
}
