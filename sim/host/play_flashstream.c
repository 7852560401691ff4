/* The `flashstream` step. The driver adds the waits that such files leave to their player. */
#include <assert.h>
#include <string.h>

#include "sim/dataflash/hex.h"
#include "sim/host/procedure.h"

static_assert((int)FLASHSTREAM_LONGEST_LINE <= (int)LONGEST_ACCESS, "a line is one access");

static const struct flash_command *last_begun(const struct procedure *procedure)
{
    return &procedure->step->flashstream.commands[procedure->index - 1];
}

struct location flashstream_place(const struct procedure *procedure)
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
    return fail_at(error, flashstream_place(procedure), "%s", reason);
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
