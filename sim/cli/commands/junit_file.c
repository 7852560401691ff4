#include "sim/cli/commands/junit_file.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/mman.h>

#include "sim/run/report/junit.h"

bool junit_file_open(struct junit_file *junit, const char *path, struct error *error)
{
    /* In "--junit *.yaml" the file's name was forgotten. */
    const char *extension = strrchr(path, '.');
    if (extension && (strcasecmp(extension, ".yaml") == 0 || strcasecmp(extension, ".yml") == 0))
        return fail(error, "--junit: '%s' looks like a scenario; name an XML file to write", path);
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    if (!output_folder_make(dirname(copy), error) || !output_file_open(&junit->file, path, error))
        return false;
    int descriptor = memfd_create("junit", MFD_CLOEXEC);
    junit->suites = descriptor < 0 ? NULL : fdopen(descriptor, "a+");
    return junit->suites ||
           fail(error, "%s: cannot collect the results: %s", path, strerror(errno));
}

bool junit_file_commit(struct junit_file *junit, struct error *error)
{
    if (fseek(junit->suites, 0, SEEK_SET) != 0 || ferror(junit->suites))
        return fail(error, "%s: cannot collect the results: %s", junit->file.path, strerror(errno));
    junit_begin(junit->file.stream);
    for (int byte; (byte = getc(junit->suites)) != EOF;)
        putc(byte, junit->file.stream);
    junit_end(junit->file.stream);
    return output_file_commit(&junit->file, error);
}

void junit_file_discard(struct junit_file *junit)
{
    if (junit->suites)
        fclose(junit->suites);
    junit->suites = NULL;
    output_file_discard(&junit->file);
}
