/* The block interface: 32 bytes of a subclass are staged, edited, and committed by a checksum. */
#include <string.h>

#include "models/chips/command_layer/messages.h"
#include "models/chips/impedance_track/firmware.h"

/* What the class, block and control registers select. */
struct selection {
    const struct subclass *subclass; /* NULL: nothing */
    unsigned block, size;
    bool writable, is_challenge;
};

static struct selection selected(const struct it *it)
{
    const struct it_blocks *blocks = &it->ram.blocks;
    const struct part *part = it->chip.part;
    bool sealed = it_flag(it, FLAG_SS);
    struct selection selection = {.block = blocks->number, .writable = true};
    if (sealed || blocks->control != 0) {
        const struct sealed_block *row = it_variant(it)->sealed_blocks;
        while (row->number && row->number != blocks->number)
            row++;
        selection.subclass = row->number ? part_subclass(part, row->subclass) : NULL;
        selection.block = row->block;
        selection.writable = row->writable || !sealed;
        selection.is_challenge = blocks->number == 0 && it_variant(it)->authenticates;
    } else {
        selection.subclass = part_subclass(part, blocks->subclass);
    }
    const struct subclass *subclass = selection.subclass;
    unsigned start = selection.block * IT_BLOCK_SIZE;
    if (!subclass || subclass->storage >= STORAGE_ROM || start >= subclass->size)
        selection.subclass = NULL;
    else
        selection.size = (unsigned)clamp_int(subclass->size - start, 0, IT_BLOCK_SIZE);
    return selection;
}

static uint8_t *stored_bytes(const struct it *it, const struct selection *selection)
{
    return it_bytes(it, selection->subclass->id) + (size_t)selection->block * IT_BLOCK_SIZE;
}

static void finish_loading(struct it_blocks *blocks)
{
    if (blocks->loading)
        memcpy(blocks->staging, blocks->incoming, IT_BLOCK_SIZE);
    blocks->loading = false;
}

static void begin_loading(struct it_blocks *blocks, int64_t now_ns, int64_t length_ns)
{
    blocks->loading = true;
    blocks->edited = false;
    blocks->asked_ns = now_ns;
    blocks->ready_ns = now_ns + length_ns;
}

static void report_edits(struct it *it, int64_t now_ns)
{
    struct it_blocks *blocks = &it->ram.blocks;
    struct selection selection = selected(it);
    if (blocks->edited && selection.subclass &&
        memcmp(blocks->staging, stored_bytes(it, &selection), selection.size) != 0)
        IT_NOTIFY(it, now_ns, RULE_FLASH_UNCOMMITTED, IT_TEXT_UNCOMMITTED,
                  .values = {selection.subclass->id, selection.block,
                             it_checksum(blocks->staging, IT_BLOCK_SIZE)});
    blocks->edited = false;
}

void it_block_abandon(struct it *it, int64_t now_ns)
{
    report_edits(it, now_ns);
    it->ram.blocks = (struct it_blocks){0};
}

static void select_block(struct it *it, int64_t now_ns, uint8_t address, uint8_t byte)
{
    struct it_blocks *blocks = &it->ram.blocks;
    report_edits(it, now_ns);
    if (now_ns >= blocks->ready_ns)
        finish_loading(blocks);
    bool keeps_block = address == IT_BLOCK_CONTROL && byte == 0 && blocks->control == 0;
    if (address == IT_BLOCK_CONTROL)
        blocks->control = byte;
    if (address == IT_CLASS)
        blocks->subclass = byte;
    if (!keeps_block)
        blocks->number = address == IT_BLOCK ? byte : 0;

    struct selection selection = selected(it);
    memset(blocks->incoming, 0, IT_BLOCK_SIZE);
    if (selection.subclass)
        memcpy(blocks->incoming, stored_bytes(it, &selection), selection.size);
    begin_loading(blocks, now_ns, it->chip.timing.block_ns);
    if (address == IT_CLASS && !part_subclass(it->chip.part, byte))
        IT_NOTIFY(it, now_ns, RULE_ACCESS_RESERVED, IT_TEXT_NO_SUBCLASS, .values = {byte, byte});
}

uint8_t it_block_byte(const struct it *it, uint8_t address)
{
    const struct it_blocks *blocks = &it->ram.blocks;
    switch (address) {
    case IT_CLASS:
        return blocks->subclass;
    case IT_BLOCK:
        return blocks->number;
    case IT_BLOCK_CONTROL:
        return blocks->control;
    case IT_BLOCK_CHECKSUM:
        return it_checksum(blocks->staging, IT_BLOCK_SIZE);
    default:
        return blocks->staging[address - IT_BLOCK_DATA];
    }
}

void it_block_prepare_read(struct it *it, int64_t now_ns, uint8_t address)
{
    struct it_blocks *blocks = &it->ram.blocks;
    if (!blocks->loading || address < IT_BLOCK_DATA || address > IT_BLOCK_CHECKSUM)
        return;
    if (now_ns >= blocks->ready_ns)
        finish_loading(blocks);
    else if (it->port.data_bytes == 0 || address == IT_BLOCK_DATA)
        IT_NOTIFY(it, now_ns, RULE_HOST_TOO_EARLY, IT_TEXT_BLOCK_EARLY,
                  .values = {address, (double)(now_ns - blocks->asked_ns),
                             (double)(blocks->ready_ns - blocks->asked_ns)},
                  .name = selected(it).is_challenge ? "a challenge" : "selecting a block");
}

static bool may_commit(struct it *it, int64_t now_ns, const struct selection *selection)
{
    const struct subclass *subclass = selection->subclass;
    if (it_flag(it, FLAG_SS) && (!subclass || !selection->writable))
        IT_NOTIFY(it, now_ns, RULE_ACCESS_SEALED, IT_TEXT_COMMIT_SEALED);
    else if (!subclass)
        IT_NOTIFY(it, now_ns, RULE_ACCESS_RESERVED,
                  "a block was dropped: subclass {n}, block {n}, holds nothing that a host can "
                  "write. Write 0 to 0x61, the subclass to 0x3E and the block to 0x3F first",
                  .values = {it->ram.blocks.subclass, it->ram.blocks.number});
    else if (subclass->id == IT_KEY_SUBCLASS && it_flag(it, FLAG_FAS))
        IT_NOTIFY(it, now_ns, RULE_ACCESS_SEALED, IT_TEXT_KEYS_SEALED);
    else if (it_variant(it)->has_config_update && it->mode != IT_CONFIG_UPDATE)
        IT_NOTIFY(it, now_ns, RULE_CONFIG_NOT_IN_UPDATE_MODE, IT_TEXT_NOT_IN_UPDATE,
                  .values = {subclass->id, selection->block});
    else if (subclass->storage == STORAGE_FLASH && !it_flash_voltage_ok(it))
        IT_NOTIFY(it, now_ns, RULE_FLASH_LOW_VOLTAGE,
                  "subclass {n}, block {n}, was dropped: Voltage() is {v}, and writing needs {v}. "
                  "Charge the cell first",
                  .values = {subclass->id, selection->block, it->ram.measured.voltage_mv * 1e-3,
                             it->settings.flash_ok_v});
    else
        return true;
    return false;
}

static void take_effect(struct it *it, unsigned subclass)
{
    enum { LAST_RA_SUBCLASS = 94 };
    it_load_settings(it);
    it_set_flag(it, FLAG_CSV, false);
    if (subclass == IT_CALIBRATION_SUBCLASS)
        it->ram.calibration.cc_offset = it->settings.cc_offset;
    if (subclass == it_variant(it)->mirrored_subclass)
        memcpy(it_bytes(it, subclass + 1), it_bytes(it, subclass),
               part_subclass(it->chip.part, subclass)->size);
    if (!it->ram.gauging || it->mode == IT_CONFIG_UPDATE)
        return;
    if (subclass >= IT_STATE_SUBCLASS && subclass <= LAST_RA_SUBCLASS)
        it_load_learned(it);
    it_configure_gauging(it);
    it_follow_report(it);
}

static void commit(struct it *it, int64_t now_ns, uint8_t checksum)
{
    struct it_blocks *blocks = &it->ram.blocks;
    struct selection selection = selected(it);
    uint8_t due = it_checksum(blocks->staging, IT_BLOCK_SIZE);
    blocks->edited = false;
    if (!may_commit(it, now_ns, &selection))
        return;
    unsigned subclass = selection.subclass->id;
    if (checksum != due) {
        IT_NOTIFY(it, now_ns, RULE_FLASH_BAD_CHECKSUM, IT_TEXT_BLOCK_CHECKSUM,
                  .values = {subclass, selection.block, checksum, due});
    } else if (selection.subclass->storage == STORAGE_RAM ||
               it_begin_write(it, now_ns, subclass, BLOCK_WRITE_MS)) {
        memcpy(stored_bytes(it, &selection), blocks->staging, selection.size);
        take_effect(it, subclass);
    }
}

static void answer_challenge(struct it *it, int64_t now_ns, uint8_t checksum)
{
    struct it_blocks *blocks = &it->ram.blocks;
    uint8_t due = it_checksum(blocks->staging, IT_CHALLENGE_SIZE);
    if (checksum != due) {
        IT_NOTIFY(it, now_ns, RULE_FLASH_BAD_CHECKSUM, IT_TEXT_CHALLENGE_CHECKSUM,
                  .values = {checksum, due});
        return;
    }
    memcpy(blocks->incoming, blocks->staging, IT_BLOCK_SIZE);
    it_authenticate(it, blocks->incoming);
    blocks->incoming[IT_CHALLENGE_SIZE] = it_checksum(blocks->incoming, IT_CHALLENGE_SIZE);
    begin_loading(blocks, now_ns, IT_AUTHENTICATION_NS);
}

bool it_block_write(struct it *it, int64_t now_ns, uint8_t address, uint8_t byte)
{
    struct it_blocks *blocks = &it->ram.blocks;
    struct selection selection = selected(it);
    bool is_data = address >= IT_BLOCK_DATA && address < IT_BLOCK_CHECKSUM;
    bool open = is_data ? (selection.subclass && selection.writable) ||
                              (selection.is_challenge && address <= IT_CHALLENGE_CHECKSUM)
                        : address == IT_BLOCK || address == IT_BLOCK_CHECKSUM;
    if (it_flag(it, FLAG_SS) && !open) {
        IT_NOTIFY(it, now_ns, RULE_ACCESS_SEALED, IT_TEXT_WRITE_SEALED, .values = {address});
        return false;
    }
    if (!is_data && address != IT_BLOCK_CHECKSUM) {
        select_block(it, now_ns, address, byte);
        return true;
    }
    /* A write waits for the block, where a read does not. */
    finish_loading(blocks);
    if (address == IT_BLOCK_CHECKSUM) {
        commit(it, now_ns, byte);
    } else if (selection.is_challenge && address == IT_CHALLENGE_CHECKSUM) {
        answer_challenge(it, now_ns, byte);
    } else {
        blocks->staging[address - IT_BLOCK_DATA] = byte;
        blocks->edited = true;
    }
    return true;
}
