/* The `flashstream` step. The driver adds the waits that such files leave to their player. */
#include <assert.h>
#include <string.h>

#include "models/chips/command_layer/commands.h"
#include "sim/run/bus_steps/steps.h"
#include "sim/scenario/dataflash/hex.h"

static_assert((int)FLASHSTREAM_LONGEST_LINE <= (int)LONGEST_ACCESS, "a line is one access");

static const struct flash_command *last_begun(const struct procedure *procedure)
{
    return &procedure->step->flashstream.commands[procedure->index - 1];
}

struct location play_flashstream_place(const struct procedure *procedure)
{
    return (struct location){procedure->step->flashstream.path, last_begun(procedure)->line, 1};
}

static void describe_mismatch(struct buffer *text, const struct flash_command *command,
                              const uint8_t *read)
{
    enum { MOST_SHOWN = 8 };
    size_t first = 0;
    while (read[first] == command->bytes[first])
        first++;
    size_t from = command->count > MOST_SHOWN ? first : 0;
    size_t count = command->count - from < MOST_SHOWN ? command->count - from : MOST_SHOWN;
    buffer_add(text, "the compare on line %u failed: from 0x%02zX the gauge gave", command->line,
               command->address + from);
    hex_add_bytes(text, read + from, count);
    buffer_add(text, ", and the file expects");
    hex_add_bytes(text, command->bytes + from, count);
}

/* The latest write before the compare that began at that address; NULL if there is none. */
static const struct flash_command *latest_write(const struct procedure *procedure, uint8_t address)
{
    const struct flash_command *compare = last_begun(procedure);
    for (size_t i = procedure->index; i-- > 0;) {
        const struct flash_command *command = &procedure->step->flashstream.commands[i];
        if (command->action == FLASH_WRITE && command->device == compare->device &&
            command->address == address)
            return command;
    }
    return NULL;
}

/* TI's files hold every byte of a subclass, and the model only those up to the last public one. */
static void explain_block(struct buffer *text, const struct procedure *procedure,
                          const struct part *part)
{
    const struct flash_command *selection =
        latest_write(procedure, part->protocol->blocks->subclass);
    const struct flash_command *data = latest_write(procedure, part->protocol->blocks->data);
    const struct subclass *subclass = selection ? part_subclass(part, selection->bytes[0]) : NULL;
    if (!subclass || !data || selection->count < 2)
        return;
    size_t start = (size_t)selection->bytes[1] * BLOCK_SIZE;
    for (size_t i = 0; i < data->count && i < BLOCK_SIZE; i++) {
        if (data->bytes[i] && start + i >= subclass->size) {
            buffer_add(text,
                       "; line %u has data at offset %zu of subclass %u, where the %s model "
                       "keeps %u bytes. Give chip.config a .gg.csv export instead",
                       data->line, start + i, subclass->id, part->name, subclass->size);
            return;
        }
    }
}

static void explain_window(struct buffer *text, const struct procedure *procedure,
                           const struct part *part)
{
    const struct flash_command *compare = last_begun(procedure);
    const struct flash_command *command = latest_write(procedure, compare->address);
    const struct subcommand *asked = command && command->count == 2 && !command->bytes[1]
                                         ? part_subcommand(part, command->bytes[0])
                                         : NULL;
    if (protocol_in_control(part->protocol, compare->address) ||
        (asked && (asked->role == SUBCOMMAND_DEVICE_TYPE || asked->role == SUBCOMMAND_FW_VERSION)))
        buffer_add(text, "; the file was made for another device or firmware than this %s",
                   part->name);
}

/* The file may be for another part, or rely on what is not public. */
static void explain_mismatch(struct buffer *text, const struct procedure *procedure,
                             const struct part *part)
{
    const struct flash_command *compare = last_begun(procedure);
    const struct protocol *protocol = part->protocol;
    if (compare->device == protocol->rom_address) {
        const struct flash_command *command = latest_write(procedure, ROM_COMMAND);
        if (compare->address == ROM_DATA && command && command->bytes[0] == ROM_SUM_PROGRAM)
            buffer_add(text, "; that is the sum of TI's firmware, which the model does not hold. "
                             "Remove the line to go on");
    } else if (protocol->mac) {
        explain_window(text, procedure, part);
    } else if (compare->address == protocol->control->address) {
        const struct flash_command *command = latest_write(procedure, compare->address);
        if (!command || (command->count > 1 && command->bytes[1]))
            return;
        const struct subcommand *asked = part_subcommand(part, command->bytes[0]);
        if (asked &&
            (asked->role == SUBCOMMAND_DEVICE_TYPE || asked->role == SUBCOMMAND_FW_VERSION))
            buffer_add(text, "; the file was made for another %s than this %s's",
                       asked->role == SUBCOMMAND_DEVICE_TYPE ? "device type" : "firmware version",
                       part->name);
    } else if (compare->address >= protocol->blocks->data &&
               compare->address <= protocol->blocks->checksum) {
        explain_block(text, procedure, part);
    }
}

static bool check_last(const struct procedure *procedure, const struct bench *bench,
                       struct error *error)
{
    const struct flash_command *command = last_begun(procedure);
    const struct driver *driver = &procedure->driver;
    char reason[700];
    struct buffer text = BUFFER_OVER(reason);
    if (command->action == FLASH_WRITE && driver->refused)
        buffer_add(&text, "the gauge refused the write to 0x%02X on line %u", command->address,
                   command->line);
    else if (command->action == FLASH_COMPARE &&
             memcmp(driver->bytes, command->bytes, command->count) != 0)
        describe_mismatch(&text, command, driver->bytes);
    else
        return true;
    procedure_add_cause(procedure, bench, &text);
    if (command->action == FLASH_COMPARE)
        explain_mismatch(&text, procedure, bench->chip->part);
    return fail_at(error, play_flashstream_place(procedure), "%s", reason);
}

enum progress play_flashstream(struct procedure *procedure, struct bench *bench,
                               struct error *error)
{
    const struct flashstream *stream = &procedure->step->flashstream;
    if (procedure->index > 0 && !check_last(procedure, bench, error))
        return PROGRESS_FAILED;
    if (procedure->index == stream->count)
        return PROGRESS_DONE;
    const struct flash_command *command = &stream->commands[procedure->index++];
    if (command->action == FLASH_WAIT)
        return procedure_delay(procedure, bench, command->wait_ns);
    if (command->action == FLASH_WRITE)
        procedure_write_bytes(procedure, command->address, command->bytes, command->count);
    else
        procedure_read(procedure, command->address, command->count);
    procedure->driver.device = command->device;
    return PROGRESS_BUSY;
}
