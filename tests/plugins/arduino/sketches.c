#include "tests/plugins/arduino/sketches.h"

void put_file(const char *path, const char *text)
{
    assert_int_equal(shell("mkdir -p \"$(dirname '%s')\"", path).status, 0);
    scratch_file(path, text);
}

static const char *try_building(const char *arguments, int status)
{
    struct command_result result = shell("bqsim plugin %s -o host.so", arguments);
    if (result.status != status)
        fail_msg("%s gave %d: %s", arguments, result.status, result.err);
    return result.err;
}

const char *build(const char *arguments)
{
    return try_building(arguments, 0);
}

const char *refusal(const char *arguments)
{
    return try_building(arguments, 2);
}

const char *play(const char *steps)
{
    scratch_file("run.yaml", text_of("cell: {model: supply, voltage: 3.8 V}\n"
                                     "chip: {part: bq27542-g1, tolerance: ideal}\n"
                                     "host: {plugin: ./host.so}\nsteps: [%s]\n",
                                     steps));
    struct command_result result = shell("bqsim run run.yaml 2>&1");
    if (result.status != 0)
        fail_msg("%s", result.out);
    return result.out;
}
