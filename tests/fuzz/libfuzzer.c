/* libFuzzer's entry, compiled once for each target. */
#include "tests/fuzz/fuzz.h"

fuzz_target FUZZ_TARGET;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FUZZ_TARGET(data, size);
    return 0;
}
