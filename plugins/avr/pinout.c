#include "plugins/avr/pinout.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/names.h"

/* A pin is written as its port's letter and its bit. */
struct family {
    const char *members[6];
    const char *scl, *sda;
    const char *arduino_pins; /* by number, on the Uno, the Mega or the Leonardo */
    unsigned first_analog;
};

static const struct family families[] = {
    {{"atmega8", "atmega48", "atmega88", "atmega168", "atmega328"},
     "C5",
     "C4",
     "D0D1D2D3D4D5D6D7B0B1B2B3B4B5C0C1C2C3C4C5",
     14},
    {{"atmega1280", "atmega2560"},
     "D0",
     "D1",
     "E0E1E4E5G5E3H3H4H5H6B4B5B6B7J1J0H1H0D3D2D1D0A0A1A2A3A4A5A6A7C7C6C5C4C3C2C1C0D7G2G1G0"
     "L7L6L5L4L3L2L1L0B3B2B1B0F0F1F2F3F4F5F6F7K0K1K2K3K4K5K6K7",
     54},
    {{"atmega32u4"}, "D0", "D1", "D2D3D1D0D4C6D7E6B4B5B6B7D6C7B3B1B2B0F7F6F5F4F1F0", 18},
    {{"atmega128", "atmega1281", "atmega128rfa1", "atmega128rfr2"}, "D0", "D1", ""},
    {{"atmega16", "atmega32", "atmega164", "atmega324", "atmega644", "atmega1284"}, "C0", "C1", ""},
};

/* A letter after the number, as in atmega324a, changes no pin. */
static bool is_member(const char *name, const char *const *members, size_t count)
{
    for (size_t i = 0; i < count && members[i]; i++) {
        size_t length = strlen(members[i]);
        if (strncmp(name, members[i], length) == 0 && !strpbrk(name + length, "0123456789"))
            return true;
    }
    return false;
}

static const struct family *family_of(const struct cpu *cpu)
{
    static const struct family other = {.arduino_pins = ""};
    for (size_t i = 0; i < COUNT_OF(families); i++)
        if (is_member(cpu->name, families[i].members, COUNT_OF(families[i].members)))
            return &families[i];
    return &other;
}

/* The letter and the bit, or NULL. */
static const char *translate(const struct family *family, const char *name)
{
    int letter = toupper((unsigned char)*name);
    if (names_equal(name, "SCL"))
        return family->scl;
    if (names_equal(name, "SDA"))
        return family->sda;
    if (letter == 'P')
        return strlen(name) == strlen("PD2") ? name + 1 : NULL;
    const char *digits = name + (letter == 'A' || letter == 'D');
    size_t length = strspn(digits, "0123456789");
    if (length < 1 || length > 2 || digits[length])
        return NULL;
    size_t number = strtoul(digits, NULL, 10) + (letter == 'A' ? family->first_analog : 0);
    return 2 * number < strlen(family->arduino_pins) ? family->arduino_pins + 2 * number : NULL;
}

bool pinout_find(const struct cpu *cpu, const char *name, struct port_bit *found,
                 struct error *error)
{
    const struct family *family = family_of(cpu);
    const char *pin = translate(family, name);
    for (avr_ioport_t *port = NULL; pin && (port = cpu_unit(cpu, "port", port));) {
        if (port->name == toupper((unsigned char)pin[0]) && pin[1] >= '0' && pin[1] <= '7') {
            *found = (struct port_bit){port, (unsigned)(pin[1] - '0')};
            return true;
        }
    }
    char numbers[64] = "";
    if (*family->arduino_pins)
        snprintf(numbers, sizeof numbers, ", or an Arduino's number from 0 to %zu",
                 strlen(family->arduino_pins) / 2 - 1);
    return fail(error, "an %s has no pin '%.80s'; give a port and a bit, such as PB2%s", cpu->name,
                name, numbers);
}

bool pinout_has_smcr(const struct cpu *cpu)
{
    static const char *const older[] = {"atmega8", "atmega16", "atmega32", "atmega128"};
    return family_of(cpu)->scl && !is_member(cpu->name, older, COUNT_OF(older));
}
