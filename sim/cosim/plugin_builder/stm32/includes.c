#include "sim/cosim/plugin_builder/stm32/includes.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* It is deep, so that a name may begin with as many "../". */
#define ALIAS_FOLDER "/aliases/1/2/3/4"
enum { MOST_PARENTS = 4, NAME_BYTES = 256 };

/* From GCC's message, or Clang's. */
static bool find_missing_name(const char *messages, char name[NAME_BYTES])
{
    static const char sign[] = "fatal error: ";
    const char *start = strstr(messages, sign);
    if (!start)
        return false;
    start += strlen(sign);
    const char *end =
        *start == '\'' ? strstr(++start, "' file not found") : strstr(start, ": No such");
    return end && snprintf(name, NAME_BYTES, "%.*s", (int)(end - start), start) < NAME_BYTES;
}

static bool ends_like(const char *path, const char *tail)
{
    size_t length = strlen(path), tail_length = strlen(tail);
    return length > tail_length && path[length - tail_length - 1] == '/' &&
           strcasecmp(path + length - tail_length, tail) == 0;
}

static bool find_header(const struct paths *folders, const char *name, char found[PATH_MAX])
{
    char tail[NAME_BYTES];
    for (size_t i = 0; i == 0 || name[i - 1]; i++)
        tail[i] = (char)(name[i] == '\\' ? '/' : name[i]);
    const char *wanted = tail + strspn(tail, "./");
    bool is_found = false;
    for (size_t i = 0; i < folders->count && !is_found; i++) {
        DIR *folder = opendir(folders->items[i]);
        for (const struct dirent *entry; folder && !is_found && (entry = readdir(folder));) {
            char path[PATH_MAX];
            snprintf(path, sizeof path, "%s/%s", folders->items[i], entry->d_name);
            is_found = strcasecmp(entry->d_name, basename(wanted)) == 0 && realpath(path, found) &&
                       ends_like(found, wanted);
        }
        if (folder)
            closedir(folder);
    }
    return is_found;
}

static bool stays_among_aliases(const char *name)
{
    for (int i = 0; i < MOST_PARENTS && strncmp(name, "../", 3) == 0; i++)
        name += 3;
    return !strstr(name, "../");
}

/* Links the name that the compiler missed to the header that Windows would have found. */
static bool add_alias(struct build *build)
{
    char name[NAME_BYTES], header[PATH_MAX], alias[2 * PATH_MAX];
    if (!find_missing_name(build->messages, name) || !stays_among_aliases(name) ||
        !find_header(&build->recipe->sources->folders, name, header))
        return false;
    snprintf(alias, sizeof alias, "%s" ALIAS_FOLDER "/%s", build->scratch.path, name);
    for (char *slash = alias + strlen(build->scratch.path); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(alias, 0700);
        *slash = '/';
    }
    return symlink(header, alias) == 0;
}

static bool run_preprocessor(struct build *build, const char *path, const char *flags,
                             const char *output)
{
    enum language language = sources_language(path);
    build_begin_compiling(build, language);
    build_add_each(build, flags);
    build_add(build, "-I%s" ALIAS_FOLDER, build->scratch.path);
    build_add(build, "-include%s/stm32_hooks.h", build->headers);
    build_add_each(build, language == LANGUAGE_C ? "-E -xc" : "-E -xc++");
    build_add(build, "%s", path);
    build_add(build, "-o%s", output);
    return build_run(build, path, "does not compile");
}

/* Byte for byte, since strings may be in any encoding. */
static char *read_bytes(const char *path, struct error *error)
{
    FILE *file = fopen(path, "rb");
    char *text = NULL;
    size_t size = 0;
    if (!file || getdelim(&text, &size, '\0', file) < 0) {
        fail(error, "%s: %s", path, strerror(errno));
        free(text);
        text = NULL;
    }
    if (file)
        fclose(file);
    return text;
}

char *stm32_preprocess(struct build *build, const char *path, const char *flags)
{
    char output[PATH_MAX];
    snprintf(output, sizeof output, "%s/preprocessed", build->scratch.path);
    bool done;
    build->quiet = true;
    while (!(done = run_preprocessor(build, path, flags, output)) && add_alias(build))
        continue;
    build->quiet = false;
    fputs(build->messages, stderr);
    return done ? read_bytes(output, build->error) : NULL;
}
