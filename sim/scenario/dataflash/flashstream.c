#include "sim/scenario/dataflash/flashstream.h"

#include <string.h>

#include "models/chips/part.h"
#include "models/core/nanoseconds.h"
#include "sim/base/text/text.h"
#include "sim/base/units/number.h"
#include "sim/scenario/dataflash/hex.h"
#include "sim/scenario/dataflash/image_upgrade.h"

enum { LARGEST_FILE = 16 << 20, LONGEST_WAIT_MS = 3600000, HIGHEST_HDQ_ADDRESS = 0x7F };
enum { GAUGE_BYTE = GAUGE_I2C_ADDRESS << 1, ROM_BYTE = ROM_I2C_ADDRESS << 1 };

struct parser {
    enum bus_kind bus;
    enum bus_kind form; /* the first transfer's: I2C lines begin with the device's address */
    bool form_known;
    struct arena *memory;
    struct error *error;
    struct location where;
    const char *line, *rest;
};

/* Skips to the next word, and says whether there is one. */
static bool next_word(struct parser *parser)
{
    parser->rest += number_scan_spaces(parser->rest);
    parser->where.column = (unsigned)(parser->rest - parser->line) + 1;
    return *parser->rest != '\0';
}

static int word_length(const char *text)
{
    int length = 0;
    while (text[length] && !number_scan_spaces(text + length))
        length++;
    return length;
}

static bool take_byte(struct parser *parser, const char *what, uint8_t *byte)
{
    if (!next_word(parser))
        return fail_at(parser->error, parser->where, "this line ends before %s", what);
    int length = word_length(parser->rest);
    uint32_t value;
    /* One digit is refused because it is what a file that was cut short ends with. */
    if (length < 2 || !hex_parse(parser->rest, (size_t)length, UINT8_MAX, &value))
        return fail_at(parser->error, parser->where, "expected %s as two hex digits, not '%.*s'",
                       what, length < 40 ? length : 40, parser->rest);
    parser->rest += length;
    *byte = (uint8_t)value;
    return true;
}

static bool take_last_number(struct parser *parser, const char *what, unsigned least, unsigned most,
                             uint64_t *value)
{
    bool overflow = false;
    next_word(parser);
    const char *end = parser->rest + number_scan_whole(parser->rest, value, &overflow);
    if (end == parser->rest || end[number_scan_spaces(end)] || overflow || *value < least ||
        *value > most)
        return fail_at(parser->error, parser->where,
                       "expected %s, a whole number from %u to %u, not '%.40s'", what, least, most,
                       parser->rest);
    return true;
}

static void choose_form(struct parser *parser)
{
    struct parser ahead = *parser;
    uint8_t first = 0;
    unsigned words = take_byte(&ahead, "", &first);
    for (; next_word(&ahead); words++)
        ahead.rest += word_length(ahead.rest);
    bool has_device =
        first > HIGHEST_HDQ_ADDRESS || (words > 2 && (first == ROM_BYTE || parser->bus == BUS_I2C));
    parser->form = has_device ? BUS_I2C : BUS_HDQ;
    parser->form_known = true;
}

static bool take_addresses(struct parser *parser, struct flash_command *command)
{
    uint8_t device = GAUGE_BYTE;
    if (!parser->form_known)
        choose_form(parser);
    if (parser->form == BUS_I2C && !take_byte(parser, "the device's address", &device))
        return false;
    if (device != GAUGE_BYTE && device != ROM_BYTE)
        return fail_at(parser->error, parser->where,
                       "no gauge is at %02X; its 8-bit address is %02X, or %02X in ROM mode",
                       device, GAUGE_BYTE, ROM_BYTE);
    if (device == ROM_BYTE && parser->bus == BUS_HDQ)
        return fail_at(parser->error, parser->where,
                       "address %02X is ROM mode on I2C, and this gauge is on HDQ", device);
    command->device = device >> 1;
    if (!take_byte(parser, "the register", &command->address))
        return false;
    return parser->form == BUS_I2C || command->address <= HIGHEST_HDQ_ADDRESS ||
           fail_at(parser->error, parser->where,
                   "this file began in the HDQ form, with no device address, and %02X is no HDQ "
                   "register",
                   command->address);
}

static bool take_data(struct parser *parser, struct flash_command *command)
{
    uint8_t bytes[FLASHSTREAM_LONGEST_LINE];
    do {
        if (command->count == sizeof bytes)
            return fail_at(parser->error, parser->where, "this line has more than %zu data bytes",
                           sizeof bytes);
        if (!take_byte(parser, "a data byte", &bytes[command->count++]))
            return false;
    } while (next_word(parser));
    uint8_t *kept = arena_array(parser->memory, command->count, 1);
    if (!kept)
        return fail(parser->error, "out of memory");
    command->bytes = memcpy(kept, bytes, command->count);
    return true;
}

static bool take_command(struct parser *parser, struct flash_command *command)
{
    static const char letters[] = "WCRXwcrx"; /* in the order of enum flash_action */
    const char *letter = strchr(letters, *parser->rest);
    const char *colon = parser->rest + 1 + number_scan_spaces(parser->rest + 1);
    if (!letter || *colon != ':')
        return fail_at(parser->error, parser->where,
                       "a FlashStream line starts with W:, C:, R:, X: or ';', not '%.40s'",
                       parser->rest);
    parser->rest = colon + 1;
    command->action = (enum flash_action)((letter - letters) % (FLASH_WAIT + 1));
    command->line = parser->where.line;

    uint64_t number = 0;
    if (command->action == FLASH_WAIT) {
        if (!take_last_number(parser, "a wait in milliseconds", 0, LONGEST_WAIT_MS, &number))
            return false;
        command->wait_ns = (int64_t)number * NS_PER_MS;
        return true;
    }
    if (!take_addresses(parser, command))
        return false;
    if (command->action != FLASH_READ)
        return take_data(parser, command);
    if (!take_last_number(parser, "how many bytes to read", 1, FLASHSTREAM_LONGEST_LINE, &number))
        return false;
    command->count = number;
    return true;
}

bool flashstream_read(const char *path, enum bus_kind bus, struct arena *memory,
                      struct flashstream *stream, struct error *error)
{
    char *text = text_read_file(path, LARGEST_FILE, NULL, memory, error);
    if (!text)
        return false;
    /* Each command has a colon, and the first line that lacks one ends the reading. */
    size_t room = 1;
    for (const char *colon = text; (colon = strchr(colon, ':')); colon += strcspn(colon, "\n"))
        room++;
    *stream = (struct flashstream){path, arena_array(memory, room, sizeof *stream->commands), 0};
    if (!stream->commands)
        return fail(error, "out of memory");

    const struct part *former = image_former_part(text);
    struct parser parser = {.bus = bus, .memory = memory, .error = error, .where.file = path};
    while (text) {
        char *line = strsep(&text, "\n");
        line[strcspn(line, ";")] = '\0';
        parser.line = parser.rest = line;
        parser.where.line++;
        if (next_word(&parser) && !take_command(&parser, &stream->commands[stream->count++]))
            return false;
    }
    if (!stream->count)
        return fail(error, "%s: this file has no FlashStream commands", path);
    return !former || image_upgrade(stream, former, memory, error);
}
