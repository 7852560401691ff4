/* From sources to objects. */
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/cosim/plugin_builder/build.h"

/*
 * Unoptimised, so that a missing return or `volatile` does no more harm than on the board. With
 * DWARF 5, addr2line 2.40 names the wrong file after a #line.
 */
static const char common_flags[] = "-gdwarf-4 -O0 -fPIC -fvisibility=hidden -ffunction-sections "
                                   "-fdata-sections -fstack-protector-strong -DBQSIM=1";
/* Firmware that its own compiler only warns of; newer ones refuse it. */
static const char c_flags[] = "-std=gnu11 -Wno-error=incompatible-pointer-types "
                              "-Wno-error=int-conversion -Wno-error=implicit-function-declaration "
                              "-Wno-error=implicit-int -Wno-error=return-type";
static const char cxx_flags[] = "-std=gnu++17 -fpermissive -Wno-narrowing";
/* Calls plugins/board in each basic block. */
static const char hook_flag[] = "-fsanitize-coverage=trace-pc";
/* The vptr check needs the shared C++ library, and link.c takes the static one. */
static const char sanitize_flags[] = "-fsanitize=address,undefined -fno-sanitize=vptr "
                                     "-fno-sanitize-recover=all -fno-omit-frame-pointer";

/* Counts of an earlier build would not match the new notes. */
static void remove_old_coverage(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (fnmatch("*.gc[dn][ao]", entry->d_name, 0) == 0)
            unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
}

/* The compiler puts gcov's notes beside each object, and runs put their counts there. */
bool build_make_object_folder(struct build *build)
{
    snprintf(build->object_folder, sizeof build->object_folder, "%s", build->scratch.path);
    if (!build->recipe->coverage)
        return true;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s.coverage", build->recipe->output);
    if (!output_folder_make(path, build->error))
        return false;
    remove_old_coverage(path);
    return realpath(path, build->object_folder) ||
           fail(build->error, "%s: %s", path, strerror(errno));
}

static void add_all(struct build *build, const char *prefix, const struct paths *words)
{
    for (size_t i = 0; i < words->count; i++)
        build_add(build, "%s%s", prefix, words->items[i]);
}

/* GCC 14 needs the flag for old C, and earlier versions complain of it. */
static bool c_takes_permissive(struct build *build)
{
    static bool probed, takes_it;
    if (probed)
        return takes_it;
    bool was_quiet = build->quiet;
    probed = build->quiet = true;
    build_add_each(build, build->recipe->c_compiler);
    build_add_each(build, "-fpermissive -fsyntax-only -xc /dev/null");
    takes_it = build_run(build, "", "") && !*build->messages;
    build->quiet = was_quiet;
    return takes_it;
}

void build_begin_compiling(struct build *build, enum language language)
{
    const struct plugin_recipe *recipe = build->recipe;
    bool is_permissive = language == LANGUAGE_C && c_takes_permissive(build);
    build_add_each(build, language == LANGUAGE_C ? recipe->c_compiler : recipe->cxx_compiler);
    build_add_each(build, language == LANGUAGE_C ? c_flags : cxx_flags);
    if (is_permissive)
        build_add(build, "-fpermissive");
    build_add_each(build, common_flags);
    build_add_each(build, build->kind->flags);
    if (build->kind != &plain_kind)
        build_add_each(build, hook_flag);
    if (recipe->sanitize)
        build_add_each(build, sanitize_flags);
    if (recipe->coverage)
        build_add(build, "--coverage");
    add_all(build, "", &build->flags);
    build_add(build, "-I%s", build->headers);
    build_add(build, "-I%s", build->hal_headers);
    add_all(build, "", &recipe->sources->flags);
    for (size_t i = 0; i < recipe->flag_count; i++)
        build_add(build, "%s", recipe->flags[i]);
    add_all(build, "-I", &recipe->sources->folders);
    /* Last, so that the user's own main.h wins. */
    build_add(build, "-I%s/fallback", build->headers);
}

bool build_compile(struct build *build, const char *path, const char *shown_as)
{
    enum language language = sources_language(path);
    char object[2 * PATH_MAX];
    snprintf(object, sizeof object, "%s/%zu-%.100s.o", build->object_folder, build->objects.count,
             basename(shown_as));
    build_begin_compiling(build, fnmatch("*.i", path, 0) == 0 ? LANGUAGE_C : language);
    if (language != LANGUAGE_NONE)
        build_add(build, "-x%s", language == LANGUAGE_C ? "c" : "c++");
    build_add(build, "-c");
    build_add(build, "%s", path);
    build_add(build, "-o%s", object);
    return build_run(build, shown_as, "does not compile") &&
           paths_append(&build->objects, object, &build->arena, build->error);
}

bool build_compile_all(struct build *build)
{
    const struct paths *code = &build->recipe->sources->code;
    for (size_t i = 0; i < code->count; i++)
        if (!build_compile(build, code->items[i], code->items[i]))
            return false;
    return true;
}
