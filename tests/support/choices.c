#include "tests/support/choices.h"

#include "models/chips/catalog.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

const struct chip_choice *chip_choices(void)
{
    static struct chip_choice choices[256];
    assert_true(2 * part_count() < COUNT_OF(choices));
    struct chip_choice *next = choices;
    for (size_t i = 0; i < part_count(); i++) {
        const struct part *part = part_at(i);
        *next++ = (struct chip_choice){part, part->name};
        if (part->i2c && part->hdq)
            *next++ = (struct chip_choice){part, text_of("%s, interface: hdq", part->name)};
    }
    return choices;
}
