/* The adapter against Arduino's own AVR core on simavr: the same sketches, scenarios and faults. */
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/buffer.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define HERE SOURCE_DIR "/tests/plugins/avr/"

enum { MOST_TIMES = 16 };

struct outcome {
    char lines[4000]; /* what the sketch printed, less its times */
    long times_us[MOST_TIMES];
    size_t time_count;
    const char *rules;
};

static void build(const char *sketch, const char *flags)
{
    struct command_result result = shell("'" HERE "build-sketch.sh' '" HERE "%s' uno.elf %s && "
                                         "bqsim plugin '" HERE "%s' -DBOOT_MS=0 %s -o host.so",
                                         sketch, flags, sketch, flags);
    if (result.status != 0)
        fail_msg("%s: %s", sketch, result.err);
}

static struct outcome play(const char *host, const char *steps)
{
    scratch_file("run.yaml", text_of("cell: {model: supply, voltage: 3.85 V}\n"
                                     "chip: {part: bq27542-g1, tolerance: ideal}\n"
                                     "host: {%s}\nsteps: [%s]\n",
                                     host, steps));
    struct command_result result = shell("bqsim run run.yaml --json >report.json");
    assert_int_equal(result.status, 0);
    struct outcome outcome = {
        .rules = shell("grep -o '\"rule\": *\"[^\"]*\"' report.json | sort -u").out};
    struct buffer lines = BUFFER_OVER(outcome.lines);
    for (const char *at = result.err; (at = strstr(at, "] "));) {
        at += strlen("] ");
        int length = (int)strcspn(at, "\n");
        if (at[0] == '~' && outcome.time_count < MOST_TIMES)
            outcome.times_us[outcome.time_count++] = strtol(strchr(at, ' '), NULL, 10);
        else if (strncmp(at, "bqsim:", strlen("bqsim:")) != 0)
            buffer_add(&lines, "%.*s\n", length, at);
        at += length;
    }
    return outcome;
}

/* `expected` is in the real core's output or its rules, to show that the case did its job. */
static void compare(const char *steps, const char *expected)
{
    struct outcome real = play("avr: uno.elf", steps), ours = play("plugin: ./host.so", steps);
    assert_contains(text_of("%s%s", real.lines, real.rules), expected);
    /* Giving up on a stretch changes no wire, so only the bench's own master can report it. */
    if (strstr(steps, "stretch") && strstr(real.lines, "5 0 -1 1\n5 0 -1 1\n"))
        real.rules = text_of("%s\"rule\": \"i2c.stretch-ignored\"\n", real.rules);
    if (strcmp(ours.lines, real.lines) != 0 || strcmp(ours.rules, real.rules) != 0)
        fail_msg("%s\nThe real core:\n%s%s\nThe adapter:\n%s%s", steps, real.lines, real.rules,
                 ours.lines, ours.rules);
    assert_int_equal(ours.time_count, real.time_count);
    for (size_t i = 0; i < real.time_count; i++)
        assert_near(ours.times_us[i], real.times_us[i], 30 + 0.05 * (double)real.times_us[i]);
}

TEST(text_and_arithmetic_agree)
{
    build("text.ino", "");
    compare("wait: 300 ms", "done");
}

TEST(wires_results_buffers_and_clock_agree)
{
    build("bus.ino", "");
    compare("wait: 2.2 s", "done");
}

TEST(only_the_sketch_makes_a_gap_between_packets)
{
    build("faults.ino", "-DGAP=");
    compare("wait: 1.6 s", "i2c.bus-free");
    build("faults.ino", "'-DGAP=delayMicroseconds(66)'");
    compare("wait: 1.6 s", "0 2 38 0");
    assert_string_equal(play("plugin: ./host.so", "wait: 1.6 s").rules, "");
    build("faults.ino", "'-DGAP=Serial.println(code + 10)'");
    compare("wait: 1.6 s", "0 2 38 0");
}

TEST(clocks_break_the_same_rules)
{
    build("faults.ino", "-DNO_BEGIN");
    compare("wait: 1.6 s", "\"i2c.");
    build("faults.ino", "-DCLOCK=400000");
    compare("wait: 1.6 s", "0 2 38 0");
}

TEST_ON(faults_have_the_same_effects, "", "-DRESETS=true", "-DRESETS=false")
{
    static const char *const faults[][3] = {
        /* The fault, and what shows it without a time-out and with one. */
        {"kind: nack, count: 1", "2 2", "2 2"},
        {"kind: stuck-low, for: 150 ms", "done", "5 0 -1 1"},
        {"kind: stuck-low, line: SCL, for: 150 ms", "done", "5 0 -1 1"},
        {"kind: stuck-low", "0 2 38 0", "5 0 -1 1"},
        {"kind: stretch, time: 10 ms, count: 1", "done", "done"},
        {"kind: stretch, time: 60 ms, count: 1", "done", " 1\n"},
    };
    const char *flags = *state;
    build("faults.ino", flags);
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        compare(text_of("wait: 1.65 s, fault: {%s}, wait: 0.7 s", faults[i][0]),
                faults[i][flags[0] ? 2 : 1]);
}

TEST_MAIN()
