/* From objects to a plugin. */
#include <string.h>

#include "sim/base/text/text.h"
#include "sim/cosim/plugin_builder/build.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

static const char link_flags[] = "-shared -Wl,-z,defs,-Bsymbolic,--gc-sections,--as-needed "
                                 "-Wl,-u,bqsim_host_main "
                                 "-Wl,--wrap=printf,--wrap=vprintf,--wrap=puts,--wrap=putchar";

/* Only the HAL's functions may be missing: they are found when bqsim loads the plugin. */
static bool allow_hal_functions(struct build *build)
{
    char path[PATH_MAX + sizeof HAL_HEADER];
    snprintf(path, sizeof path, "%s" HAL_HEADER, build->hal_headers);
    const char *at = text_read_file(path, SOURCE_LIMIT_BYTES, NULL, &build->arena, build->error);
    if (!at)
        return false;
    while ((at = strstr(at, " host_"))) {
        size_t length = strspn(++at, NAME_CHARACTERS);
        if (at[length] == '(')
            build_add(build, "-Wl,--ignore-unresolved-symbol=%.*s", (int)length, at);
    }
    return true;
}

/*
 * ASan is loaded with the plugin, too late to replace the C library's functions for the process. So
 * the plugin's own calls are sent to it, and the C++ library's, which is linked in for that.
 */
static void add_sanitizers(struct build *build)
{
    static const char *const checked[] = {
        "malloc", "calloc", "memcpy", "memmove", "memset", "memcmp", "strcpy", "strncpy", "strcat",
        "strncat", "strlen", "strcmp", "strncmp", "strdup", "sprintf", "snprintf", "vsprintf",
        "vsnprintf", "free", "realloc",
        /* The forms of `new` and `delete`. */
        "_Znwm", "_Znam", "_ZdlPv", "_ZdaPv", "_ZdlPvm", "_ZdaPvm"};
    build_add_each(build, "-fsanitize=address,undefined -static-libstdc++ "
                          "-Wl,--exclude-libs=libstdc++.a,-u,__asan_default_options");
    for (size_t i = 0; i < sizeof checked / sizeof *checked; i++)
        build_add(build, "-Wl,--wrap=%s", checked[i]);
}

static bool link_objects(struct build *build)
{
    const struct plugin_recipe *recipe = build->recipe;
    build_add_each(build, recipe->cxx_compiler);
    build_add_each(build, link_flags);
    build_add_each(build, build->kind->link_flags ? build->kind->link_flags : "");
    if (recipe->sanitize)
        add_sanitizers(build);
    if (recipe->coverage)
        build_add(build, "--coverage");
    for (size_t i = 0; i < build->objects.count; i++)
        build_add(build, "%s", build->objects.items[i]);
    for (size_t i = 0; i < recipe->flag_count; i++)
        build_add(build, "%s", recipe->flags[i]);
    build_add(build, "%s", build->library);
    build_add(build, "-o%s", build->linked);
    char failure[160];
    snprintf(failure, sizeof failure, "does not link; name every source that it needs, with one %s",
             build->kind->entry);
    return allow_hal_functions(build) && build_run(build, recipe->output, failure);
}

static bool may_ignore(const struct build *build, const char *name)
{
    return (build->ignores_missing && !text_matches(name, "^(main|setup|loop)$|bq2[67]", true)) ||
           (build->kind->may_ignore && build->kind->may_ignore(name));
}

/* Defines the functions that the linker missed, as far as the kind allows. */
static bool write_no_ops(struct build *build, const char *messages, FILE *out)
{
    static const char sign[] = "undefined reference to `";
    struct paths done = {0};
    fputs("void board_ignore(const char *name);\n", out);
    for (const char *at = messages; (at = strstr(at, sign));) {
        char name[200];
        at += strlen(sign);
        size_t length = strspn(at, NAME_CHARACTERS), i = 0;
        snprintf(name, sizeof name, "%.*s", (int)length, at);
        while (i < done.count && strcmp(done.items[i], name) != 0)
            i++;
        if (at[length] != '\'' || i < done.count || !may_ignore(build, name))
            continue;
        if (!paths_append(&done, name, &build->arena, build->error))
            return false;
        fprintf(out,
                "long no_op_%zu(void) __asm__(\"%s\");\n"
                "long no_op_%zu(void) { board_ignore(\"%s\"); return 0; }\n",
                i, name, i, name);
    }
    return true;
}

static bool compile_no_ops(struct build *build, const char *messages)
{
    char path[PATH_MAX], object[PATH_MAX];
    snprintf(path, sizeof path, "%s/no-ops.c", build->scratch.path);
    snprintf(object, sizeof object, "%s/no-ops.o", build->scratch.path);
    struct output_file file;
    if (!output_file_open(&file, path, build->error) ||
        !build_commit(&file, write_no_ops(build, messages, file.stream), build->error))
        return false;
    build_add_each(build, build->recipe->c_compiler);
    build_add_each(build, "-fPIC -fvisibility=hidden -c");
    build_add(build, "%s", path);
    build_add(build, "-o%s", object);
    return build_run(build, path, "does not compile") &&
           paths_append(&build->objects, object, &build->arena, build->error);
}

bool build_link(struct build *build)
{
    if (!build->kind->may_ignore && !build->ignores_missing)
        return link_objects(build);
    bool was_quiet = build->quiet;
    build->quiet = true;
    bool linked = link_objects(build);
    build->quiet = was_quiet;
    return linked || (compile_no_ops(build, build->messages) && link_objects(build));
}
