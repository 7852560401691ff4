/* A snapshot's file: JSON with a checksum. */
#include <sha2.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/support/output_file.h"
#include "sim/base/text/text.h"
#include "sim/bench/snapshot/document.h"

enum { LARGEST_FILE_BYTES = 2 << 20, EXACT_DIGITS = 17 };

#define CHECKSUM "checksum"

struct checksum {
    char text[SHA256_DIGEST_STRING_LENGTH];
};

static void sum_word(SHA2_CTX *sum, char tag, uint64_t word)
{
    uint8_t bytes[1 + sizeof word] = {(uint8_t)tag};
    for (size_t i = 0; i < sizeof word; i++)
        bytes[1 + i] = (uint8_t)(word >> 8 * i);
    SHA256Update(sum, bytes, sizeof bytes);
}

static void sum_text(SHA2_CTX *sum, const char *text)
{
    sum_word(sum, 's', strlen(text));
    SHA256Update(sum, (const uint8_t *)text, strlen(text));
}

/* Of the values and not of their spelling, which differs between editors and between libraries. */
static void sum_value(SHA2_CTX *sum, json_t *json)
{
    if (json_is_object(json)) {
        sum_word(sum, '{', json_object_size(json));
        for (void *at = json_object_iter(json); at; at = json_object_iter_next(json, at)) {
            sum_text(sum, json_object_iter_key(at));
            sum_value(sum, json_object_iter_value(at));
        }
    } else if (json_is_array(json)) {
        sum_word(sum, '[', json_array_size(json));
        for (size_t i = 0; i < json_array_size(json); i++)
            sum_value(sum, json_array_get(json, i));
    } else if (json_is_string(json)) {
        sum_text(sum, json_string_value(json));
    } else if (json_is_real(json)) {
        double value = json_real_value(json);
        uint64_t bits;
        memcpy(&bits, &value, sizeof bits);
        sum_word(sum, 'r', bits);
    } else if (json_is_integer(json)) {
        sum_word(sum, 'i', (uint64_t)json_integer_value(json));
    } else {
        sum_word(sum, json_is_null(json) ? 'n' : 'b', json_is_true(json));
    }
}

static struct checksum checksum_of(json_t *document)
{
    struct checksum checksum;
    SHA2_CTX sum;
    SHA256Init(&sum);
    sum_value(&sum, document);
    SHA256End(&sum, checksum.text);
    return checksum;
}

/* Takes the checksum out of the document. */
static bool check_sum(json_t *document, struct error *error)
{
    json_t *stated = json_incref(json_object_get(document, CHECKSUM));
    json_object_del(document, CHECKSUM);
    bool matches = json_is_string(stated) &&
                   strcmp(json_string_value(stated), checksum_of(document).text) == 0;
    json_decref(stated);
    return matches || fail(error, "this saved state is damaged or has been edited: its checksum "
                                  "does not match");
}

/* Format 1 has the pacing in the bench, and one engine in the bus. A gap is found on reading. */
static bool upgrade(json_t *document)
{
    json_t *bench = json_object_get(document, "bench"), *bus = json_object_get(bench, "bus");
    if (json_integer_value(json_object_get(document, "format")) > 1)
        return true;
    json_object_set(json_object_get(document, "session"), "pacing",
                    json_object_get(bench, "pacing"));
    json_object_set_new(bus, "devices",
                        json_pack("[{sO* sO* sO* sO*}]", "enabled",
                                  json_object_get(bus, "slave_enabled"), "clock_ratio",
                                  json_object_get(bus, "clock_ratio"), "i2c",
                                  json_object_get(json_object_get(bus, "i2c"), "slave"), "hdq",
                                  json_object_get(json_object_get(bus, "hdq"), "slave")));
    return true;
}

bool snapshot_parse(const char *text, size_t length, enum snapshot_trust trust,
                    struct snapshot *snapshot, struct error *error)
{
    if (length > LARGEST_FILE_BYTES)
        return fail(error, "this is larger than any saved state");
    json_error_t problem;
    json_t *document = json_loadb(text, length, JSON_REJECT_DUPLICATES, &problem);
    if (!document)
        return fail(error, "this is not a saved state, or it is damaged or cut short (line %d: %s)",
                    problem.line, problem.text);
    struct error cause;
    bool ok = document_check_format(document, error) &&
              (trust == SNAPSHOT_IGNORE_SUM || check_sum(document, error)) && upgrade(document) &&
              (document_read(document, snapshot, &cause) ||
               fail(error, "this is no state that a bench can have: %s", cause.text));
    json_decref(document);
    return ok;
}

bool snapshot_load(const char *path, struct snapshot *snapshot, struct error *error)
{
    struct arena memory = {0};
    struct error cause;
    size_t length;
    const char *text = text_read_file(path, LARGEST_FILE_BYTES, &length, &memory, error);
    bool ok = text && (snapshot_parse(text, length, SNAPSHOT_CHECK_SUM, snapshot, &cause) ||
                       fail(error, "%s: %s", path, cause.text));
    arena_free(&memory);
    return ok;
}

/* It is read back, so that a file which would be refused never replaces a good one. */
static char *text_of(const struct snapshot_source *source, struct error *error)
{
    struct snapshot *snapshot = malloc(sizeof *snapshot);
    json_t *document = NULL;
    char *text = NULL;
    fail(error, "out of memory");
    if (snapshot && snapshot_take(snapshot, source, error))
        document = document_write(snapshot);
    if (document && document_read(document, snapshot, error) &&
        json_object_set_new(document, CHECKSUM, json_string(checksum_of(document).text)) == 0)
        text = json_dumps(document, JSON_INDENT(1) | JSON_REAL_PRECISION(EXACT_DIGITS));
    json_decref(document);
    free(snapshot);
    return text;
}

bool snapshot_save(const struct snapshot_source *source, const char *path, struct error *error)
{
    struct error cause;
    struct output_file file;
    char *text = text_of(source, &cause);
    if (!text)
        return fail(error, "%s: cannot save: %s", path, cause.text);
    bool opened = output_file_open(&file, path, error);
    if (opened)
        fprintf(file.stream, "%s\n", text);
    free(text);
    return opened && output_file_commit(&file, error);
}
