#include "sim/cli/sweep/journal.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sha2.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/base/support/output_file.h"
#include "sim/base/support/wall_clock.h"

#define JOURNALS "journals"
#define EXTENSION ".jsonl"
/* What a power cut can cost. */
#define SYNC_PERIOD_NS (10 * NS_PER_S)

/* From format 2 on, each row ends with this and its checksum. */
#define CHECKSUM_KEY ",\"checksum\":\""

enum { JOURNAL_FORMAT = 2, CHECKSUM_DIGITS = 16 };

static bool fail_to(const char *verb, const char *path, struct error *error)
{
    return fail(error, "%s: cannot %s: %s", path, verb, strerror(errno));
}

static bool path_of(char path[PATH_MAX], const char *folder, const char *name, struct error *error)
{
    return snprintf(path, PATH_MAX, "%s/" JOURNALS "/%s", folder, name) < PATH_MAX ||
           fail(error, "%.200s: this path is too long", folder);
}

/* POSIX locks work on NFS, end with their process, and do not pass to its workers. */
static bool lock(FILE *stream, int command)
{
    return fcntl(fileno(stream), command, &(struct flock){.l_type = F_WRLCK}) == 0;
}

static bool sync_file(struct journal *journal, struct error *error)
{
    journal->synced_ns = wall_clock_ns();
    return fdatasync(fileno(journal->stream)) == 0 || fail_to("write", journal->path, error);
}

static bool append(struct journal *journal, const char *line, struct error *error)
{
    if (dprintf(fileno(journal->stream), "%.*s\n", (int)strcspn(line, "\n"), line) < 0)
        return fail_to("write", journal->path, error);
    return wall_clock_ns() - journal->synced_ns < SYNC_PERIOD_NS || sync_file(journal, error);
}

/* Of a row's text, up to where its checksum goes. */
static void sum_row(const char *line, size_t length, char checksum[SHA256_DIGEST_STRING_LENGTH])
{
    SHA256Data((const uint8_t *)line, length, checksum);
    checksum[CHECKSUM_DIGITS] = '\0';
}

static bool has_sound_checksum(const char *line, const char *key)
{
    char checksum[SHA256_DIGEST_STRING_LENGTH];
    sum_row(line, (size_t)(key - line), checksum);
    return strncmp(key + strlen(CHECKSUM_KEY), checksum, CHECKSUM_DIGITS) == 0;
}

/* NULL if the row has none. A saved value may have the same name, but is never last. */
static const char *find_checksum(const char *line)
{
    const char *end = strrchr(line, '}');
    size_t length = strlen(CHECKSUM_KEY) + CHECKSUM_DIGITS + 1;
    bool has = end && (size_t)(end - line) > length &&
               strncmp(end - length, CHECKSUM_KEY, strlen(CHECKSUM_KEY)) == 0;
    return has ? end - length : NULL;
}

static bool append_row(struct journal *journal, const char *line, struct error *error)
{
    if (find_checksum(line))
        return append(journal, line, error);
    int length = (int)(strrchr(line, '}') - line);
    char checksum[SHA256_DIGEST_STRING_LENGTH], *text;
    sum_row(line, (size_t)length, checksum);
    if (asprintf(&text, "%.*s" CHECKSUM_KEY "%s\"}", length, line, checksum) < 0)
        return fail(error, "out of memory");
    bool ok = append(journal, text, error);
    free(text);
    return ok;
}

static bool take_row(struct journal *journal, const json_t *row, const char *line_to_keep,
                     struct error *error)
{
    enum row_add_result result = rows_add(journal->rows, row);
    if (result == ROW_OUT_OF_MEMORY)
        return fail(error, "out of memory");
    return result == ROW_IGNORED || !line_to_keep || append_row(journal, line_to_keep, error);
}

bool journal_add(struct journal *journal, const char *line, struct error *error)
{
    json_t *row = json_loads(line, 0, NULL);
    bool ok = take_row(journal, row, line, error);
    json_decref(row);
    return ok;
}

struct reading {
    const char *path;
    bool keeps_rows;   /* in the journal's own file */
    json_int_t format; /* of the latest heading; 0 unless that is this sweep's */
    bool is_torn;
};

static bool read_heading(const struct journal *journal, struct reading *reading,
                         const json_t *heading, struct error *error)
{
    json_int_t format = json_integer_value(json_object_get(heading, "format"));
    const char *sweep = json_string_value(json_object_get(heading, "sweep"));
    if (format > JOURNAL_FORMAT)
        return fail(error,
                    "%s: this journal has format %lld, and needs a newer bqsim; this one reads "
                    "format %d",
                    reading->path, format, JOURNAL_FORMAT);
    reading->format =
        sweep && strcmp(sweep, journal->rows->preflight->fingerprint) == 0 ? format : 0;
    return true;
}

/* The run of a line that was cut short, or has changed, is simply done again. */
static bool read_lines(struct journal *journal, FILE *stream, struct reading *reading,
                       struct error *error)
{
    char *line = NULL;
    size_t room = 0;
    bool ok = true;
    for (ssize_t length; ok && (length = getline(&line, &room, stream)) > 0;) {
        reading->is_torn = line[length - 1] != '\n';
        json_t *item = json_loadb(line, (size_t)length, 0, NULL);
        const char *key = find_checksum(line);
        if (json_object_get(item, "format"))
            ok = read_heading(journal, reading, item, error);
        else if (key ? !has_sound_checksum(line, key) : item && reading->format > 1)
            journal->saw_damage = true;
        else if (reading->format > 0)
            ok = take_row(journal, item, reading->keeps_rows ? line : NULL, error);
        json_decref(item);
    }
    free(line);
    return ok && (!ferror(stream) || fail_to("read", reading->path, error));
}

static bool read_file(struct journal *journal, struct reading reading, struct error *error)
{
    /* Closing it a second time would give up its lock. */
    if (output_is_same_file(reading.path, journal->path))
        return true;
    FILE *stream = fopen(reading.path, "re");
    if (!stream)
        return fail_to("read", reading.path, error);
    bool ok = read_lines(journal, stream, &reading, error);
    fclose(stream);
    return ok;
}

static int is_journal(const struct dirent *entry)
{
    const char *extension = strrchr(entry->d_name, '.');
    return extension && strcmp(extension, EXTENSION) == 0;
}

static bool read_folder(struct journal *journal, const char *folder, bool keeps_rows,
                        struct error *error)
{
    char path[PATH_MAX];
    if (!path_of(path, folder, "", error))
        return false;
    struct dirent **entries;
    int count = scandir(path, &entries, is_journal, alphasort);
    if (count < 0)
        return fail_to("read a sweep's journals", path, error);
    bool ok = true, found = false;
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        if (strncmp(name, journal->rows->preflight->fingerprint, FINGERPRINT_DIGITS) == 0) {
            found = true;
            ok = ok && path_of(path, folder, name, error) &&
                 read_file(journal, (struct reading){path, keeps_rows}, error);
        } else if (!keeps_rows) {
            journal->saw_other_sweep = true;
        }
        free(entries[i]);
    }
    free(entries);
    if (ok && !found)
        return fail(error,
                    "%s: has no journal of this sweep; the scenario, its files, the options and "
                    "bqsim's version must all be the same",
                    folder);
    return ok;
}

static bool resume_file(struct journal *journal, struct error *error)
{
    char heading[200];
    snprintf(heading, sizeof heading,
             "{\"format\":%d,\"sweep\":\"%s\",\"runs\":%zu,\"version\":\"" BQSIM_VERSION "\"}",
             JOURNAL_FORMAT, journal->rows->preflight->fingerprint, journal->rows->plan->run_count);
    struct reading reading = {journal->path};
    return read_lines(journal, journal->stream, &reading, error) &&
           (!reading.is_torn || append(journal, "", error)) &&
           (reading.format == JOURNAL_FORMAT || append(journal, heading, error));
}

bool journal_open(struct journal *journal, const char *folder, struct shard shard,
                  struct rows *rows, struct error *error)
{
    *journal = (struct journal){.rows = rows, .folder = folder, .synced_ns = wall_clock_ns()};
    char name[80];
    snprintf(name, sizeof name, "%s-%zu-of-%zu" EXTENSION, rows->preflight->fingerprint,
             shard.number, shard.count);
    if (!output_folder_make(folder, error) || !path_of(journal->path, folder, "", error) ||
        !output_folder_make(journal->path, error) || !path_of(journal->path, folder, name, error))
        return false;
    journal->stream = fopen(journal->path, "a+e");
    if (!journal->stream)
        return fail_to("write", journal->path, error);
    if (lock(journal->stream, F_SETLK))
        return resume_file(journal, error) && read_folder(journal, folder, false, error);
    if (errno != EAGAIN && errno != EACCES)
        return fail_to("lock it", journal->path, error);
    return fail(error, "%s: another bqsim is running shard %zu/%zu of this sweep there", folder,
                shard.number, shard.count);
}

bool journal_import(struct journal *journal, const char *folder, struct error *error)
{
    return read_folder(journal, folder, true, error);
}

bool journal_gather(struct journal *journal, struct error *error)
{
    char path[PATH_MAX];
    if (!sync_file(journal, error) || !path_of(path, journal->folder, "results.lock", error))
        return false;
    journal->folder_lock = fopen(path, "ae");
    if (!journal->folder_lock || !lock(journal->folder_lock, F_SETLKW))
        return fail_to("lock it", path, error);
    return read_folder(journal, journal->folder, false, error);
}

void journal_close(struct journal *journal)
{
    if (journal->folder_lock)
        fclose(journal->folder_lock);
    if (journal->stream)
        fclose(journal->stream);
    journal->folder_lock = journal->stream = NULL;
}
