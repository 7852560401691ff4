/* Gives each target the inputs in its folder below cases: seeds, and those that once showed a
 * fault. */
#include <glob.h>
#include <sys/stat.h>

#include "tests/fuzz/fuzz.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

static void replay(const char *name, fuzz_target *target)
{
    glob_t cases;
    if (glob(text_of(SOURCE_DIR "/tests/fuzz/cases/*/%s/*", name), 0, NULL, &cases) != 0)
        fail_msg("tests/fuzz/cases has no case for %s", name);
    for (size_t i = 0; i < cases.gl_pathc; i++) {
        const char *path = cases.gl_pathv[i];
        struct stat status;
        assert_int_equal(stat(path, &status), 0);
        print_message("%s\n", path); /* a target that finds a fault aborts */
        target((const uint8_t *)file_text(path), (size_t)status.st_size);
    }
    globfree(&cases);
    target((const uint8_t *)"", 0);
}

#define TARGET(name)                                                                               \
    fuzz_target fuzz_##name;                                                                       \
    TEST(replays_##name)                                                                           \
    {                                                                                              \
        replay(#name, fuzz_##name);                                                                \
    }
#include "fuzz_targets.inc"
#undef TARGET

TEST_MAIN()
