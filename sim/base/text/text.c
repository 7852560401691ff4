#include "sim/base/text/text.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/base/text/encoding.h"
#include "sim/base/text/xlsx.h"
#include "sim/base/text/zip.h"
#include "sim/base/units/number.h"

/* A fuzzer's inputs are small, and should still cross the ends of the buffers. */
#ifdef FUZZING
#undef TEXT_LONGEST_LINE_BYTES
#define TEXT_LONGEST_LINE_BYTES 3000
#define CHUNK_BYTES 512
#else
#define CHUNK_BYTES 65536
#endif
#define UTF16_GROWTH 2
#define WINDOW_BYTES (TEXT_LONGEST_LINE_BYTES + UTF16_GROWTH * CHUNK_BYTES + 2)
#define DOS_END_MARK '\x1A'
#define WRITER_WAIT_MS 1000
#define MIB (1 << 20)
/* Loggers pad their files with NULs, and tools with empty lines, but neither without end. */
#define MOST_NULS_IN_A_ROW (64 * (size_t)MIB)
#define MOST_EMPTY_LINES_IN_A_ROW 2000000

struct text_reader {
    const char *path;
    FILE *file;
    struct xlsx *xlsx; /* not NULL: the text comes from here */
    bool wide, drained, after_cr, drops_nul;
    iconv_t from_wide;
    unsigned line, empty_lines;
    size_t nuls;       /* since the last chunk that held anything else */
    size_t chunk_size; /* bytes read, and not yet in the window */
    size_t start, end; /* the window's unread part, which a NUL follows */
    char chunk[CHUNK_BYTES];
    char window[WINDOW_BYTES];
    char converted[WINDOWS_1252_GROWTH * TEXT_LONGEST_LINE_BYTES + 1];
};

static bool fail_line(const struct text_reader *reader, const char *cause, struct error *error)
{
    return fail_at(error, (struct location){reader->path, reader->line + 1, 0}, "%s", cause);
}

static bool fail_system(const char *path, struct error *error)
{
    struct location where = {.file = path};
    if (errno == ENOENT)
        return fail_at(error, where, "no such file");
    if (errno == EISDIR)
        return fail_at(error, where, "this is a folder, not a file");
    char cause[128];
    return fail_at(error, where, "cannot be read: %s", strerror_r(errno, cause, sizeof cause));
}

static bool read_chunk(struct text_reader *reader, struct error *error)
{
    if (reader->xlsx) {
        long count = xlsx_read(reader->xlsx, reader->chunk, CHUNK_BYTES, error);
        reader->chunk_size = count < 0 ? 0 : (size_t)count;
        return count >= 0;
    }
    if (!feof(reader->file))
        reader->chunk_size += fread(reader->chunk + reader->chunk_size, 1,
                                    CHUNK_BYTES - reader->chunk_size, reader->file);
    return !ferror(reader->file) || fail_system(reader->path, error);
}

static void drop_from_chunk(struct text_reader *reader, size_t size)
{
    reader->chunk_size -= size;
    memmove(reader->chunk, reader->chunk + size, reader->chunk_size);
}

static bool choose_encoding(struct text_reader *reader, struct error *error)
{
    struct location where = {.file = reader->path};
    const char *format = encoding_foreign_format(reader->path, reader->chunk, reader->chunk_size);
    if (format)
        return fail_at(error, where, "not a text file: it is %s", format);
    size_t mark_size;
    const char *wide = encoding_wide_name(reader->chunk, reader->chunk_size, &mark_size);
    drop_from_chunk(reader, mark_size);
    if (!wide)
        return !encoding_is_binary(reader->chunk, reader->chunk_size) ||
               fail_at(error, where, "not a text file: it holds binary data");
    reader->from_wide = iconv_open("UTF-8", wide);
    reader->wide = (intptr_t)reader->from_wide != -1;
    return reader->wide || fail_at(error, where, "this system cannot convert %s text", wide);
}

/* A writer may be slow, or start a little later, but there has to be one. */
static bool has_writer(FILE *pipe)
{
    struct pollfd watched = {fileno(pipe), POLLIN};
    if (poll(&watched, 1, WRITER_WAIT_MS) != 0)
        return true;
    int first = getc(pipe);
    bool ended = feof(pipe);
    clearerr(pipe);
    ungetc(first, pipe);
    return !ended;
}

/* Refuses what would keep a reader waiting for ever. */
static bool check_source(FILE *file, const char *path, struct error *error)
{
    struct location where = {.file = path};
    struct stat status;
    if (fstat(fileno(file), &status) != 0)
        return fail_system(path, error);
    if (S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode))
        return fail_at(error, where, "this is a device, not a file");
    if (S_ISFIFO(status.st_mode) && !has_writer(file))
        return fail_at(error, where, "this is a pipe that nothing writes to, not a file");
    return fcntl(fileno(file), F_SETFL, 0) == 0 || fail_system(path, error);
}

static FILE *open_source(const char *path, struct error *error)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "rb");
    if (!file) {
        fail_system(path, error);
        if (descriptor >= 0)
            close(descriptor);
        return NULL;
    }
    if (check_source(file, path, error))
        return file;
    fclose(file);
    return NULL;
}

static struct text_reader *new_reader(const char *path, struct error *error)
{
    FILE *file = open_source(path, error);
    if (!file)
        return NULL;
    struct text_reader *reader = malloc(sizeof *reader);
    if (!reader) {
        fail_system(path, error);
        fclose(file);
        return NULL;
    }
    /* The buffers are left untouched, so that a small file costs a few pages. */
    memset(reader, 0, offsetof(struct text_reader, chunk));
    reader->window[0] = '\0';
    reader->path = path;
    reader->file = file;
    reader->drops_nul = true;
    return reader;
}

static struct text_reader *start_reading(struct text_reader *reader, struct error *error)
{
    if (reader && read_chunk(reader, error) && choose_encoding(reader, error))
        return reader;
    text_close(reader);
    return NULL;
}

struct text_reader *text_open(const char *path, struct error *error)
{
    return start_reading(new_reader(path, error), error);
}

struct text_reader *text_open_table(const char *path, const char *sheet, struct error *error)
{
    struct text_reader *reader = new_reader(path, error);
    if (reader && zip_is_archive(path) && !xlsx_open(path, sheet, &reader->xlsx, error)) {
        text_close(reader);
        return NULL;
    }
    return reader && reader->xlsx ? reader : start_reading(reader, error);
}

const char *text_sheets(const struct text_reader *reader)
{
    return reader->xlsx ? xlsx_sheets_taken(reader->xlsx) : NULL;
}

void text_close(struct text_reader *reader)
{
    if (!reader)
        return;
    if (reader->wide)
        iconv_close(reader->from_wide);
    xlsx_close(reader->xlsx);
    fclose(reader->file);
    free(reader);
}

static void drop_nuls(struct text_reader *reader)
{
    char *end = reader->window + reader->end, *out = memchr(reader->window, 0, reader->end);
    if (!out)
        return;
    for (const char *in = out; in < end; in++)
        if (*in)
            *out++ = *in;
    reader->end = (size_t)(out - reader->window);
}

static bool refill_window(struct text_reader *reader, struct error *error)
{
    reader->end -= reader->start;
    memmove(reader->window, reader->window + reader->start, reader->end);
    reader->start = 0;
    size_t kept = reader->end;
    if (!read_chunk(reader, error))
        return false;
    reader->drained = reader->chunk_size == 0;

    size_t left = 0;
    if (reader->wide) {
        char *in = reader->chunk, *out = reader->window + reader->end;
        size_t room = UTF16_GROWTH * CHUNK_BYTES;
        left = reader->chunk_size;
        iconv(reader->from_wide, &in, &left, &out, &room);
        if (left && left == reader->chunk_size)
            return fail_line(reader, "the UTF-16 text is damaged or cut short", error);
        reader->end = (size_t)(out - reader->window);
    } else {
        memcpy(reader->window + reader->end, reader->chunk, reader->chunk_size);
        reader->end += reader->chunk_size;
    }
    drop_from_chunk(reader, reader->chunk_size - left);
    size_t added = reader->end - kept;
    if (reader->drops_nul)
        drop_nuls(reader);
    reader->window[reader->end] = '\0';
    reader->nuls = reader->end == kept ? reader->nuls + added : 0;
    return reader->nuls <= MOST_NULS_IN_A_ROW ||
           fail_line(reader, "more NUL bytes in a row than the limit of 64 MiB", error);
}

static void tidy_line(struct text_reader *reader, struct text_line *line)
{
    if (!line->ended && line->length && line->text[line->length - 1] == DOS_END_MARK)
        line->length--;
    line->text[line->length] = '\0';

    unsigned char bits = 0;
    for (size_t i = 0; i < line->length; i++)
        bits |= (unsigned char)line->text[i];
    if (bits < 0x80)
        return;
    if (!encoding_is_utf8(line->text)) {
        line->length = encoding_from_windows_1252(line->text, line->length, reader->converted);
        line->text = reader->converted;
    } else if (strncmp(line->text, "\xEF\xBB\xBF", 3) == 0) { /* files joined end to end */
        line->text += 3;
        line->length -= 3;
    }
}

/* Brings a whole line into the window. */
static bool find_line(struct text_reader *reader, size_t *length, struct error *error)
{
    for (;;) {
        if (reader->after_cr && reader->start < reader->end) {
            reader->start += reader->window[reader->start] == '\n';
            reader->after_cr = false;
        }
        const char *text = reader->window + reader->start;
        *length = strcspn(text, "\r\n");
        if (*length > TEXT_LONGEST_LINE_BYTES)
            return fail_line(reader, "this line is longer than the limit of 1 MiB", error);
        if (reader->start + *length < reader->end)
            return text[*length] ||
                   fail_line(reader, "not a text file: it holds binary data (a NUL byte)", error);
        if (reader->drained)
            return true;
        if (!refill_window(reader, error))
            return false;
    }
}

enum text_result text_next(struct text_reader *reader, struct text_line *line, struct error *error)
{
    size_t length;
    if (!find_line(reader, &length, error))
        return TEXT_ERROR;
    if (reader->start == reader->end)
        return TEXT_END;
    reader->empty_lines = length ? 0 : reader->empty_lines + 1;
    if (reader->line == UINT_MAX - 1 || reader->empty_lines > MOST_EMPTY_LINES_IN_A_ROW) {
        fail_line(reader,
                  length ? "the file has too many lines"
                         : "more empty lines in a row than the limit of 2 million",
                  error);
        return TEXT_ERROR;
    }
    char *text = reader->window + reader->start;
    *line = (struct text_line){text, length, ++reader->line, .ended = text[length] != '\0'};
    reader->after_cr = text[length] == '\r';
    reader->start += length + line->ended;
    tidy_line(reader, line);
    return TEXT_LINE;
}

static bool copy_lines(struct text_reader *reader, FILE *copy, size_t limit_bytes,
                       struct error *error)
{
    struct text_line line;
    enum text_result result;
    size_t size = 0;
    while ((result = text_next(reader, &line, error)) == TEXT_LINE) {
        size += line.length + line.ended;
        if (size > limit_bytes) {
            bool whole_mib = limit_bytes % MIB == 0;
            return fail_at(error, (struct location){.file = reader->path},
                           "the file is larger than the limit of %zu %s",
                           whole_mib ? limit_bytes / MIB : limit_bytes,
                           whole_mib ? "MiB" : "bytes");
        }
        if (fprintf(copy, "%s%s", line.text, line.ended ? "\n" : "") < 0)
            return fail_system(reader->path, error);
    }
    return result == TEXT_END;
}

char *text_read_file(const char *path, size_t limit_bytes, size_t *length, struct arena *arena,
                     struct error *error)
{
    struct text_reader *reader = text_open(path, error);
    if (!reader)
        return NULL;
    reader->drops_nul = false;
    char *grown = NULL, *text = NULL;
    size_t size = 0;
    FILE *copy = open_memstream(&grown, &size);
    bool copied = copy ? copy_lines(reader, copy, limit_bytes, error) : fail_system(path, error);
    if (copy && fclose(copy) == 0 && copied && grown)
        text = arena_text(arena, grown);
    if (copied && !text)
        fail_at(error, (struct location){.file = path}, "out of memory");
    if (length)
        *length = size;
    free(grown);
    text_close(reader);
    return text;
}

char *text_trim(char *text)
{
    static const char blanks[] = " \t\r\n";
    text += strspn(text, blanks);
    size_t length = strlen(text);
    while (length && strchr(blanks, text[length - 1]))
        length--;
    text[length] = '\0';
    return text;
}

const char *text_number(const char *text, char point, double *value)
{
    const char *start = text + (*text == '-' || *text == '+');
    double size;
    size_t length = number_scan_double(start, point, &size);
    if (!length || isinf(size))
        return NULL;
    *value = *text == '-' ? -size : size;
    return start + length;
}
