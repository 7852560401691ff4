/* The writer against the reader, with a plain list of what was written as the reference. */
#include <stdio.h>
#include <string.h>
#include <zstd.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "models/core/random.h"
#include "sim/trace/format/cursor.h"
#include "sim/trace/format/writer.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

enum { CHANNELS = 5, MAX_RECORDS = 150000, MAX_FILE = 4 << 20 };

static const struct chip_bit bits[] = {{.name = "VDQ", .shift = 2, .width = 1}};
static const struct trace_channel channels[CHANNELS] = {
    {.name = "voltage_v", .scale = {.dimension = DIMENSION_VOLTAGE, .unit = 1e-6}},
    {.name = "GPIO", .kind = CHANNEL_PIN},
    {.name = "FLAGS", .kind = CHANNEL_REGISTER, .fields = bits, .field_count = 1},
    {.name = "NAC",
     .long_name = "Nominal Available Capacity",
     .kind = CHANNEL_REGISTER,
     .scale = {.dimension = DIMENSION_CHARGE, .unit = 3.57e-6, .law = SCALE_PER_SENSE_OHM},
     .role = ROLE_REMAINING_CAPACITY,
     .address = 0x0C,
     .type = TYPE_U2},
    {.name = "AI", .kind = CHANNEL_REGISTER},
};
static const struct trace_description description = {.name = "Zelle ü\x1b[2J",
                                                     .part = "bq27200",
                                                     .sense_ohm = 0.02,
                                                     .has_edges = true,
                                                     .speed_hz = 1e5,
                                                     .channels = channels,
                                                     .channel_count = CHANNELS};

/* An edge is its line and the levels after it; a mark is its kind and line. */
struct record {
    int64_t time_ns;
    int64_t values[CHANNELS];
};

static struct record written[TRACE_STREAM_COUNT][MAX_RECORDS];
static size_t written_count[TRACE_STREAM_COUNT];
static struct trace_cursor cursor;
static struct edge_log edge_log;
static struct error error;
static uint8_t file[MAX_FILE];

static uint64_t below(struct random *random, uint64_t limit)
{
    return random_bits(random) % limit;
}

/* Mostly one of `variety` steps, as on a bus; now and then any at all. */
static int64_t random_step_ns(struct random *random, uint64_t variety)
{
    return (int64_t)(below(random, 200) ? 250 * below(random, variety)
                                        : random_bits(random) >> (20 + below(random, 44)));
}

static void vary_row(struct random *random, struct record *row)
{
    static const int64_t extremes[] = {TRACE_UNKNOWN, INT64_MAX, 0, -1};
    row->time_ns++;
    for (size_t i = 0; i < CHANNELS; i++) {
        if (!below(random, 500))
            row->values[i] = extremes[below(random, COUNT_OF(extremes))];
        else if (below(random, 2))
            row->values[i] = step_applied(row->values[i], below(random, 1000));
    }
}

static void mark_text(char text[200], int64_t line)
{
    snprintf(text, 200, "%0*d µs", (int)(line % 150), (int)line);
}

static void write_record(struct trace_writer *writer, struct random *random,
                         enum trace_stream stream, struct record *record)
{
    int64_t *values = record->values;
    if (stream == TRACE_EDGES) {
        values[0] = (int64_t)below(random, LINE_COUNT);
        values[1] ^= INT64_C(1) << values[0];
        edge_log_add(&edge_log, record->time_ns, (enum line)values[0]);
    } else if (stream == TRACE_ROWS) {
        edge_log_flush(&edge_log);
        vary_row(random, record);
        trace_write_row(writer, record->time_ns, values);
    } else {
        char text[200];
        values[0] = (int64_t)below(random, MARK_KINDS);
        values[1] = (int64_t)below(random, 100000);
        mark_text(text, values[1]);
        trace_write_mark(writer, &(struct mark){(enum mark_kind)values[0], record->time_ns,
                                                (unsigned)values[1], "rest", text});
    }
    written[stream][written_count[stream]++] = *record;
}

static const char *write_random_trace(uint64_t seed, size_t count)
{
    const char *path = scratch_path("random.bqt");
    struct trace_writer *writer = trace_writer_open(path, &description, &error);
    assert_non_null(writer);
    edge_log = trace_edge_log(writer);
    struct random random = {seed};
    uint64_t variety = seed % 2 ? 4 : 120; /* fewer keys than codes, or more */
    struct record last[TRACE_STREAM_COUNT] = {[TRACE_EDGES].values[1] = ALL_LINES_HIGH};
    memset(written_count, 0, sizeof written_count);
    for (size_t i = 0; i < count; i++) {
        uint64_t choice = below(&random, 100);
        enum trace_stream stream = choice < 88   ? TRACE_EDGES
                                   : choice < 99 ? TRACE_ROWS
                                                 : TRACE_MARKS;
        last[stream].time_ns += random_step_ns(&random, variety);
        write_record(writer, &random, stream, &last[stream]);
    }
    edge_log_flush(&edge_log);
    assert_true(trace_writer_close(writer, &error));
    return path;
}

static bool cursor_is_at(const struct record *record)
{
    const int64_t *values = record->values;
    if (cursor.time_ns != record->time_ns)
        return false;
    if (cursor.stream == TRACE_EDGES)
        return cursor.line == values[0] && cursor.levels == values[1];
    if (cursor.stream == TRACE_ROWS)
        return memcmp(cursor.values, values, sizeof record->values) == 0;
    char text[200];
    mark_text(text, values[1]);
    return cursor.mark.time_ns == record->time_ns && cursor.mark.kind == values[0] &&
           cursor.mark.line == values[1] && strcmp(cursor.mark.name, "rest") == 0 &&
           strcmp(cursor.mark.text, text) == 0;
}

/* Fails on a record that was not written, or on a gap that is not flagged. */
static size_t count_intact_records(struct trace *trace)
{
    size_t count = 0;
    for (enum trace_stream stream = 0; stream < TRACE_STREAM_COUNT; stream++) {
        trace_seek(&cursor, trace, stream, 0);
        for (size_t i = 0; trace_next(&cursor); i++, count++) {
            while (cursor.after_gap && i < written_count[stream] &&
                   !cursor_is_at(&written[stream][i]))
                i++;
            if (i >= written_count[stream] || !cursor_is_at(&written[stream][i]))
                fail_msg("record %zu of stream %u is not what was written", i, stream);
        }
    }
    return count;
}

static struct trace *open_sound(const char *path)
{
    struct trace *trace = trace_open(path, &error);
    if (!trace)
        fail_msg("%s", error.text);
    assert_null(trace_damage(trace));
    return trace;
}

static size_t load(const char *path)
{
    FILE *stream = fopen(path, "rb");
    assert_non_null(stream);
    size_t size = fread(file, 1, sizeof file, stream);
    fclose(stream);
    assert_between(size, 1, sizeof file - 1);
    return size;
}

static struct trace *open_edited(size_t size)
{
    return trace_open(scratch_bytes("edited.bqt", file, size), &error);
}

TEST(what_is_written_is_read_back)
{
    static const size_t counts[] = {0, 1, 2, 300, 5000, MAX_RECORDS - 1, MAX_RECORDS};
    for (size_t seed = 0; seed < COUNT_OF(counts); seed++) {
        struct trace *trace = open_sound(write_random_trace(seed, counts[seed]));
        assert_int_equal(count_intact_records(trace), counts[seed]);
        assert_null(trace_damage(trace));
        trace_close(trace);
    }
}

TEST(the_description_is_read_back_printable)
{
    struct trace *trace = open_sound(write_random_trace(1, 10));
    const struct trace_description *read = trace_describe(trace);
    assert_string_equal(read->name, "Zelle ü?[2J");
    assert_string_equal(read->part, "bq27200");
    assert_int_equal(read->channel_count, CHANNELS);
    assert_string_equal(read->channels[2].fields[0].name, "VDQ");
    assert_int_equal(read->channels[2].fields[0].shift, 2);
    assert_string_equal(read->channels[3].long_name, "Nominal Available Capacity");
    assert_int_equal(read->channels[3].address, 0x0C);
    assert_int_equal(read->channels[3].role, ROLE_REMAINING_CAPACITY);
    assert_near(trace_quantity(read, 3, 6000), 1.071, 1e-12);
    assert_true(isnan(trace_quantity(read, 0, TRACE_UNKNOWN)));
    trace_close(trace);
}

TEST(a_seek_meets_the_record_before_and_all_from_the_time_on)
{
    struct trace *trace = open_sound(write_random_trace(3, MAX_RECORDS));
    for (enum trace_stream stream = 0; stream < TRACE_STREAM_COUNT; stream++) {
        size_t count;
        const struct trace_chunk *chunks = trace_chunks(trace, stream, &count);
        assert_true(count >= 3);
        for (size_t i = 1, first = chunks[0].count; i < count; first += chunks[i++].count) {
            trace_seek(&cursor, trace, stream, written[stream][first].time_ns + 1);
            assert_true(trace_next(&cursor) && cursor_is_at(&written[stream][first]));
            trace_seek(&cursor, trace, stream, written[stream][first].time_ns);
            assert_true(trace_next(&cursor));
            assert_true(cursor_is_at(&written[stream][first - chunks[i - 1].count]));
        }
    }
    trace_close(trace);
}

static void check_activity(struct trace *trace, const struct trace_chunk *chunk,
                           const struct record *edges)
{
    struct trace_activity activity, expected = {0};
    assert_true(trace_read_activity(trace, chunk, &activity));
    assert_between((chunk->to_ns - chunk->from_ns) >> activity.shift, 64, 127);
    for (size_t i = 0; i < chunk->count; i++)
        expected.edges[(edges[i].time_ns - chunk->from_ns) >> activity.shift][edges[i].values[0]]++;
    assert_memory_equal(activity.edges, expected.edges, sizeof expected.edges);
}

static void check_ranges(struct trace *trace, const struct trace_chunk *chunk,
                         const struct record *rows)
{
    struct trace_range ranges[CHANNELS];
    assert_true(trace_read_ranges(trace, chunk, ranges));
    for (size_t channel = 0; channel < CHANNELS; channel++) {
        struct trace_range expected = {
            .first = rows[0].values[channel], .min = INT64_MAX, .max = INT64_MIN};
        for (size_t i = 0; i < chunk->count; i++) {
            expected.last = rows[i].values[channel];
            expected.min = min_ns(expected.min, expected.last);
            expected.max = max_ns(expected.max, expected.last);
            expected.changed_bits |= (uint64_t)(expected.first ^ expected.last);
        }
        assert_memory_equal(&ranges[channel], &expected, sizeof expected);
    }
}

TEST(summaries_agree_with_the_records)
{
    struct trace *trace = open_sound(write_random_trace(5, MAX_RECORDS));
    for (enum trace_stream stream = TRACE_EDGES; stream <= TRACE_ROWS; stream++) {
        size_t count;
        const struct trace_chunk *chunks = trace_chunks(trace, stream, &count);
        const struct record *records = written[stream];
        for (size_t i = 0; i < count; records += chunks[i++].count) {
            assert_int_equal(chunks[i].from_ns, records[0].time_ns);
            assert_int_equal(chunks[i].to_ns, records[chunks[i].count - 1].time_ns);
            (stream == TRACE_EDGES ? check_activity : check_ranges)(trace, &chunks[i], records);
        }
        assert_int_equal(records - written[stream], written_count[stream]);
    }
    trace_close(trace);
}

TEST(edges_may_be_a_century_apart_repeated_or_out_of_order)
{
    const char *path = scratch_path("odd.bqt");
    struct trace_writer *writer = trace_writer_open(path, &description, &error);
    trace_write_edge(writer, 100, LINE_SDA, false);
    trace_write_edge(writer, 200, LINE_SDA, false);
    trace_write_edge(writer, 50, LINE_SCL, false);
    trace_write_edge(writer, LONGEST_RUN_NS, LINE_SDA, true);
    assert_true(trace_writer_close(writer, &error));
    static const struct record expected[] = {
        {100, {LINE_SDA, 5}}, {100, {LINE_SCL, 4}}, {LONGEST_RUN_NS, {LINE_SDA, 6}}};
    struct trace *trace = open_sound(path);
    trace_seek(&cursor, trace, TRACE_EDGES, 0);
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        assert_true(trace_next(&cursor) && cursor_is_at(&expected[i]));
    assert_false(trace_next(&cursor));
    assert_int_equal(trace_span(trace).min, 100);
    assert_int_equal(trace_span(trace).max, LONGEST_RUN_NS);
    trace_close(trace);
}

TEST(a_cut_off_trace_gives_what_came_before_the_cut)
{
    size_t size = load(write_random_trace(7, MAX_RECORDS)), intact = 0;
    for (size_t eighths = 1; eighths <= 8; eighths++) {
        struct trace *trace = open_edited(size * eighths / 8 - 1);
        assert_contains(trace_damage(trace), "cut off after");
        size_t count = count_intact_records(trace);
        assert_true(count >= intact);
        intact = count;
        trace_close(trace);
    }
    assert_int_equal(intact, MAX_RECORDS);
}

TEST(a_small_trace_that_is_cut_in_half_keeps_some_of_each_stream)
{
    for (size_t records = 1000; records <= 30000; records *= 3) {
        struct trace *trace = open_edited(load(write_random_trace(7, records)) / 2);
        for (enum trace_stream stream = 0; stream < TRACE_STREAM_COUNT; stream++) {
            size_t count = 0;
            for (trace_seek(&cursor, trace, stream, 0); trace_next(&cursor); count++)
                assert_true(cursor_is_at(&written[stream][count]));
            assert_true(10 * count >= written_count[stream]);
        }
        trace_close(trace);
    }
}

TEST(damage_costs_only_its_own_chunk)
{
    const char *path = write_random_trace(9, MAX_RECORDS);
    struct trace *trace = open_sound(path);
    size_t count;
    struct trace_chunk chunk = trace_chunks(trace, TRACE_EDGES, &count)[1];
    trace_close(trace);
    size_t head = (size_t)chunk.offset, body = head + chunk.head_size;
    /* The marker, both sizes and both checksums. */
    const size_t places[] = {head - CHUNK_PREFIX_SIZE, head - 8, head - 4, body - 1,
                             body + chunk.body_size - 1};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        size_t size = load(path);
        file[places[i]] ^= 0x04;
        trace = open_edited(size);
        assert_int_equal(count_intact_records(trace), MAX_RECORDS - chunk.count);
        assert_contains(trace_damage(trace), "only what is intact");
        trace_close(trace);
    }
}

TEST(no_changed_byte_loses_or_alters_a_record_in_silence)
{
    enum { RECORDS = 60 };
    size_t size = load(write_random_trace(11, RECORDS));
    for (size_t i = 0; i < size; i++) {
        file[i] ^= (uint8_t)(1U << i % 8);
        struct trace *trace = open_edited(size);
        file[i] ^= (uint8_t)(1U << i % 8);
        if (!trace) {
            assert_contains(error.text, "edited.bqt: ");
            continue;
        }
        assert_true(count_intact_records(trace) == RECORDS || trace_damage(trace));
        trace_close(trace);
    }
}

/* Puts a chunk with sound checksums after the description, and returns the file's size. */
static size_t forge_chunk(const char *head, size_t head_size, const void *body, size_t body_size)
{
    load(write_random_trace(1, 0));
    uint8_t *chunk = file + FILE_PREFIX_SIZE;
    chunk += CHUNK_PREFIX_SIZE + take_le32(chunk + MARKER_SIZE);
    uint8_t *frames = chunk + CHUNK_PREFIX_SIZE;
    head_size = ZSTD_compress(frames, FRAME_MAX, head, head_size, 1);
    body_size = ZSTD_compress(frames + head_size, FRAME_MAX, body, body_size, 1);
    put_le32(chunk + MARKER_SIZE, head_size);
    put_le32(chunk + MARKER_SIZE + 4, body_size);
    return (size_t)(frames - file) + head_size + body_size;
}

static size_t count_forged(enum trace_stream stream, const void *body, size_t size)
{
    /* The kind, number 0, from 0 for 9 ns, one record, and a summary of zeros. */
    const char head[400] = {(char)stream, 0, 0, 9, 1};
    struct trace *trace = open_edited(forge_chunk(head, sizeof head, body, size));
    size_t count = 0;
    for (trace_seek(&cursor, trace, stream, 0); trace_next(&cursor);)
        count++;
    trace_close(trace);
    return count;
}

TEST(impossible_sizes_and_numbers_are_refused)
{
    static const uint8_t zeros[FRAME_CONTENT_MAX + 1];
    assert_int_equal(count_forged(TRACE_MARKS, zeros, FRAME_CONTENT_MAX), 1);
    assert_int_equal(count_forged(TRACE_MARKS, zeros, FRAME_CONTENT_MAX + 1), 0);
    assert_int_equal(count_forged(TRACE_MARKS, "\0\0\0\xFF\xFF\xFF\x7F", 7), 0); /* a huge text */
    assert_int_equal(count_forged(TRACE_ROWS, "\x09\x05\x01\0", 4), 1);
    assert_int_equal(count_forged(TRACE_ROWS, "\x0A\x05\x01\0", 4), 0); /* after the chunk's end */
    assert_int_equal(count_forged(TRACE_ROWS, "\x09\x06\x01\0", 4), 0); /* no such channel */
    assert_int_equal(count_forged(TRACE_EDGES, "\xFF\x02", 2), 1);
    assert_int_equal(count_forged(TRACE_EDGES, "\xFF\x03", 2), 0); /* no such line */
    assert_int_equal(count_forged(TRACE_EDGES, "\x00", 1), 0);     /* no such code */
}

TEST(wiring_that_is_not_physical_is_refused)
{
    struct trace_description forged[] = {description, description, description, description};
    forged[0].sense_ohm = INFINITY;
    forged[1].speed_hz = NAN;
    forged[2].pullup_ohm = -1;
    forged[3].capacitance_f = INFINITY;
    const char *path = scratch_path("forged.bqt");
    for (size_t i = 0; i < sizeof forged / sizeof *forged; i++) {
        assert_true(trace_writer_close(trace_writer_open(path, &forged[i], &error), &error));
        assert_null(trace_open(path, &error));
        assert_contains(error.text, "the start of the trace is damaged");
    }
}

TEST(other_files_and_newer_versions_are_named)
{
    size_t size = load(write_random_trace(1, 10));
    assert_null(open_edited(0));
    assert_contains(error.text, "the file is empty");
    assert_null(open_edited(60));
    assert_contains(error.text, "the start of the trace is damaged or cut off");
    file[SIGNATURE_SIZE] = 3;
    assert_null(open_edited(size));
    assert_contains(error.text, "format 3, from a newer bqsim");
    assert_null(trace_open(scratch_file("notes.txt", "time_s,current_a,voltage_v\n"), &error));
    assert_contains(error.text, "not a bqsim trace");
}

TEST(a_full_disk_is_reported_and_a_discard_keeps_the_old_file)
{
    struct trace_writer *writer = trace_writer_open("/dev/full", &description, &error);
    assert_non_null(writer);
    assert_false(trace_writer_close(writer, &error));
    assert_contains(error.text, "No space left");

    const char *path = scratch_file("old.bqt", "old");
    trace_writer_discard(trace_writer_open(path, &description, &error));
    assert_string_equal(file_text(path), "old");
}

TEST_MAIN()
