/* Draws, and looks at the pixels. */
#include <math.h>
#include <png.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/trace/format/writer.h"
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "viewer/lanes.h"

#define MONTH_NS (30 * NS_PER_DAY)

static const struct box axis = {20, 20, 60, 100};
static const struct box plot = {80, 20, 900, 100};
static struct lane lanes[MAX_LANES];
static size_t lane_count;

static struct canvas *blank(double scale)
{
    struct error error;
    struct canvas *canvas = canvas_new((int)(1000 * scale), (int)(140 * scale), scale, &error);
    if (!canvas)
        fail_msg("%s", error.text);
    return canvas;
}

struct ink {
    size_t pixels;
    double left, top, right, bottom;
};

/* Where the colour is in the box; for the background, where it is not. */
static struct ink find(struct canvas *canvas, struct box box, enum colour colour)
{
    const SDL_Surface *surface = canvas_surface(canvas);
    double scale = canvas_scale(canvas);
    struct ink ink = {0, INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (int y = (int)(box.y * scale); y < (box.y + box.height) * scale; y++)
        for (int x = (int)(box.x * scale); x < (box.x + box.width) * scale; x++) {
            uint32_t pixel = ((const uint32_t *)surface->pixels)[y * surface->pitch / 4 + x];
            if ((pixel == canvas_rgb(colour)) != (colour == COLOUR_BACKGROUND))
                ink = (struct ink){ink.pixels + 1, fmin(ink.left, x / scale),
                                   fmin(ink.top, y / scale), fmax(ink.right, (x + 1) / scale),
                                   fmax(ink.bottom, (y + 1) / scale)};
        }
    return ink;
}

static struct ink all_ink(struct canvas *canvas)
{
    return find(canvas, canvas_bounds(canvas), COLOUR_BACKGROUND);
}

static struct timeline *open_at(const char *path)
{
    struct error error;
    struct timeline *timeline =
        timeline_open(path, &(struct capture_options){.noise_ns = -1}, &error);
    if (!timeline)
        fail_msg("%s", error.text);
    lane_count = lanes_list(timeline, timeline_span(timeline), 700, lanes);
    return timeline;
}

static const struct lane *lane_named(const char *name)
{
    for (size_t i = 0; i < lane_count; i++)
        if (strcmp(lanes[i].name, name) == 0)
            return &lanes[i];
    fail_msg("no lane is named %s", name);
}

static void redraw(struct canvas *canvas, const struct lane *lane, struct timeline *timeline,
                   struct window_ns window)
{
    canvas_fill(canvas, canvas_bounds(canvas), COLOUR_BACKGROUND, 1);
    lane_draw(lane, timeline, canvas, window, axis, plot);
}

/* At rest but for 1 ms on day 10, when every signal pulses. Each kind of mark has its own day. */
static struct timeline *open_month(void)
{
    static const struct chip_bit bits[] = {{"PULSED", 0, 1}, {"STEADY", 1, 1}};
    static const struct trace_channel channels[] = {
        {"voltage_v", "Voltage", CHANNEL_TRUTH, {DIMENSION_VOLTAGE, 1e-3}, ROLE_VOLTAGE},
        {"GPOUT", "", CHANNEL_PIN},
        {"FLAGS", "", CHANNEL_REGISTER, .role = ROLE_FLAGS, .type = TYPE_H1, .fields = bits,
         .field_count = 2}};
    const struct trace_description description = {"month",
                                                  "none",
                                                  0.02,
                                                  NS_PER_HOUR,
                                                  BUS_HDQ,
                                                  true,
                                                  .channels = channels,
                                                  .channel_count = COUNT_OF(channels)};
    const int64_t resting[] = {3800, 0, 2};
    const int64_t pulsed[] = {4200, 1, 3};
    const char *path = scratch_path("month.bqt");
    struct error error;
    struct trace_writer *writer = trace_writer_open(path, &description, &error);
    assert_non_null(writer);
    for (int64_t time_ns = 0; time_ns <= MONTH_NS; time_ns += NS_PER_HOUR) {
        trace_write_row(writer, time_ns, resting);
        if (time_ns != 10 * NS_PER_DAY)
            continue;
        trace_write_row(writer, time_ns + NS_PER_S, resting);
        trace_write_row(writer, time_ns + NS_PER_S, pulsed);
        trace_write_row(writer, time_ns + NS_PER_S + NS_PER_MS, pulsed);
        trace_write_row(writer, time_ns + NS_PER_S + NS_PER_MS, resting);
        trace_write_edge(writer, time_ns + NS_PER_S, LINE_HDQ, false);
        trace_write_edge(writer, time_ns + NS_PER_S + NS_PER_MS, LINE_HDQ, true);
    }
    for (enum mark_kind kind = MARK_EXPECTATION; kind <= MARK_NOTE; kind++)
        trace_write_mark(writer, &(struct mark){kind, 5 * NS_PER_DAY * kind, 0, "", ""});
    assert_true(trace_writer_close(writer, &error));
    return open_at(path);
}

static struct timeline *open_run(void)
{
    scratch_file("run.yaml", "chip: bq27200\ncell: {model: lco-1100, soc: 50 %}\nsteps:\n"
                             "  - rest: 10 s\n"
                             "  - read: {register: VOLT}\n"
                             "  - charge: {current: 500 mA, for: 10 min}\n");
    assert_int_equal(shell("bqsim run run.yaml -o run").status, 0);
    return open_at(scratch_path("run"));
}

TEST(text_stays_in_its_box_at_any_scale)
{
    static const char text[] = "25 °C for a very long time, and 20 mΩ all the while";
    for (int quarters = 4; quarters <= 8; quarters++) {
        struct canvas *canvas = blank(quarters / 4.0);
        for (int width = 30; width < 400; width += 83) {
            struct box box = {100, 10, width, 60};
            canvas_fill(canvas, canvas_bounds(canvas), COLOUR_BACKGROUND, 1);
            canvas_text(canvas, box, ALIGN_CENTRE, FONT_BOLD, COLOUR_TEXT, text);
            double needed = canvas_paragraph(canvas, box, FONT_PLAIN, COLOUR_TEXT, text);
            assert_true(needed * width >= canvas_text_width(canvas, FONT_PLAIN, text) * 12);
            struct ink ink = all_ink(canvas);
            assert_between(ink.left, 100, 103);
            assert_between(ink.right, 110, 100 + width + 0.5);
            assert_between(ink.bottom, 20, 70);
        }
        canvas_free(canvas);
    }
}

TEST(lines_are_crisp_and_the_png_holds_them)
{
    struct canvas *canvas = blank(2);
    canvas_line(canvas, 10, 20.3, 110, 20.3, 1, COLOUR_ORANGE);
    assert_int_equal(all_ink(canvas).pixels, 400);
    struct error error;
    assert_false(canvas_save_png(canvas, scratch_path("absent/line.png"), &error));
    assert_true(canvas_save_png(canvas, scratch_path("line.png"), &error));
    canvas_free(canvas);

    static uint8_t pixels[280][2000][3];
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_file(&image, scratch_path("line.png")));
    assert_true(image.width == 2000 && image.height == 280 && image.format == PNG_FORMAT_RGB);
    assert_true(png_image_finish_read(&image, NULL, pixels, 0, NULL));
    assert_memory_equal(pixels[40][100], ((uint8_t[]){230, 159, 0}), 3);
}

TEST(a_millisecond_survives_a_month)
{
    static const char *const names[] = {"Voltage", "GPOUT", "FLAGS.PULSED", "HDQ"};
    struct timeline *timeline = open_month();
    for (int scale = 1; scale <= 2; scale++) {
        struct canvas *canvas = blank(scale);
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            const struct lane *lane = lane_named(names[i]);
            redraw(canvas, lane, timeline, (struct window_ns){0, MONTH_NS});
            struct ink ink = find(canvas, (struct box){plot.x, 62, plot.width, 4}, lane->colour);
            assert_near(ink.left, plot.x + plot.width / 3, 2);
            assert_near(ink.right, plot.x + plot.width / 3, 3);
        }
        canvas_free(canvas);
    }
    timeline_close(timeline);
}

TEST(markers_differ_in_shape)
{
    struct timeline *timeline = open_month();
    struct canvas *canvas = blank(2);
    redraw(canvas, lane_named("Markers"), timeline, (struct window_ns){0, MONTH_NS});
    size_t areas[MARK_NOTE + 1] = {0};
    for (enum mark_kind kind = MARK_EXPECTATION; kind <= MARK_NOTE; kind++) {
        double x = plot.x + plot.width * (int)kind / 6;
        struct ink ink = find(canvas, (struct box){x - 20, 60, 40, 20}, COLOUR_BACKGROUND);
        assert_near((ink.left + ink.right) / 2, x, 1);
        areas[kind] = ink.pixels;
        for (enum mark_kind other = MARK_EXPECTATION; other < kind; other++)
            assert_int_not_equal(areas[other], areas[kind]);
    }
    int64_t next_ns = 0;
    assert_true(lane_next_event(lane_named("Markers"), timeline, 5 * NS_PER_DAY, 1, REACH_ANYWHERE,
                                &next_ns));
    assert_int_equal(next_ns, 10 * NS_PER_DAY);
    assert_false(lane_next_event(lane_named("Markers"), timeline, 5 * NS_PER_DAY, -1,
                                 REACH_ANYWHERE, &next_ns));
    canvas_free(canvas);
    timeline_close(timeline);
}

TEST(only_flags_that_change_are_shown)
{
    struct timeline *timeline = open_month();
    assert_true(lane_named("FLAGS.PULSED")->shown);
    assert_false(lane_named("FLAGS.STEADY")->shown);
    static const char *const values[][2] = {
        {"Voltage", "3.8 V"}, {"FLAGS.STEADY", "set"}, {"FLAGS", "0x02"}, {"HDQ", "high"}};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        char text[40];
        lane_value_text(lane_named(values[i][0]), timeline, 20 * NS_PER_DAY, text, sizeof text);
        assert_string_equal(text, values[i][1]);
    }
    timeline_close(timeline);
}

static int count_rows(struct canvas *canvas)
{
    int rows = 0;
    bool was_inked = false;
    for (int y = 0; y < plot.height; y++) {
        bool inked =
            find(canvas, (struct box){plot.x, plot.y + y, plot.width, 1}, COLOUR_BACKGROUND)
                .pixels > 0;
        rows += inked && !was_inked;
        was_inked = inked;
    }
    return rows;
}

TEST(decoding_deepens_with_the_zoom)
{
    struct timeline *timeline = open_run();
    struct canvas *canvas = blank(1);
    struct window_ns read;
    assert_true(timeline_next_transaction(timeline, 9 * NS_PER_S, 1, REACH_ANYWHERE, &read));
    int64_t length_ns = read.max - read.min;
    static const struct {
        int lengths, rows;
    } zooms[] = {{1000, 1}, {12, 2}, {1, 3}};
    for (size_t i = 0; i < COUNT_OF(zooms); i++) {
        redraw(canvas, lane_named("I2C bus"), timeline,
               (struct window_ns){read.min, read.min + zooms[i].lengths * length_ns});
        assert_int_equal(count_rows(canvas), zooms[i].rows);
    }
    char text[80];
    lane_value_text(lane_named("I2C bus"), timeline, read.min + length_ns / 2, text, sizeof text);
    assert_contains(text, " mV");

    assert_true(lane_named("Voltage") < lane_named("SCL"));
    lane_count = lanes_list(timeline, read, 500, lanes);
    assert_true(lane_named("SCL") < lane_named("Voltage"));
    assert_between(lane_named("SCL")->height, 60, 200);
    canvas_free(canvas);
    timeline_close(timeline);
}

TEST(every_lane_keeps_to_its_place_and_the_defaults_fit)
{
    struct timeline *timeline = open_run();
    struct canvas *canvas = blank(1);
    for (int64_t half_ns = 1; half_ns < NS_PER_DAY; half_ns *= 300) {
        for (size_t i = 0; i < lane_count; i++)
            lane_draw(&lanes[i], timeline, canvas,
                      (struct window_ns){10 * NS_PER_S - half_ns, 10 * NS_PER_S + half_ns}, axis,
                      plot);
        struct ink ink = all_ink(canvas);
        assert_true(ink.left >= axis.x && ink.right <= plot.x + plot.width);
        assert_true(ink.top >= plot.y && ink.bottom <= plot.y + plot.height);
    }
    for (int height = 200; height <= 1000; height += 200) {
        double used = 0;
        lane_count = lanes_list(timeline, timeline_span(timeline), height, lanes);
        for (size_t i = 0; i < lane_count; i++)
            used += lanes[i].shown ? lanes[i].height : 0;
        assert_between(used, height - 10, height);
    }
    canvas_free(canvas);
    timeline_close(timeline);
}

TEST_MAIN()
