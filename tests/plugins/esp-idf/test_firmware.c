/* The drivers' results, as ESP-IDF 5's sources give them, and the scheduler, as FreeRTOS's manual
 * does. */
#include "tests/plugins/stm32/firmware.h"

/* The board is an ESP32, with 100 ticks a second. */
static struct command_result run_case(const char *name, const char *host, const char *rest)
{
    static bool built;
    if (!built) {
        scratch_file("firmware.c", file_text(SOURCE_DIR "/tests/plugins/esp-idf/firmware.c.in"));
        build("firmware.c --board esp32");
    }
    built = true;
    setenv("CASE", name, 1);
    return run_firmware("bq27500", host, rest, "");
}

static const char *output_of_case(const char *name)
{
    return run_case(name, "", "").out;
}

TEST(tasks_run_by_priority_and_equals_take_turns)
{
    const char *out = output_of_case("priorities");
    assert_contains(out, "order hml73, lent 7, then 1");
    assert_between(number_after(out, "first "), 90, 100);
    assert_between(number_after(out, "second "), 90, 100);
    assert_contains(out, "starved 0");
    assert_contains(out, "outlived the halt");
}

TEST(waits_end_at_ticks_and_objects_wake_their_tasks)
{
    const char *out = output_of_case("objects");
    assert_contains(
        out, "tick 1 ms; got 0 in 50 ms; held 2; items 123; bits 3 in 20 ms, then 0; given 2");
    assert_contains(out, "streamed 5, fitted 0, cut 0: abxyz\n");
    assert_contains(out, "stop ESP_ERR_INVALID_STATE");
    assert_contains(out, "timers 3 142"); /* 1 s holds so many periods of 300 ms and 7 ms */
}

TEST(what_would_panic_the_board_fails_the_run)
{
    static const char *const cases[][2] = {
        {"returning", "the task 'lazy' returned from its function"},
        {"critical", "the task 'main' made a call that blocks, with interrupts off"},
        {"both_drivers", "with which ESP-IDF aborts"},
        {"new_driver", "ESP_ERROR_CHECK failed with ESP_ERR_INVALID_STATE at firmware.c:"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct command_result result = run_case(cases[i][0], "", "");
        assert_contains(result.out, cases[i][1]);
        assert_int_equal(result.status, 1);
    }
}

TEST(an_edge_wakes_a_task_while_another_is_busy)
{
    const char *out = run_case("pins", "pins: {4: SDA, GPIO5: SDA}", "duration: 1 s").out;
    assert_contains(out, "unset 0");
    assert_contains(out, "input 1");
    assert_contains(out, "output ESP_ERR_INVALID_ARG");
    assert_contains(out, "early ESP_ERR_INVALID_STATE");
    assert_between(number_after(out, "latency "), 1, 20);
}

static void assert_lines(const char *out, const char *const *lines)
{
    for (; *lines; lines++)
        assert_contains(out, text_of("] %s\n", *lines));
}

TEST(the_older_driver_gives_its_errors)
{
    const char *out = output_of_case("old_driver");
    assert_lines(out, (const char *[]){"uninstalled ESP_ERR_INVALID_STATE", "twice ESP_FAIL",
                                       "too long ESP_ERR_INVALID_ARG", "longest ESP_OK",
                                       "absent ESP_FAIL", "no ticks ESP_ERR_TIMEOUT", "read ESP_OK",
                                       "3800 mV", "unchecked ESP_OK", "floating FF", NULL});
}

TEST(the_newer_driver_gives_its_errors)
{
    assert_lines(output_of_case("new_driver"),
                 (const char *[]){"bus ESP_OK", "bus ESP_ERR_INVALID_STATE", "present ESP_OK",
                                  "absent ESP_ERR_NOT_FOUND", "under a tick ESP_ERR_INVALID_STATE",
                                  "two ticks ESP_OK", NULL});
}

TEST(a_stretch_past_the_controllers_limit_fails)
{
    static const struct {
        const char *name, *limit, *stretch, *result;
    } cases[] = {
        /* The fault adds to the 40 us that the gauge takes anyway. */
        /* 0 leaves the default: ten clock periods, or 2 ms. The register counts at 80 MHz, to 13.1
           ms. */
        {"old_stretch", "0", "50 us", "ESP_OK"},
        {"old_stretch", "0", "80 us", "ESP_ERR_TIMEOUT"},
        {"old_stretch", "400000", "4.9 ms", "ESP_OK"},
        {"old_stretch", "400000", "5.1 ms", "ESP_ERR_TIMEOUT"},
        {"new_stretch", "0", "1.9 ms", "ESP_OK"},
        {"new_stretch", "0", "2.1 ms", "ESP_ERR_INVALID_STATE"},
        {"new_stretch", "50000", "13 ms", "ESP_OK"},
        {"new_stretch", "50000", "13.3 ms", "ESP_ERR_INVALID_STATE"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        setenv("LIMIT", cases[i].limit, 1);
        const char *steps = text_of(
            "steps:\n- fault: {kind: stretch, time: %s, count: 1}\n- rest: 3 s", cases[i].stretch);
        assert_contains(run_case(cases[i].name, "", steps).out,
                        text_of("read %s\n", cases[i].result));
    }
}

TEST(deep_sleep_keeps_only_rtc_memory_and_logging_has_levels)
{
    const char *out = output_of_case("sleeps");
    assert_lines(out, (const char *[]){"boot 1, count 1, by timer 0", "boot 3, count 1, by timer 1",
                                       "I (0) test: -5", NULL});
    assert_null(strstr(out, "hidden"));
}

TEST_MAIN()
