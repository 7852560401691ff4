#include "sim/cosim/plugin_builder/builder.h"

#include <string.h>

#include "sim/base/support/resource.h"
#include "sim/cosim/plugin_builder/build.h"

static bool find_adapter(struct build *build)
{
    char headers[80], library[80];
    snprintf(headers, sizeof headers, "share/bqsim/%s", build->kind->name);
    snprintf(library, sizeof library, "lib/bqsim/libbqsim_%s.a", build->kind->name);
    if (!resource_find("include" HAL_HEADER, build->hal_headers, build->error) ||
        !resource_find(build->kind == &plain_kind ? "include" : headers, build->headers,
                       build->error) ||
        !resource_find(library, build->library, build->error))
        return false;
    build->hal_headers[strlen(build->hal_headers) - strlen(HAL_HEADER)] = '\0';
    return true;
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
    return opened && build_commit(&file, read, error);
}

static bool build_in_scratch(struct build *build)
{
    snprintf(build->linked, sizeof build->linked, "%s/plugin.so", build->scratch.path);
    return build_make_object_folder(build) &&
           (build->kind->build ? build->kind->build(build)
                               : build_compile_all(build) && build_link(build)) &&
           deliver(build->linked, build->recipe->output, build->error);
}

bool builder_build(const struct plugin_recipe *recipe, struct error *error)
{
    struct build build = {.recipe = recipe, .kind = recipe->sources->kind, .error = error};
    bool built = find_adapter(&build) &&
                 scratch_folder_make(&build.scratch, scratch_folder_usual_parent(), error) &&
                 build_in_scratch(&build);
    if (built) /* a first try may have failed */
        error->text[0] = '\0';
    scratch_folder_remove(&build.scratch);
    arena_free(&build.arena);
    return built;
}
