/* A host's firmware: as an Arduino sketch after the preprocessor, and as an AVR's HEX or ELF file.
 */
#include <stdlib.h>
#include <string.h>

#include "plugins/avr/firmware.h"
#include "sim/cosim/plugin_builder/arduino/sketch.h"
#include "tests/fuzz/fuzz.h"

/* Prototypes may be put in, but nothing may be lost. */
static void add_prototypes(const char *text)
{
    char *sketch = NULL, *result = NULL;
    size_t result_size = 0;
    fuzz_assert(asprintf(&sketch, "# 1 \"a.ino\"\n%s", text) > 0);
    FILE *stream = open_memstream(&result, &result_size);
    fuzz_assert(stream);
    struct arena memory = {0};
    struct error error;
    fuzz_assert(sketch_add_prototypes(sketch, stream, &memory, &error));
    fuzz_assert(fclose(stream) == 0);

    const char *wanted = sketch;
    for (size_t i = 0; i < result_size && *wanted; i++)
        wanted += result[i] == *wanted;
    fuzz_assert(!*wanted);
    arena_free(&memory);
    free(result);
    free(sketch);
}

void fuzz_firmware(const uint8_t *data, size_t size)
{
    char *text = fuzz_text(data, size);
    add_prototypes(text);
    free(text);
#ifdef HAS_AVR
    static struct firmware firmware;
    struct error error = {0};
    if (fuzz_accepted(firmware_read(&firmware, fuzz_file("input", data, size), &error), &error))
        fuzz_assert(firmware.flash_bytes <= LARGEST_FLASH_BYTES &&
                    firmware.eeprom_bytes <= LARGEST_EEPROM_BYTES);
#endif
}
