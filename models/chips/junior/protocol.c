#include "models/chips/protocol.h"

#include "models/chips/junior/map.h"
#include "models/chips/junior/variant.h"
#include "models/core/nanoseconds.h"

/* The bq26500 lacks the last two. */
static const struct keyed_command commands[] = {
    {JUNIOR_COMMAND_KEY, JUNIOR_WRTNAC, "WRTNAC", "copy AR to NAC"},
    {JUNIOR_COMMAND_KEY, JUNIOR_DONE, "DONE", "the battery is full"},
    {JUNIOR_COMMAND_KEY, JUNIOR_PRST, "PRST", "partial reset"},
    {JUNIOR_COMMAND_KEY, JUNIOR_FRST, "FRST", "full reset"},
    {JUNIOR_COMMAND_KEY, JUNIOR_SHIP, "SHIP", "enter ship mode", .needs_hdq = true},
    {JUNIOR_OFFSET_KEY, JUNIOR_CEO, "CEO", "measure the offset at the pins"},
    {JUNIOR_OFFSET_KEY, JUNIOR_CIO, "CIO", "measure the internal offset"},
};

// clang-format off
#define PROTOCOL(count, pulse_pin, least_ms) { \
    .is_memory_map = true, .pointer_mask = 0x7F, .last_address = JUNIOR_ADDRESS_COUNT - 1, \
    .write_limit = WRITE_ONE_BYTE, .commands = commands, .command_count = (count), \
    .key_address = JUNIOR_CTRL, .mode_address = JUNIOR_MODE, \
    .eeprom = &(const struct eeprom_protocol){JUNIOR_EE_EN, JUNIOR_EEPROM_KEY, JUNIOR_ILMD, \
        (pulse_pin), {(least_ms) * NS_PER_MS, 100 * NS_PER_MS}}}
// clang-format on

const struct protocol bq26500_protocol = PROTOCOL(COUNT_OF(commands) - 2, JUNIOR_PIN_GPIO, 20);
const struct protocol bq27x00_protocol = PROTOCOL(COUNT_OF(commands), JUNIOR_PIN_PGM, 10);
