#include "sim/scenario/dataflash/image_upgrade.h"

#include <string.h>

#include "models/chips/catalog.h"
#include "models/chips/command_layer/commands.h"
#include "sim/scenario/dataflash/stored_data.h"

enum { SUBCLASS_ROOM = 256 };

/* What the file writes, by subclass. */
struct blocks {
    uint8_t bytes[SUBCLASS_IDS][SUBCLASS_ROOM];
    uint8_t former_sums[SUBCLASS_IDS][SUBCLASS_ROOM / BLOCK_SIZE];
};

const struct part *image_former_part(const char *text)
{
    for (size_t i = 0; i < part_count(); i++) {
        for (int hdq = 0; part_at(i)->former && hdq < 2; hdq++) {
            char heading[128];
            snprintf(heading, sizeof heading,
                     "; A golden image for the %s over %s, written by bqsim.", part_at(i)->name,
                     hdq ? "HDQ" : "I2C");
            if (strstr(text, heading))
                return part_at(i);
        }
    }
    return NULL;
}

/* A wrong checksum stays as wrong as it was. */
static void exchange_byte(struct blocks *blocks, const struct block_protocol *at,
                          const uint8_t selected[2], unsigned address, uint8_t *byte, bool collects)
{
    uint8_t *block = &blocks->bytes[selected[0]][(size_t)selected[1] * BLOCK_SIZE];
    uint8_t *former_sum = &blocks->former_sums[selected[0]][selected[1]];
    if (address == at->checksum && collects)
        *former_sum = block_checksum(block, BLOCK_SIZE);
    else if (address == at->checksum)
        *byte = (uint8_t)(*byte + block_checksum(block, BLOCK_SIZE) - *former_sum);
    else if (collects)
        block[address - at->data] = *byte;
    else
        *byte = block[address - at->data];
}

/* Takes the blocks from the commands; or puts them back, and drops those of lost subclasses. */
static void exchange(struct flashstream *stream, const struct part *part, struct blocks *blocks,
                     bool collects)
{
    const struct block_protocol *at = part->protocol->blocks;
    uint8_t selected[2] = {0}; /* the subclass and the block */
    size_t kept = 0;
    for (struct flash_command *command = stream->commands;
         command < stream->commands + stream->count; command++) {
        bool in_window = false;
        for (unsigned i = 0;
             command->bytes && command->device == GAUGE_I2C_ADDRESS && i < command->count; i++) {
            unsigned address = command->address + i;
            in_window |= address >= at->subclass && address <= at->checksum;
            if (address == at->subclass || address == at->number)
                selected[address - at->subclass] = command->bytes[i];
            else if (address >= at->data && address <= at->checksum &&
                     selected[1] < SUBCLASS_ROOM / BLOCK_SIZE &&
                     part_former_subclass(part, selected[0]))
                exchange_byte(blocks, at, selected, address, (uint8_t *)&command->bytes[i],
                              collects);
        }
        bool lost = part_former_subclass(part, selected[0]) && !part_subclass(part, selected[0]);
        if (collects || !(in_window && lost))
            stream->commands[kept++] = *command;
    }
    stream->count = kept;
}

bool image_upgrade(struct flashstream *stream, const struct part *part, struct arena *memory,
                   struct error *error)
{
    struct blocks *blocks = arena_array(memory, 1, sizeof *blocks);
    if (!blocks)
        return fail(error, "out of memory");
    uint8_t *subclasses[SUBCLASS_IDS];
    for (unsigned id = 0; id < SUBCLASS_IDS; id++)
        subclasses[id] = blocks->bytes[id];
    exchange(stream, part, blocks, true);
    part->former->upgrade(subclasses);
    exchange(stream, part, blocks, false);
    return true;
}
