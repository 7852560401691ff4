#include "sim/cosim/plugin_builder/stm32/project.h"

#include <ctype.h>
#include <dirent.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/text/text.h"
#include "sim/cosim/plugin_builder/platformio.h"
#include "sim/cosim/plugin_builder/stm32/ide_files.h"

#define FAMILY_FLAG "-DSTM32_PROJECT_FAMILY="

enum { DEEPEST_FOLDER = 12, MOST_PARENTS = 3 };

extern const struct project_kind stm32_kind;

static const char unsearched[] = "example examples extras test tests build cmake-build-* debug "
                                 "release template templates dsp dsp_lib nn rtos rtos2 core_a "
                                 "freertos freertos[-_]kernel* rte node_modules";
/* The adapter takes the place of these. */
static const char replaced[] = "system_stm32* startup_* stm32*_hal_timebase* syscalls.c sysmem.c "
                               "*_template.c";
static const char ide_file_names[] = ".cproject .project makefile cmakelists.txt *.uvprojx *.ewp";

struct file {
    const char *path, *name;
    bool is_sts; /* it lies in the HAL's folder or in CMSIS's */
    struct file *next;
};

struct project {
    struct sources *sources;
    struct arena *arena;
    struct error *error;
    struct file *files, **last;
    char root[PATH_MAX], family[8];
};

static bool is_named(const char *name, const char *patterns)
{
    for (size_t length; *patterns; patterns += length + (patterns[length] == ' ')) {
        char pattern[40];
        length = strcspn(patterns, " ");
        snprintf(pattern, sizeof pattern, "%.*s", (int)length, patterns);
        if (fnmatch(pattern, name, FNM_CASEFOLD) == 0)
            return true;
    }
    return false;
}

static bool keep_file(struct project *project, const char *path, bool is_sts)
{
    struct file *file = arena_array(project->arena, 1, sizeof *file);
    const char *copy = arena_text(project->arena, path);
    if (!file || !copy)
        return fail(project->error, "out of memory");
    *file = (struct file){copy, basename(copy), is_sts};
    *project->last = file;
    project->last = &file->next;
    return true;
}

static bool search(struct project *project, const char *folder, unsigned depth, bool is_sts)
{
    struct dirent **entries;
    int count = depth > DEEPEST_FOLDER ? -1 : scandir(folder, &entries, NULL, alphasort);
    bool searched = true;
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                 name);
        if (path_is_folder(path)) {
            if (name[0] != '.' && !is_named(name, unsearched))
                searched = searched && search(project, path, depth + 1,
                                              is_sts || is_named(name, "cmsis *_hal_driver"));
        } else if ((name[0] != '.' && sources_language(name) != LANGUAGE_NONE) ||
                   is_named(name, ide_file_names) || is_named(name, "startup_stm32*")) {
            searched = searched && keep_file(project, path, is_sts);
        }
        free(entries[i]);
    }
    if (count >= 0)
        free(entries);
    return searched;
}

static const struct file *find(const struct file *file, const char *patterns, bool is_sts)
{
    while (file && (file->is_sts != is_sts || !is_named(file->name, patterns)))
        file = file->next;
    return file;
}

static void folder_of(const struct file *file, char folder[PATH_MAX])
{
    snprintf(folder, PATH_MAX, "%.*s", (int)(file->name - file->path - 1), file->path);
}

/* The HAL's configuration lies in Core/Inc, or in Inc. */
static void root_of(const struct file *configuration, char root[PATH_MAX])
{
    folder_of(configuration, root);
    for (char *slash; (slash = strrchr(root, '/')) && is_named(slash + 1, "inc include core src");)
        *slash = '\0';
}

static bool check_single(const struct project *project, const struct file *configuration)
{
    while ((configuration = find(configuration->next, "stm32*_hal_conf.h", false))) {
        char other[PATH_MAX];
        root_of(configuration, other);
        if (strcmp(other, project->root) != 0)
            return fail(project->error, "%s and %s are separate projects; name one of them",
                        project->root, other);
    }
    return true;
}

/* Each core of a device with two has a folder of its own, beside Drivers. */
static bool search_parents(struct project *project)
{
    for (int i = 1; i <= MOST_PARENTS && !find(project->files, "stm32*_hal.h", true); i++) {
        char path[2 * PATH_MAX];
        snprintf(path, sizeof path, "%s/%.*sDrivers", project->root, 3 * i, "../../../");
        if (path_is_folder(path) && !search(project, path, 0, true))
            return false;
    }
    return true;
}

/* "stm32f411xe" and "STM32WB09" give "f4" and "wb0". */
static void take_family(struct project *project, const char *device)
{
    const char *name = device + strlen("stm32");
    snprintf(project->family, sizeof project->family, "%.*s",
             is_named(name, "wb0* wba* wl3* mp1*") ? 3 : 2, name);
    for (char *at = project->family; *at; at++)
        *at = (char)tolower(*at);
}

static bool add_flag(struct project *project, const char *prefix, const char *text, size_t length)
{
    char flag[PATH_MAX];
    snprintf(flag, sizeof flag, "%s%.*s", prefix, (int)length, text);
    return paths_append(&project->sources->flags, flag, project->arena, project->error);
}

/* Where no IDE's file names the device, the start-up file does, or the only device header. */
static bool guess_device(struct project *project)
{
    static const char device_headers[] = "stm32[a-z]?[0-9a-z][0-9]*.h";
    const struct file *file = find(project->files, "startup_stm32*", false);
    if (!file && (file = find(project->files, device_headers, true)) &&
        find(file->next, device_headers, true))
        return true;
    const struct file *family = find(project->files, "stm32??xx.h stm32???xx.h stm32wb0x.h", true);
    if (!file || !family)
        return true;
    const char *text =
        text_read_file(family->path, SOURCE_LIMIT_BYTES, NULL, project->arena, project->error);
    const char *name = strcasestr(file->name, "stm32");
    size_t length = strcspn(name, "._");
    for (const char *at = text; at && (at = strstr(at, "(STM32"));) {
        size_t macro_length = strcspn(++at, ")");
        if (macro_length == length && strncasecmp(at, name, length) == 0)
            return add_flag(project, "-D", at, length);
    }
    return text != NULL;
}

static bool take_macros(struct project *project, const struct ide_file *ides)
{
    struct paths *flags = &project->sources->flags;
    size_t first = flags->count;
    for (const struct ide_file *ide = ides; ide && flags->count == first; ide = ide->next)
        if (!ide_file_add_macros(ide, flags, project->arena, project->error))
            return false;
    bool has_device = false;
    for (size_t i = first; i < flags->count; i++) {
        if (is_named(flags->items[i], "-DSTM32[a-z][0-9a-z][0-9a-z][0-9]*")) {
            take_family(project, flags->items[i] + strlen("-D"));
            has_device = true;
        }
    }
    return (has_device || guess_device(project)) &&
           add_flag(project, FAMILY_FLAG, project->family, strlen(project->family)) &&
           /* Newlib's <stdio.h> brings these along, and code counts on it. */
           add_flag(project, "-includestdint.h", "", 0) &&
           add_flag(project, "-includeassert.h", "", 0) &&
           /* CMSIS offers BASEPRI and exclusive access only to the cores that have them. */
           add_flag(project, "-D__ARM_ARCH_7M__=1", "", 0) &&
           (!find(project->files, "stm32*_hal_timebase_tim.c", false) ||
            add_flag(project, "-DSTM32_TIMER_TIMEBASE=1", "", 0));
}

static bool read_ide_files(struct project *project, struct ide_file **ides)
{
    for (const struct file *file = project->files; (file = find(file, ide_file_names, false));
         file = file->next) {
        if (strstr(file->path +
                       strlen(project->root) * (strlen(file->path) > strlen(project->root)),
                   "/Middlewares/"))
            continue;
        if (!ide_file_read(file->path, ides, project->arena, project->error))
            return false;
    }
    return true;
}

static bool add_folder_of(struct project *project, const struct file *file)
{
    char folder[PATH_MAX];
    folder_of(file, folder);
    struct paths *folders = &project->sources->folders;
    return (folders->count > 0 && strcmp(folders->items[folders->count - 1], folder) == 0) ||
           paths_add(folders, folder, project->arena, project->error);
}

static bool take_files(struct project *project, const struct ide_file *ides)
{
    for (const struct file *file = project->files; file; file = file->next) {
        enum language language = sources_language(file->name);
        if (language == LANGUAGE_HEADER && !add_folder_of(project, file))
            return false;
        if ((language == LANGUAGE_C || language == LANGUAGE_CXX) && !file->is_sts &&
            !is_named(file->name, replaced) && ide_files_compile(ides, file->path) &&
            !paths_add(&project->sources->code, file->path, project->arena, project->error))
            return false;
    }
    return true;
}

/* Such as "l476rg" in "nucleo_l476rg", or "F103C8" in "genericSTM32F103C8". */
static const char *device_in(const char *board)
{
    while (*board && !is_named(board, "[cfghlu][0-9][0-9a-z][0-9]* w[bl][0-9ae][0-9]*"))
        board++;
    return board;
}

/* ST names a header after a line, as stm32g031xx.h, or after the most flash, as stm32f103xb.h. */
static bool take_boards_device(struct project *project)
{
    const struct paths *flags = &project->sources->flags;
    const char *device = device_in(project->sources->board);
    char pattern[40];
    snprintf(pattern, sizeof pattern, "-DSTM32%.4s*", device);
    for (size_t i = 0; i < flags->count; i++)
        if (is_named(flags->items[i], pattern))
            return true;
    int flash = strnlen(device, 6) == 6 && isalnum(device[5]) ? tolower(device[5]) : '0';
    snprintf(pattern, sizeof pattern, "stm32%.4sx[%c-z].h", device, flash);
    const struct file *header = find(project->files, pattern, true);
    if (!header || !*device)
        return true;
    char macro[16];
    snprintf(macro, sizeof macro, "%.11s", header->name);
    for (char *at = macro; *at; at++)
        *at = (char)(*at == 'x' ? 'x' : toupper(*at));
    return add_flag(project, "-D", macro, strlen(macro));
}

static bool is_included(const struct project *project, const struct file *header,
                        const char *library)
{
    for (const struct file *file = project->files; file; file = file->next) {
        bool is_used = paths_have(&project->sources->code, file->path);
        if (sources_language(file->name) == LANGUAGE_HEADER && !file->is_sts) {
            char folder[PATH_MAX];
            folder_of(file, folder);
            is_used = paths_have(&project->sources->folders, folder);
        }
        struct error unread;
        const char *text =
            is_used && !path_is_below(file->path, library)
                ? text_read_file(file->path, SOURCE_LIMIT_BYTES, NULL, project->arena, &unread)
                : NULL;
        for (const char *at = text; at && (at = strcasestr(at, header->name)); at++)
            if (at > text && strchr("\"</\\", at[-1]))
                return true;
    }
    return false;
}

static bool uses_library(const struct project *project, const char *library)
{
    for (const struct file *file = project->files; file; file = file->next)
        if (path_is_below(file->path, library) && sources_language(file->name) == LANGUAGE_HEADER &&
            is_included(project, file, library))
            return !paths_have(&project->sources->ignored, basename(library));
    return false;
}

/* PlatformIO compiles a library if one of its headers is included, even by another library. */
static bool take_libraries(struct project *project)
{
    const struct paths *libraries = &project->sources->libraries;
    for (size_t i = 0; i < libraries->count; i++)
        if (!search(project, libraries->items[i], 0, false))
            return false;
    bool taken[SOURCES_MOST] = {false};
    for (size_t i = 0; i < libraries->count;) {
        if (taken[i] || !uses_library(project, libraries->items[i])) {
            i++;
            continue;
        }
        if (!sources_add_folder(project->sources, libraries->items[i], project->arena,
                                project->error))
            return false;
        taken[i] = true;
        i = 0;
    }
    return true;
}

/* platformio.ini has given the sources, among which may be those that the adapter replaces. */
static bool fit_platformio(struct project *project, const struct file *configuration)
{
    struct paths *code = &project->sources->code;
    size_t kept = 0;
    for (size_t i = 0; i < code->count; i++)
        if (!is_named(basename(code->items[i]), replaced) &&
            !is_named(code->items[i], "*/cmsis/* *_hal_driver/* */freertos/source/*"))
            code->items[kept++] = code->items[i];
    code->count = kept;
    char macro[16];
    snprintf(macro, sizeof macro, "stm32%.8s", device_in(project->sources->board));
    if (!configuration)
        take_family(project, macro);
    if (!project->family[0])
        return fail(project->error, "the board '%s' names no STM32; give one, as in --board f411re",
                    project->sources->board);
    for (const struct file *file = project->files; (file = find(file, "*.h", true));
         file = file->next)
        if (!add_folder_of(project, file))
            return false;
    snprintf(macro, sizeof macro, "STM32%s", project->family);
    for (char *at = macro; *at; at++)
        *at = (char)toupper(*at);
    return add_flag(project, "-D", macro, strlen(macro)) &&
           (!configuration || add_folder_of(project, configuration)) && take_libraries(project);
}

bool stm32_open_project(struct sources *sources, const char *folder, struct arena *arena,
                        struct error *error)
{
    struct project project = {sources, arena, error};
    project.last = &project.files;
    if (!search(&project, folder, 0, false) ||
        !platformio_open(sources, folder, &stm32_kind, arena, error))
        return false;
    bool is_platformio = sources->kind;
    const struct file *configuration = find(project.files, "stm32*_hal_conf.h", false);
    if (!is_platformio &&
        (!configuration || !find(project.files, "main.c main.cpp main.cc", false) ||
         find(project.files, "*.ino", false)))
        return true;
    sources->kind = &stm32_kind;
    if (configuration) {
        root_of(configuration, project.root);
        take_family(&project, configuration->name);
    }
    struct ide_file *ides = NULL;
    if (is_platformio)
        return read_ide_files(&project, &ides) && fit_platformio(&project, configuration) &&
               take_macros(&project, ides) && take_boards_device(&project);
    return check_single(&project, configuration) && read_ide_files(&project, &ides) &&
           search_parents(&project) && take_macros(&project, ides) &&
           add_folder_of(&project, configuration) && take_files(&project, ides);
}

const char *stm32_project_family(const struct sources *sources)
{
    for (size_t i = 0; i < sources->flags.count; i++)
        if (strncmp(sources->flags.items[i], FAMILY_FLAG, strlen(FAMILY_FLAG)) == 0)
            return sources->flags.items[i] + strlen(FAMILY_FLAG);
    return NULL;
}
