#include "sim/cli/sweep/inputs.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/base/support/output_file.h"
#include "sim/run/report/json_report.h"

/* A path need not be UTF-8, as JSON must, so it travels between processes as its bytes. */
static json_t *with_path(json_t *paths, const char *path)
{
    json_t *bytes = json_array();
    for (; *path; path++)
        bytes = json_appended(bytes, json_integer((unsigned char)*path));
    return json_appended(paths, bytes);
}

struct path {
    char text[PATH_MAX];
};

static void path_at(const json_t *paths, size_t index, struct path *path)
{
    const json_t *bytes = json_array_get(paths, index);
    size_t length = 0;
    for (; length < json_array_size(bytes) && length + 1 < sizeof path->text; length++)
        path->text[length] = (char)json_integer_value(json_array_get(bytes, length));
    path->text[length] = '\0';
}

json_t *inputs_of(const struct scenario *scenario)
{
    json_t *paths = with_path(json_array(), scenario->file);
    for (const struct named_file *input = scenario->inputs; input; input = input->next)
        paths = with_path(paths, input->path);
    return scenario->host.plugin ? with_path(paths, scenario->host.plugin) : paths;
}

/* Changes whenever the contents do, and costs no reading. Empty for what is no regular file. */
static json_t *stamp_of(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return json_array();
    return json_pack("[IIII]", (json_int_t)status.st_ino, (json_int_t)status.st_size,
                     (json_int_t)status.st_ctim.tv_sec, (json_int_t)status.st_ctim.tv_nsec);
}

static bool remember(struct inputs *inputs, const char *path, struct error *error)
{
    char digest[SHA256_DIGEST_STRING_LENGTH] = "";
    json_t *stamp = stamp_of(path);
    if (json_array_size(stamp) && !SHA256File(path, digest)) {
        json_decref(stamp);
        return fail(error, "%s: cannot read: %s", path, strerror(errno));
    }
    json_t *file = json_pack("{ss so}", "digest", digest, "stamp", stamp);
    return json_object_set_new_nocheck(inputs->by_path, path, file) == 0 ||
           fail(error, "out of memory");
}

bool inputs_add(struct inputs *inputs, const json_t *paths, struct error *error)
{
    if (!inputs->by_path)
        inputs->by_path = json_object();
    for (size_t i = 0; i < json_array_size(paths); i++) {
        struct path path;
        path_at(paths, i, &path);
        if (!json_object_get(inputs->by_path, path.text) && !remember(inputs, path.text, error))
            return false;
    }
    return true;
}

static bool is_unchanged(struct inputs *inputs, const char *path, struct error *error)
{
    json_t *before = json_incref(json_object_get(inputs->by_path, path));
    json_t *stamp = stamp_of(path);
    bool same = json_equal(stamp, json_object_get(before, "stamp")) ||
                (remember(inputs, path, error) &&
                 json_equal(json_object_get(before, "digest"),
                            json_object_get(json_object_get(inputs->by_path, path), "digest")));
    json_decref(stamp);
    json_decref(before);
    return same;
}

bool inputs_check(struct inputs *inputs, const json_t *paths, struct error *error)
{
    for (size_t i = 0; i < json_array_size(paths); i++) {
        struct path path;
        path_at(paths, i, &path);
        if (!is_unchanged(inputs, path.text, error))
            return fail(error, "%s: changed while the sweep ran; start the sweep again", path.text);
    }
    return true;
}

void inputs_hash(const struct inputs *inputs, SHA2_CTX *hash)
{
    const char *path;
    const json_t *file;
    json_object_foreach (inputs->by_path, path, file) {
        const json_t *digest = json_object_get(file, "digest");
        SHA256Update(hash, (const uint8_t *)json_string_value(digest), json_string_length(digest));
    }
}

bool inputs_include(const struct inputs *inputs, const char *path)
{
    const char *input;
    const json_t *file;
    json_object_foreach (inputs->by_path, input, file) {
        if (output_is_same_file(path, input))
            return true;
    }
    return false;
}

void inputs_free(struct inputs *inputs)
{
    json_decref(inputs->by_path);
    inputs->by_path = NULL;
}
