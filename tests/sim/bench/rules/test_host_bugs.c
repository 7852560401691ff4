/* The pairs in scenarios/host-bugs, through the program. */
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define FOLDER SOURCE_DIR "/scenarios/host-bugs"

static const struct {
    const char *name;
    const char *cause, *detail; /* in the wrong one's output */
    const char *result;         /* in the right one's */
} pairs[] = {
    {"checksum-first", "flash.bad-checksum", "flash.uncommitted", "1 of 1 expectation held"},
    {"block-too-soon", "host.too-early", "BlockData (0x4A) was read", "is 1100 mAh"},
    {"sealed-write", "access.sealed", "1 of 1 expectation failed", "1 of 1 expectation held"},
    {"config-update", "config.timeout", "1 of 1 expectation failed", "1 of 1 expectation held"},
    {"fast-poll", "host.poll-rate", "11 times in 250 ms", "PASSED"},
    {"no-gap", "i2c.bus-free", "reading SOC (0x1C)", "PASSED"},
    {"long-stretch", "i2c.stretch-ignored", "reading VOLT (0x08)", "1 of 1 expectation held"},
    {"uart-rate", "hdq.bit-timing", "heard it: a bit was low for 60.", "RSOC is "},
    {"torn-word", "host.torn-read", "a glitch", "PASSED"},
    {"current-sign", "charging at 650", "no charger", "discharging at "},
    {"sense-resistor", "AverageCurrent", "1 of 1 expectation failed", "1 of 1 expectation held"},
    {"absent-pack", "shutting down", "FLAGS is 0xFF", "no pack"},
    {"firmware-version", "no gauge found", "firmware 0x0108", "0x0108 is untested"},
};

static const char *run(const char *name, const char *kind, int status)
{
    struct command_result result =
        shell("bqsim run --strict '%s/%s-%s.yaml' 2>&1", FOLDER, name, kind);
    if (result.status != status)
        fail_msg("%s-%s gave status %d:\n%s", name, kind, result.status, result.out);
    return result.out;
}

TEST(each_wrong_host_fails_for_its_own_reason)
{
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const char *output = run(pairs[i].name, "wrong", 1);
        assert_contains(output, pairs[i].cause);
        assert_contains(output, pairs[i].detail);
    }
}

TEST(each_right_host_passes_with_no_message)
{
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const char *output = run(pairs[i].name, "right", 0);
        assert_contains(output, pairs[i].result);
        assert_null(strstr(output, "not-modelled"));
        assert_null(strstr(output, "a glitch"));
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
