#include "sim/cli/plot/png.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/base/support/output_file.h"
#include "sim/base/support/resource.h"

enum { MOST_IN_ONE_COLUMN = 6 };

struct sheet {
    FILE *strokes;
    double left;
};

static bool find_program(char path[PATH_MAX], struct error *error)
{
    return resource_find("lib/bqsim/bqsim-plot", path, error) ||
           fail(error, "--png: this bqsim was built without its viewer; install SDL2, SDL2_ttf and "
                       "libpng with their headers and build again, as './dev build' does");
}

bool png_prepare(const char *path, struct error *error)
{
    char program[PATH_MAX];
    struct output_file trial = {0};
    if (strcmp(path, "-") == 0)
        return fail(error, "--png: give a file's name; the results go to standard output");
    bool ok = find_program(program, error) && output_file_open(&trial, path, error);
    output_file_discard(&trial);
    return ok;
}

static void write_stroke(void *context, const struct stroke *stroke)
{
    const struct sheet *sheet = context;
    struct stroke moved = *stroke;
    moved.x0 += sheet->left;
    moved.x1 += sheet->left;
    fwrite(&moved, sizeof moved, 1, sheet->strokes);
}

static bool run_program(const char *path, FILE *strokes, struct error *error)
{
    char program[PATH_MAX];
    if (!find_program(program, error))
        return false;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(strokes), STDIN_FILENO);
    pid_t child;
    int status = 0, cause = posix_spawn(&child, program, &actions, NULL,
                                        (char *const[]){program, (char *)path, NULL}, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (cause)
        return fail(error, "%s: %s", program, strerror(cause));
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return status == 0 || fail(error, "%s: the picture was not written", path);
}

bool png_write(const char *path, const struct plot *plots, size_t count, struct error *error)
{
    for (size_t i = 0; i < count; i++)
        if (!plot_is_whole(&plots[i]))
            return fail(error, "out of memory");
    struct sheet sheet = {tmpfile()};
    if (!sheet.strokes)
        return fail(error, "%s: cannot make a temporary file: %s", path, strerror(errno));
    /* An even number of rows keeps a plot with the one that follows it. */
    size_t rows = count <= MOST_IN_ONE_COLUMN ? count : (count + 3) / 4 * 2;
    struct png_heading heading = {rows < count ? 2 * PLOT_WIDTH : PLOT_WIDTH,
                                  (int)rows * PLOT_HEIGHT};
    fwrite(&heading, sizeof heading, 1, sheet.strokes);
    for (size_t i = 0; i < count; i++) {
        sheet.left = i < rows ? 0 : PLOT_WIDTH;
        plot_draw(&plots[i], (double)(i % rows * PLOT_HEIGHT), (struct pen){write_stroke, &sheet});
    }
    bool ok = fflush(sheet.strokes) == 0 && !ferror(sheet.strokes) &&
                      fseek(sheet.strokes, 0, SEEK_SET) == 0
                  ? run_program(path, sheet.strokes, error)
                  : fail(error, "%s: cannot write a temporary file: %s", path, strerror(errno));
    fclose(sheet.strokes);
    return ok;
}
