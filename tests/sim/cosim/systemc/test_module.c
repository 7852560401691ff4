/* The SystemC module: the platforms of cases.cpp, and the example against an installed package. */
#include <string.h>

#include "tests/support/check.h"
#include "tests/support/files.h"

#ifdef __SANITIZE_ADDRESS__
#define USER_FLAGS "-fsanitize=address,undefined"
#else
#define USER_FLAGS "-Wall -Wextra -Werror"
#endif

/* SystemC never frees its processes. */
#define PLATFORM "ASAN_OPTIONS=detect_leaks=0 "

static const char *output_of(struct command_result result)
{
    if (result.status != 0)
        fail_msg("status %d\n%s%s", result.status, result.out, result.err);
    return result.out;
}

static void run_case(void **name)
{
    output_of(shell(PLATFORM "'" BINARY_DIR "/tests/systemc_cases' %s", (const char *)*name));
}

static void example_builds_against_the_installed_package(void **state)
{
    (void)state;
    output_of(
        shell("cmake --install '" BINARY_DIR "/sim/cosim/library' --prefix \"$PWD/prefix\" && "
              "cp -r '" SOURCE_DIR "/plugins/systemc-platform' example && "
              "cmake -S example -B example/build -G Ninja -DCMAKE_PREFIX_PATH=\"$PWD/prefix\" "
              "-DCMAKE_CXX_FLAGS='" USER_FLAGS "' && cmake --build example/build"));
    const char *out = output_of(shell(PLATFORM "example/build/platform run"));
    assert_non_null(strstr(out, "3000 s  main_pack"));
    assert_non_null(strstr(out, "spare_pack  read 3"));
    output_of(shell("test -s run/trace.bqt"));
}

static void a_platform_that_never_finishes_is_told_of_a_failure(void **state)
{
    (void)state;
    const char *said = shell(PLATFORM "'" BINARY_DIR "/tests/systemc_cases' unfinished").err;
    assert_contains(said, "finish() was not called");
    assert_contains(said, "1 < 2: not reached");
}

#define CASE(name)                                                                                 \
    {                                                                                              \
        name, run_case, NULL, NULL, name                                                           \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE("transactions"),
        CASE("stretch"),
        CASE("broken-rule"),
        CASE("hdq"),
        CASE("own-pins"),
        CASE("slices"),
        CASE("restored"),
        CASE("from-a-thread"),
        CASE("overflow"),
        CASE("coarse"),
        CASE("mistakes"),
        CASE("ahead"),
        CASE("own-pins-ahead"),
        CASE("unreached"),
        cmocka_unit_test(a_platform_that_never_finishes_is_told_of_a_failure),
        cmocka_unit_test(example_builds_against_the_installed_package)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
