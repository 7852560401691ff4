#include "tests/sim/cosim/exec/runs.h"

/* The bq27500's DEVICE_TYPE is 0x0500; its AtRate, at 0x02, keeps what is written to it. */
#define SCENARIO                                                                                   \
    "cell: {model: supply, voltage: 3.8 V}\n"                                                      \
    "chip: {part: bq27500, preset: golden, tolerance: ideal}\n"

struct command_result run_beside(const char *steps, const char *options, const char *program,
                                 const char *text)
{
    scratch_file("pack.yaml", text_of(SCENARIO "%s%s", *steps ? "steps:\n" : "", steps));
    scratch_file("script", text);
    return shell(
        "PATH=$PATH:/usr/sbin timeout --foreground 100 bqsim exec pack.yaml %s -- %s script",
        options, program);
}

struct command_result run_script(const char *options, const char *program, const char *text)
{
    return run_beside("", options, program, text);
}

void expect_output(struct command_result result, const char *out)
{
    if (result.status != 0)
        fail_msg("%s%s", result.out, result.err);
    assert_string_equal(result.out, out);
}

void expect_failure(struct command_result result, int status, const char *message)
{
    assert_contains(result.err, message);
    assert_int_equal(result.status, status);
}

/* It is built as a user's program is, without the project's sanitizers. */
struct command_result run_specimen(const char *arguments)
{
    expect_output(shell("test -e specimen || cc -D_GNU_SOURCE -pthread "
                        "'%s/tests/sim/cosim/exec/specimen.c' -o specimen",
                        SOURCE_DIR),
                  "");
    return run_script("", text_of("./specimen %s", arguments), "");
}
