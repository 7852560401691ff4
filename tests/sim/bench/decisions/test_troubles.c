/* The pairs in scenarios/gauging-troubles, through the program. */
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "tests/sim/cli/expect.h"

#define FOLDER SOURCE_DIR "/scenarios/gauging-troubles"

static const struct {
    const char *name;
    const char *cause; /* in the wrong one's summary, and not in the right one's */
} pairs[] = {
    {"not-enabled", "qmax: not-enabled, 2 times"},
    {"cold-rest", "qmax: temperature"},
    {"short-rest", "ocv: rest-too-short"},
    {"standby-load", "qmax: no-rested-reading"},
    {"shallow-cycle", "qmax: too-little-charge"},
    {"light-load", "ra: load-too-light"},
    {"taper-current", "termination: current-above-taper"},
    {"charging-voltage", "termination: voltage-too-low"},
    {"capacity", "charge-jump: empty-voltage"},
    {"chemistry", "charge-jump: ocv"},
    {"reset", "charge-jump: reset"},
    {"gain-sign", "setup.gain-sign"},
    {"top-up", "capacity-learning: charging"},
};

static const char *run(const char *name, const char *kind, int status)
{
    return expect_status(status, text_of("bqsim run --strict '%s/%s-%s.yaml'", FOLDER, name, kind))
        .out;
}

TEST(each_wrong_one_fails_and_says_why)
{
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_contains(run(pairs[i].name, "wrong", 1), pairs[i].cause);
}

TEST(each_right_one_passes_with_no_advice)
{
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const char *output = run(pairs[i].name, "right", 0);
        if (strstr(output, pairs[i].cause) || strstr(output, "  advice "))
            fail_msg("%s", output);
    }
}

TEST(every_pair_is_tested_and_listed)
{
    const char *files = shell("ls '%s' | grep -c yaml$", FOLDER).out;
    assert_int_equal(strtol(files, NULL, 10), 2 * COUNT_OF(pairs));
    const char *page = file_text(FOLDER "/README.md");
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_contains(page, text_of("(%s-wrong.yaml)", pairs[i].name));
}

TEST_MAIN()
