/* Putting a compiler's command together, and running it. */
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdarg.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/base/text/text.h"
#include "sim/cosim/plugin_builder/build.h"

void build_add(struct build *build, const char *format, ...)
{
    char word[2 * PATH_MAX];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(word, sizeof word, format, arguments);
    va_end(arguments);
    char *copy = arena_text(&build->arena, word);
    if (!copy || length >= (int)sizeof word || build->word_count == BUILD_MOST_WORDS)
        build->overflowed = true;
    else
        build->words[build->word_count++] = copy;
}

void build_add_each(struct build *build, const char *words)
{
    for (size_t length; *(words += strspn(words, " ")); words += length) {
        length = strcspn(words, " ");
        build_add(build, "%.*s", (int)length, words);
    }
}

/* Returns 0, or the number of the error. */
static int spawn_quietly(struct build *build, const char *log, pid_t *child)
{
    size_t count = 0;
    while (environ[count])
        count++;
    char **variables = arena_array(&build->arena, count + 2, sizeof *variables);
    if (!variables)
        return ENOMEM;
    variables[0] = "LC_ALL=C";
    for (size_t from = 0, to = 1; from < count; from++)
        if (strncmp(environ[from], "LC_ALL=", strlen("LC_ALL=")) != 0)
            variables[to++] = environ[from];
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC,
                                     0600);
    int problem = posix_spawnp(child, build->words[0], &actions, NULL, build->words, variables);
    posix_spawn_file_actions_destroy(&actions);
    return problem;
}

bool build_run(struct build *build, const char *subject, const char *failure)
{
    build->words[build->word_count] = NULL;
    build->word_count = 0;
    build->messages = "";
    if (build->overflowed)
        return fail(build->error, "%s: the compiler's command line is too long", subject);
    char log[PATH_MAX];
    snprintf(log, sizeof log, "%s/messages", build->scratch.path);
    pid_t child;
    int problem = build->quiet
                      ? spawn_quietly(build, log, &child)
                      : posix_spawnp(&child, build->words[0], NULL, NULL, build->words, environ);
    if (problem)
        return fail(build->error, "cannot run %s: %s; install g++, or name compilers in CC and CXX",
                    build->words[0], strerror(problem));
    int status;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return fail(build->error, "%s: %s", build->words[0], strerror(errno));
    if (build->quiet) {
        struct error unread;
        const char *text = text_read_file(log, SOURCE_LIMIT_BYTES, NULL, &build->arena, &unread);
        build->messages = text ? text : "";
    }
    return status == 0 || fail(build->error, "%s: %s", subject, failure);
}

bool build_commit(struct output_file *file, bool written, struct error *error)
{
    if (written)
        return output_file_commit(file, error);
    output_file_discard(file);
    return false;
}
