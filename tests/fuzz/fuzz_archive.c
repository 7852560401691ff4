/*
 * The members of a workbook or a sigrok session, parted by form feeds: each is a line with its
 * name, and then its bytes. They are zipped here, since no mutation of an archive would keep its
 * CRCs.
 */
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "sim/base/text/text.h"
#include "sim/trace/capture/capture.h"
#include "tests/fuzz/fuzz.h"

static void write_archive(const char *path, const uint8_t *data, size_t size)
{
    zipFile archive = zipOpen(path, APPEND_STATUS_CREATE);
    fuzz_assert(archive);
    for (const uint8_t *end = data + size, *line_end;
         (line_end = memchr(data, '\n', (size_t)(end - data)));) {
        const uint8_t *bytes = line_end + 1, *feed = memchr(bytes, '\f', (size_t)(end - bytes));
        char *name = fuzz_text(data, (size_t)(line_end - data));
        fuzz_assert(zipOpenNewFileInZip(archive, name, NULL, NULL, 0, NULL, 0, NULL, 0, 0) ==
                    ZIP_OK);
        fuzz_assert(zipWriteInFileInZip(archive, bytes, (unsigned)((feed ? feed : end) - bytes)) ==
                    ZIP_OK);
        free(name);
        data = feed ? feed + 1 : end;
    }
    fuzz_assert(zipClose(archive, NULL) == ZIP_OK);
}

static void read_table(const char *path)
{
    struct error error = {0};
    struct text_reader *reader = text_open_table(path, NULL, &error);
    struct text_line line;
    enum text_result result = TEXT_ERROR;
    while (reader && (result = text_next(reader, &line, &error)) == TEXT_LINE)
        fuzz_assert(strlen(line.text) == line.length);
    fuzz_accepted(result == TEXT_END, &error);
    text_close(reader);
}

static void read_capture(const char *path)
{
    struct error error = {0};
    struct capture *capture = capture_open(path, &(struct capture_options){0}, &error);
    struct capture_edge edge;
    enum capture_result result = CAPTURE_ERROR;
    for (int64_t last_ns = 0;
         capture && (result = capture_next(capture, &edge, &error)) == CAPTURE_EDGE;
         last_ns = edge.time_ns)
        fuzz_assert(edge.time_ns >= last_ns);
    fuzz_accepted(result == CAPTURE_END, &error);
    capture_close(capture);
}

void fuzz_archive(const uint8_t *data, size_t size)
{
    const char *path = fuzz_path("input.zip");
    write_archive(path, data, size);
    read_table(path);
    read_capture(path);
}
