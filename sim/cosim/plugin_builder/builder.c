#include "sim/cosim/plugin_builder/builder.h"

#include <errno.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/base/support/output_file.h"
#include "sim/base/support/resource.h"
#include "sim/base/support/scratch_folder.h"
#include "sim/base/text/text.h"
#include "sim/cosim/plugin_builder/sketch.h"

#define HAL_HEADER "/bqsim/host.h"

enum { MOST_WORDS = 4 * SOURCES_MOST };

/* Unoptimised, so that a missing return or `volatile` does no more harm than on the board. */
static const char common_flags[] = "-g -O0 -fPIC -fvisibility=hidden -ffunction-sections "
                                   "-fdata-sections -DBQSIM=1";
/* Firmware that its own compiler only warns of; newer ones refuse it. */
static const char c_flags[] = "-std=gnu11 -Wno-error=incompatible-pointer-types "
                              "-Wno-error=int-conversion -Wno-error=implicit-function-declaration";
static const char cxx_flags[] = "-std=gnu++17 -fpermissive -Wno-narrowing";
/* Calls plugins/board in each basic block. */
static const char hook_flag[] = "-fsanitize-coverage=trace-pc";
static const char link_flags[] = "-shared -Wl,-z,defs,-Bsymbolic,--gc-sections,--as-needed "
                                 "-Wl,-u,bqsim_host_main "
                                 "-Wl,--wrap=printf,--wrap=vprintf,--wrap=puts,--wrap=putchar";

static const struct {
    const char *headers, *library, *flags, *entry;
} adapters[] = {
    [ADAPTER_NONE] = {"include", "lib/bqsim/libbqsim_board.a", "", "bqsim_host_main() or main()"},
    [ADAPTER_ARDUINO] = {"share/bqsim/arduino", "lib/bqsim/libbqsim_arduino.a",
                         "-DARDUINO=10819 -fsigned-char", "setup() and loop(), or main()"},
    [ADAPTER_STM32] = {"share/bqsim/stm32", "lib/bqsim/libbqsim_stm32.a",
                       "-DUSE_HAL_DRIVER -funsigned-char -fcommon", "main()"},
};

struct build {
    const struct plugin_recipe *recipe;
    struct arena arena;
    struct error *error;
    struct scratch_folder scratch;
    char hal_headers[PATH_MAX], headers[PATH_MAX], library[PATH_MAX];
    size_t object_count;
    /* The command being put together. */
    char *words[MOST_WORDS + 1];
    size_t word_count;
    bool overflowed;
};

__attribute__((format(printf, 2, 3))) static void add(struct build *build, const char *format, ...)
{
    char word[2 * PATH_MAX];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(word, sizeof word, format, arguments);
    va_end(arguments);
    char *copy = arena_text(&build->arena, word);
    if (!copy || length >= (int)sizeof word || build->word_count == MOST_WORDS)
        build->overflowed = true;
    else
        build->words[build->word_count++] = copy;
}

static void add_each(struct build *build, const char *words)
{
    for (size_t length; *(words += strspn(words, " ")); words += length) {
        length = strcspn(words, " ");
        add(build, "%.*s", (int)length, words);
    }
}

/* Runs the command, and begins a new one. */
static bool run(struct build *build, const char *subject, const char *failure)
{
    build->words[build->word_count] = NULL;
    build->word_count = 0;
    if (build->overflowed)
        return fail(build->error, "%s: the compiler's command line is too long", subject);
    pid_t child;
    int problem = posix_spawnp(&child, build->words[0], NULL, NULL, build->words, environ);
    if (problem)
        return fail(build->error, "cannot run %s: %s; install g++, or name compilers in CC and CXX",
                    build->words[0], strerror(problem));
    int status;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return fail(build->error, "%s: %s", build->words[0], strerror(errno));
    return status == 0 || fail(build->error, "%s: %s", subject, failure);
}

static void begin_compiling(struct build *build, enum language language)
{
    const struct plugin_recipe *recipe = build->recipe;
    add_each(build, language == LANGUAGE_C ? recipe->c_compiler : recipe->cxx_compiler);
    add_each(build, language == LANGUAGE_C ? c_flags : cxx_flags);
    add_each(build, common_flags);
    add_each(build, adapters[recipe->adapter].flags);
    if (recipe->adapter != ADAPTER_NONE)
        add_each(build, hook_flag);
    add(build, "-I%s", build->headers);
    add(build, "-I%s", build->hal_headers);
    for (size_t i = 0; i < recipe->flag_count; i++)
        add(build, "%s", recipe->flags[i]);
    for (size_t i = 0; i < recipe->sources->folders.count; i++)
        add(build, "-I%s", recipe->sources->folders.items[i]);
    /* Last, so that the user's own main.h wins. */
    add(build, "-I%s/fallback", build->headers);
}

static bool compile(struct build *build, const char *path, const char *shown_as)
{
    enum language language = sources_language(path);
    begin_compiling(build, language);
    if (language != LANGUAGE_NONE)
        add(build, "-x%s", language == LANGUAGE_C ? "c" : "c++");
    add(build, "-c");
    add(build, "%s", path);
    add(build, "-o%s/%zu.o", build->scratch.path, build->object_count++);
    return run(build, shown_as, "does not compile");
}

static bool commit_if_written(struct output_file *file, bool written, struct error *error)
{
    if (written)
        return output_file_commit(file, error);
    output_file_discard(file);
    return false;
}

static bool compile_sketch(struct build *build)
{
    const struct paths *tabs = &build->recipe->sources->sketch;
    struct error *error = build->error;
    char joined[PATH_MAX], expanded[PATH_MAX];
    snprintf(joined, sizeof joined, "%s/sketch.cpp", build->scratch.path);
    snprintf(expanded, sizeof expanded, "%s/sketch.ii", build->scratch.path);
    struct output_file file;
    if (!output_file_open(&file, joined, error) ||
        !commit_if_written(&file, sketch_join(tabs, file.stream, &build->arena, error), error))
        return false;
    begin_compiling(build, LANGUAGE_CXX);
    add(build, "-E");
    add(build, "%s", joined);
    add(build, "-o%s", expanded);
    if (!run(build, tabs->items[0],
             "does not compile; name the folder of each library it includes"))
        return false;
    const char *text = text_read_file(expanded, SOURCE_LIMIT_BYTES, NULL, &build->arena, error);
    return text && output_file_open(&file, expanded, error) &&
           commit_if_written(&file, sketch_add_prototypes(text, file.stream, &build->arena, error),
                             error) &&
           compile(build, expanded, tabs->items[0]);
}

/* Only the HAL's functions may be missing: they are found when bqsim loads the plugin. */
static bool allow_hal_functions(struct build *build)
{
    char path[PATH_MAX + sizeof HAL_HEADER];
    snprintf(path, sizeof path, "%s" HAL_HEADER, build->hal_headers);
    const char *at = text_read_file(path, SOURCE_LIMIT_BYTES, NULL, &build->arena, build->error);
    if (!at)
        return false;
    while ((at = strstr(at, " host_"))) {
        size_t length = strspn(++at, "abcdefghijklmnopqrstuvwxyz0123456789_");
        if (at[length] == '(')
            add(build, "-Wl,--ignore-unresolved-symbol=%.*s", (int)length, at);
    }
    return true;
}

static bool link_objects(struct build *build, const char *linked)
{
    const struct plugin_recipe *recipe = build->recipe;
    add_each(build, recipe->cxx_compiler);
    add_each(build, link_flags);
    for (size_t i = 0; i < build->object_count; i++)
        add(build, "%s/%zu.o", build->scratch.path, i);
    add(build, "%s", build->library);
    add(build, "-o%s", linked);
    char failure[160];
    snprintf(failure, sizeof failure, "does not link; name every source that it needs, with one %s",
             adapters[recipe->adapter].entry);
    return allow_hal_functions(build) && run(build, recipe->output, failure);
}

static bool deliver(const char *linked, const char *output, struct error *error)
{
    FILE *in = fopen(linked, "rb");
    if (!in)
        return fail(error, "%s: the linker wrote nothing", output);
    struct output_file file;
    bool opened = output_file_open(&file, output, error);
    char bytes[BUFSIZ];
    for (size_t count; opened && (count = fread(bytes, 1, sizeof bytes, in)) > 0;)
        fwrite(bytes, 1, count, file.stream);
    bool read = !ferror(in) || fail(error, "%s: cannot be read", linked);
    fclose(in);
    return opened && commit_if_written(&file, read, error);
}

static bool build_in_scratch(struct build *build)
{
    const struct sources *sources = build->recipe->sources;
    if (sources->sketch.count > 0 && !compile_sketch(build))
        return false;
    for (size_t i = 0; i < sources->code.count; i++)
        if (!compile(build, sources->code.items[i], sources->code.items[i]))
            return false;
    char linked[PATH_MAX];
    snprintf(linked, sizeof linked, "%s/plugin.so", build->scratch.path);
    return link_objects(build, linked) && deliver(linked, build->recipe->output, build->error);
}

bool builder_build(const struct plugin_recipe *recipe, struct error *error)
{
    struct build build = {.recipe = recipe, .error = error};
    if (!resource_find("include" HAL_HEADER, build.hal_headers, error) ||
        !resource_find(adapters[recipe->adapter].headers, build.headers, error) ||
        !resource_find(adapters[recipe->adapter].library, build.library, error))
        return false;
    build.hal_headers[strlen(build.hal_headers) - strlen(HAL_HEADER)] = '\0';
    bool built = scratch_folder_make(&build.scratch, scratch_folder_usual_parent(), error) &&
                 build_in_scratch(&build);
    scratch_folder_remove(&build.scratch);
    arena_free(&build.arena);
    return built;
}
