/* The real window under real key and mouse events. Its C key tells what it shows. */
#include "models/core/nanoseconds.h"
#include "tests/support/check.h"
#include "tests/viewer/desktop.h"
#include "viewer/picture.h"
#include "viewer/time_axis.h"

#define SCENARIO                                                                                   \
    "name: Bench\n"                                                                                \
    "chip: {part: bq27542-g1, preset: golden}\n"                                                   \
    "steps:\n"                                                                                     \
    "  - rest: 20 s\n"                                                                             \
    "  - discharge: {current: 500 mA, for: 30 s}\n"                                                \
    "  - expect: cell.voltage > 5 V\n"                                                             \
    "  - rest: 10 s\n"                                                                             \
    "  - i2c: {write: [0x08, 0, 0]}\n"                                                             \
    "  - rest: 1 h\n"                                                                              \
    "duration: 100 s\n"
#define LANES "Steps,Voltage,Current,SCL"

/* The same view in this process, which knows where things are. */
static struct view *expected_view;
static struct layout layout;

static void open_views(const char *words, double width, double height)
{
    struct error error;
    start_viewer(text_of("view out --lanes " LANES " %s", words));
    expected_view = view_open(scratch_path("out"), &(struct capture_options){0}, &error);
    assert_non_null(expected_view);
    expected_view->width = width;
    expected_view->height = height;
    assert_true(view_default_lanes(expected_view, &error) &&
                view_pick_lanes(expected_view, LANES, &error));
    layout_make(&layout, expected_view);
}

static void open_window(void)
{
    open_views("", 1400, 900);
}

static const char *shown(void)
{
    user("key c");
    const char *line;
    do {
        line = next_line(viewer);
        assert_non_null(line);
    } while (!strstr(line, "bqsim view"));
    return line;
}

static double seconds(const char *command, const char *option)
{
    assert_contains(command, text_of("%s ", option));
    return strtod(strstr(command, text_of("%s ", option)) + strlen(option), NULL);
}

#define assert_shows(from_s, to_s, tolerance_s)                                                    \
    do {                                                                                           \
        const char *command = shown();                                                             \
        assert_near(seconds(command, "--from"), from_s, tolerance_s);                              \
        assert_near(seconds(command, "--to"), to_s, tolerance_s);                                  \
    } while (0)

static const char *move_to(double x, double y)
{
    return text_of("mousemove %.0f %.0f", x, y);
}

static const char *onto(struct box box)
{
    return move_to(box.x + box.width / 2, box.y + box.height / 2);
}

static const char *onto_lane(int lane, double fraction)
{
    return move_to(layout.plot.x + fraction * layout.plot.width,
                   layout.rows[lane].y + layout.rows[lane].height / 2);
}

static void assert_screen_matches(double scale)
{
    struct error error;
    struct canvas *canvas = canvas_new((int)(expected_view->width * scale),
                                       (int)(expected_view->height * scale), scale, &error);
    assert_non_null(canvas);
    picture_draw(expected_view, canvas);
    const SDL_Surface *picture = canvas_surface(canvas);
    for (int waited_ms = 0; !screen_equals(picture->pixels, picture->w, picture->h, picture->pitch);
         waited_ms += POLL_MS) {
        assert_true(waited_ms < PATIENCE_MS);
        usleep(POLL_MS * 1000);
    }
    canvas_free(canvas);
}

TEST(keys_zoom_and_pan)
{
    open_window();
    assert_shows(0, 100, 0);
    user("key plus plus minus");
    assert_shows(25, 75, 0);
    user("key Right");
    assert_shows(35, 85, 0);
    user("key Home Left");
    assert_shows(0, 50, 0);
    user("key End");
    assert_shows(50, 100, 0);
    user("key --delay 1 --repeat 40 plus");
    assert_shows(75, 75, 2e-8);
    user("key F minus");
    assert_shows(0, 100, 0);
    user("key q");
    assert_int_equal(finish(&viewer, 0), 0);
}

TEST(the_mouse_zooms_and_pans)
{
    open_window();
    user("%s click 4", onto_lane(1, 0.3));
    assert_shows(10, 76.67, 0.1);
    user("key f %s mousedown 3 %s mouseup 3", onto_lane(1, 0.6), onto_lane(1, 0.2));
    assert_shows(20, 60, 0.1);
    user("%s mousedown 1 %s mouseup 1", onto_lane(1, 0.75), onto_lane(1, 0.25));
    assert_shows(40, 80, 0.2);
    user("%s click 1", onto(layout.overview));
    assert_shows(30, 70, 0.2);
}

TEST(cursors_snap_step_and_drag)
{
    open_window();
    user("%s click 1", onto_lane(0, 0.203));
    assert_near(seconds(shown(), "--cursor"), 20, 0);
    user("key n");
    assert_near(seconds(shown(), "--cursor"), 50, 0);
    user("key p %s keydown shift click 1 keyup shift", onto_lane(1, 0.8));
    assert_near(seconds(shown(), "--cursor-b"), 80, 0.1);
    user("mousedown 1 %s mouseup 1 key z", onto_lane(1, 0.4));
    assert_shows(19, 41, 0.1);
    user("key Escape");
    assert_null(strstr(shown(), "--cursor"));
}

TEST(choosing_a_problem_goes_to_it)
{
    open_window();
    user("key bracketright");
    assert_near(seconds(shown(), "--cursor"), 50, 0);
    user("%s click 1", move_to(100, layout.problem_list.y + 1.5 * ROW_HEIGHT));
    assert_contains(shown(), "--problem 2");
    assert_shows(60, 60, 0.01);
    user("key f bracketleft");
    assert_contains(shown(), "--problem 1");
    user("key t");
    assert_shows(60, 60, 0.01);
}

TEST(lanes_are_found_moved_resized_and_hidden)
{
    open_window();
    user("key Down Down shift+Up slash type 'sdx'");
    user("key BackSpace a Return");
    assert_contains(shown(), "'Voltage,SDA,Steps,Current,SCL'");
    user("key h Down shift+Down");
    assert_contains(shown(), "'" LANES "'");
    double bottom = layout.rows[1].y + layout.rows[1].height;
    user("%s mousedown 1 %s mouseup 1", move_to(50, bottom), move_to(50, layout.rows[1].y + 100));
    assert_contains(shown(), ",Voltage:100,Current,SCL'");
    user("%s mousedown 1 %s mouseup 1", move_to(50, layout.rows[1].y + 50),
         move_to(50, layout.rows[0].y + 5));
    assert_contains(shown(), "'Voltage:100,Steps");
    user("key ctrl+Down");
    assert_contains(shown(), "'Voltage:116,Steps");
    user("%s click 1", onto(layout_hide_button(&layout, 0)));
    assert_contains(shown(), "--lanes 'Steps");
}

TEST(reloading_keeps_the_view)
{
    shell("cp -r out again");
    start_viewer("view again --from 10s --to 30s --cursor 15s --lanes Current:90,Steps");
    const char *before = shown();
    shell("bqsim run bench.yaml -o again --set 'duration=200 s'");
    user("key r");
    assert_string_equal(shown(), before);
    user("key End");
    assert_shows(180, 200, 0);
    shell("rm -r again");
    user("key r");
    assert_shows(180, 200, 0);
}

TEST(a_saved_picture_is_that_of_the_copied_command)
{
    open_window();
    scratch_file("bqsim-1.png", "mine");
    user("key plus g %s click 1 key s", onto_lane(1, 0.5));
    assert_int_equal(
        shell("DISPLAY= %s --png same.png && cmp same.png bqsim-2.png", shown()).status, 0);
    assert_string_equal(file_text(scratch_path("bqsim-1.png")), "mine");
}

TEST(the_screen_follows_the_size_and_the_panels)
{
    open_views("--size 700x450 --scale 2", 700, 450);
    assert_screen_matches(2);
    user("key g question");
    expected_view->shows_registers = true;
    expected_view->transient.overlay = OVERLAY_KEYS;
    assert_screen_matches(2);
    user("key Escape g %s click 4", move_to(2 * layout.plot.x + layout.plot.width, 300));
    assert_shows(16.67, 83.33, 0.2);
    user("key f mousemove 1 1 windowsize %s 1000 800", window_id);
    expected_view->shows_registers = false;
    expected_view->transient.overlay = OVERLAY_NONE;
    expected_view->width = 500;
    expected_view->height = 400;
    assert_screen_matches(2);
}

TEST(it_sleeps_when_idle)
{
    open_window();
    assert_screen_matches(1);
    const char *count = text_of("grep ctxt_switches /proc/%d/status", viewer.id);
    const char *script = text_of("a=$(%s); sleep 0.2; test \"$a\" = \"$(%s)\"", count, count);
    for (int tries = 0; shell("%s", script).status != 0; tries++)
        assert_true(tries < 20);
}

TEST(run_opens_its_view_and_cleans_up)
{
    shell("mkdir temporary");
    setenv("TMPDIR", scratch_path("temporary"), 1);
    start_viewer("run bench.yaml --view");
    unsetenv("TMPDIR");
    assert_contains(shown(), "/temporary/bqsim-");
    user("key q");
    assert_int_equal(WEXITSTATUS(finish(&viewer, 0)), 1);
    assert_int_equal(shell("rmdir temporary").status, 0);
}

TEST(bad_options_are_refused_by_name)
{
    static const char *const cases[][2] = {
        {"", "use --png"},
        {"--size 800", "such as 1400x900"},
        {"--size 800x10", "200"},
        {"--from 2h", "runs from 0 s to 1 min 40 s"},
        {"--from 2s --to 1s", "not before"},
        {"--lanes Currant", "did you mean 'Current'"},
        {"--problem 9", "--problem"},
        {"--png out/trace.bqt", "the input itself"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct command_result result = shell("env -u DISPLAY bqsim view out %s", cases[i][0]);
        assert_int_equal(result.status, 2);
        assert_contains(result.err, cases[i][1]);
    }
}

TEST(a_cut_trace_is_drawn_with_a_warning)
{
    struct command_result result =
        shell("head -c -20 out/trace.bqt >cut.bqt && bqsim view cut.bqt --png cut.png");
    assert_int_equal(result.status, 0);
    assert_contains(result.err, "cut.bqt: warning:");
}

TEST(ticks_are_round_at_every_zoom)
{
    static struct time_axis axis;
    int64_t start_ns = 29 * NS_PER_DAY + 3 * NS_PER_HOUR + 4567890123;
    for (int64_t length_ns = 10; length_ns < LONGEST_RUN_NS; length_ns += length_ns / 3) {
        time_axis_make(&axis, (struct window_ns){start_ns, start_ns + length_ns}, 1000, 100);
        assert_in_range(axis.count, 3, 11);
        for (size_t i = 0; i < axis.count; i++) {
            int64_t read_ns;
            struct error error;
            assert_true(units_parse_duration(axis.ticks[i].label.text + (axis.origin_ns > 0),
                                             &read_ns, (struct location){0}, &error) ||
                        axis.ticks[i].time_ns > LONGEST_RUN_NS);
            if (axis.ticks[i].time_ns <= LONGEST_RUN_NS)
                assert_int_equal(axis.origin_ns + read_ns, axis.ticks[i].time_ns);
        }
    }
    assert_string_equal(time_text(start_ns, NS_PER_MS).text, "29 d 3 h 4.568 s");
    assert_string_equal(time_text(66500, 1).text, "66.5 µs");
}

static int record(void **state __attribute__((unused)))
{
    static const char *const settings[] = {"DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER",
                                           "GDK_SCALE"};
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++)
        unsetenv(settings[i]);
    /* SDL never shuts down the D-Bus library that it starts. */
    setenv("LSAN_OPTIONS",
           text_of("print_suppressions=0:suppressions=%s",
                   scratch_file("leaks.txt", "leak:libdbus-1.so\n")),
           1);
    scratch_file("bench.yaml", SCENARIO);
    return shell("bqsim run bench.yaml -o out").status != 1;
}

static int close_window(void **state __attribute__((unused)))
{
    if (expected_view)
        view_close(expected_view);
    expected_view = NULL;
    return viewer.id ? finish(&viewer, SIGTERM) : 0;
}

static int stop_server(void **state __attribute__((unused)))
{
    finish(&server, SIGTERM);
    return 0;
}

TEST_MAIN(.teardown = close_window, .group_setup = record, .group_teardown = stop_server)
