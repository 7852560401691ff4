/* The block interface: selecting, editing and committing a block, and authentication. */
#include <string.h>

#include "models/chips/command_layer/messages.h"
#include "sim/trace/decode/gauge.h"

struct selection {
    int subclass; /* NOT_KNOWN for a challenge too */
    unsigned block;
    bool is_challenge, writable;
};

/* Whether DataFlashBlock() alone selects, as it does on a sealed gauge. */
static bool selects_by_number(const struct gauge *gauge)
{
    const struct block_state *block = &gauge->block;
    return gauge->control.sealed == YES || block->control > 0 ||
           (block->control == NOT_KNOWN && block->subclass == NOT_KNOWN &&
            gauge->control.sealed != NO);
}

static struct selection selected(const struct gauge *gauge)
{
    const struct block_state *block = &gauge->block;
    if (block->number == NOT_KNOWN)
        return (struct selection){NOT_KNOWN, .writable = true};
    if (!selects_by_number(gauge))
        return (struct selection){block->subclass, (unsigned)block->number, .writable = true};
    const struct numbered_block *row =
        protocol_numbered_block(gauge->protocol, (unsigned)block->number);
    return (struct selection){row->number ? row->subclass : NOT_KNOWN, row->block,
                              block->number == 0 && gauge->protocol->authenticates,
                              row->writable || gauge->control.sealed != YES};
}

/* Whether the selected block is one that the gauge, if it is sealed, only lets a host read. */
static bool may_be_read_only(const struct gauge *gauge)
{
    if (gauge->control.sealed == NO || gauge->block.number == NOT_KNOWN ||
        !selects_by_number(gauge))
        return false;
    const struct numbered_block *row =
        protocol_numbered_block(gauge->protocol, (unsigned)gauge->block.number);
    return row->number && !row->writable;
}

static int due_checksum(const struct block_state *block)
{
    return block->known == UINT32_MAX ? block_checksum(block->bytes, BLOCK_SIZE) : block->checksum;
}

static void forget_bytes(struct gauge *gauge, int64_t time_ns)
{
    struct block_state *block = &gauge->block;
    if (block->changed) {
        struct selection selection = selected(gauge);
        int due = due_checksum(block);
        if (selection.subclass != NOT_KNOWN)
            GAUGE_NOTIFY(gauge, time_ns, RULE_FLASH_UNCOMMITTED,
                         due != NOT_KNOWN
                             ? TEXT_UNCOMMITTED
                             : "the bytes written to subclass {n}, block {n}, were never "
                               "stored. Write the block's checksum to 0x60 after the data",
                         .values = {selection.subclass, selection.block, due});
    }
    block->has_digest = false;
    block->known = block->changed = 0;
    block->checksum = NOT_KNOWN;
}

void block_abandon(struct gauge *gauge, int64_t time_ns)
{
    struct block_state *block = &gauge->block;
    forget_bytes(gauge, time_ns);
    block->control = block->subclass = block->number = NOT_KNOWN;
    block->ready_ns = BUS_LONG_AGO_NS;
    memset(block->has_piece, 0, sizeof block->has_piece);
}

static void remark_subclass(struct gauge *gauge, int id)
{
    const struct subclass *subclass = part_subclass(gauge->part, (unsigned)id);
    if (subclass)
        phrase_remark(&gauge->phrase, " (%s)", subclass->name);
}

static void say_selection(struct gauge *gauge)
{
    struct selection selection = selected(gauge);
    if (selection.is_challenge) {
        phrase_say(&gauge->phrase, "select authentication");
    } else if (selection.subclass == NOT_KNOWN) {
        phrase_say(&gauge->phrase, "select block %d", gauge->block.number);
    } else {
        phrase_say(&gauge->phrase, "select subclass %d block %u", selection.subclass,
                   selection.block);
        remark_subclass(gauge, selection.subclass);
    }
}

static void take_selection(struct gauge *gauge, const struct access_run *access)
{
    struct block_state *block = &gauge->block;
    uint8_t byte = access->run.bytes[0];
    int64_t time_ns = access->run.times_ns[0];
    forget_bytes(gauge, time_ns);
    block->asked_ns = time_ns;
    block->ready_ns = time_ns + protocol_timing(gauge->protocol).block_ns;
    if (access->address == gauge->protocol->blocks->number) {
        block->number = byte;
        say_selection(gauge);
    } else if (access->address == gauge->protocol->blocks->control) {
        if (byte != 0 || block->control > 0)
            block->number = 0;
        block->control = byte;
        phrase_say(&gauge->phrase, byte == 0                        ? "enable data flash access"
                                   : gauge->protocol->authenticates ? "select authentication"
                                                                    : "disable data flash access");
    } else {
        if (byte != block->subclass)
            memset(block->has_piece, 0, sizeof block->has_piece);
        block->subclass = byte;
        block->number = 0;
        if (access->run.count == 1) {
            phrase_say(&gauge->phrase, "select subclass %u", byte);
            remark_subclass(gauge, byte);
        }
        if (!part_subclass(gauge->part, byte))
            GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_RESERVED, TEXT_NO_SUBCLASS,
                         .values = {byte, byte});
    }
}

static bool is_early(struct gauge *gauge, const struct access_run *access)
{
    const struct block_state *block = &gauge->block;
    int64_t time_ns = access->run.times_ns[0];
    if (!access->reads || time_ns >= block->ready_ns)
        return false;
    GAUGE_NOTIFY(gauge, time_ns, RULE_HOST_TOO_EARLY,
                 block->has_digest ? TEXT_DIGEST_EARLY : TEXT_BLOCK_EARLY,
                 .values = {access->address, (double)(time_ns - block->asked_ns),
                            (double)(block->ready_ns - block->asked_ns)},
                 BLOCK_BASIS(block->has_digest));
    return true;
}

static void note_byte(struct block_state *block, bool reads, unsigned offset, uint8_t byte)
{
    bool was_known = block->known >> offset & 1;
    if (!reads) {
        block->changed |= (uint32_t)(!was_known || byte != block->bytes[offset]) << offset;
        block->checksum = was_known && block->checksum != NOT_KNOWN
                              ? (uint8_t)(block->checksum + block->bytes[offset] - byte)
                              : NOT_KNOWN;
    }
    block->bytes[offset] = byte;
    block->known |= 1U << offset;
}

static size_t take_data(struct gauge *gauge, const struct access_run *access)
{
    struct block_state *block = &gauge->block;
    struct selection selection = selected(gauge);
    unsigned offset = access->address - gauge->protocol->blocks->data;
    bool in_challenge = selection.is_challenge && offset < CHALLENGE_SIZE;
    size_t room = (in_challenge ? CHALLENGE_SIZE : BLOCK_SIZE) - offset;
    struct run run = run_part(access->run, 0, room < access->run.count ? room : access->run.count);
    bool early = is_early(gauge, access);
    bool dropped = !access->reads && may_be_read_only(gauge);
    for (unsigned i = 0; !early && !dropped && i < run.count; i++)
        note_byte(block, access->reads, offset + i, run.bytes[i]);
    if (!access->reads && !dropped) {
        block->ready_ns = BUS_LONG_AGO_NS; /* a write waits for the block */
        block->edited_ns = run.times_ns[run.count - 1];
        block->has_digest = false;
    }
    if (selection.subclass != NOT_KNOWN) {
        parameters_take(gauge, (unsigned)selection.subclass,
                        &(struct access_run){access->verb, access->reads,
                                             selection.block * BLOCK_SIZE + offset, run});
    } else {
        struct register_name name;
        struct buffer out = BUFFER_OVER(name.text);
        phrase_put_text(&out, !in_challenge       ? "BlockData"
                              : block->has_digest ? "authentication digest"
                                                  : "authentication challenge");
        if (offset)
            buffer_add(&out, "+%u", offset);
        phrase_bytes(&gauge->phrase, access->verb, name.text, run.bytes, run.count, false);
    }
    if (early)
        phrase_fail(&gauge->phrase, "too early");
    return run.count;
}

static void authenticate(struct gauge *gauge, int64_t time_ns, uint8_t checksum)
{
    const uint32_t all = (1U << CHALLENGE_SIZE) - 1;
    struct block_state *block = &gauge->block;
    uint8_t due = block_checksum(block->bytes, CHALLENGE_SIZE);
    phrase_say(&gauge->phrase, "authenticate");
    if ((block->known & all) == all && checksum != due) {
        phrase_fail(&gauge->phrase, "bad checksum");
        GAUGE_NOTIFY(gauge, time_ns, RULE_FLASH_BAD_CHECKSUM, TEXT_CHALLENGE_CHECKSUM,
                     .values = {checksum, due}, .basis = EVIDENCE_ASSUMED);
        return;
    }
    forget_bytes(gauge, time_ns);
    block->has_digest = true;
    block->asked_ns = time_ns;
    block->ready_ns = time_ns + gauge->protocol->digest_ns;
}

/* Returns why the gauge drops the block, or NULL. */
static const char *check_commit(struct gauge *gauge, int64_t time_ns, struct selection selection,
                                uint8_t checksum)
{
    const struct control_state *control = &gauge->control;
    int due = due_checksum(&gauge->block);
    if (!selection.writable) {
        GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_SEALED, TEXT_COMMIT_SEALED);
        return "sealed";
    }
    if (selection.subclass == NOT_KNOWN)
        return NULL;
    if (selection.subclass == gauge->protocol->control->key_subclass &&
        control->restricted == YES) {
        GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_SEALED, TEXT_KEYS_SEALED);
        return "no full access";
    }
    if (gauge->protocol->config_mask && control->configuring == NO) {
        GAUGE_NOTIFY(gauge, time_ns, RULE_CONFIG_NOT_IN_UPDATE_MODE, TEXT_NOT_IN_UPDATE,
                     .values = {selection.subclass, selection.block});
        return "not in CONFIG UPDATE";
    }
    if (due == NOT_KNOWN || due == checksum)
        return NULL;
    GAUGE_NOTIFY(gauge, time_ns, RULE_FLASH_BAD_CHECKSUM, TEXT_BLOCK_CHECKSUM,
                 .values = {selection.subclass, selection.block, checksum, due});
    return "bad checksum";
}

static void commit(struct gauge *gauge, int64_t time_ns, uint8_t checksum)
{
    struct selection selection = selected(gauge);
    if (selection.subclass == NOT_KNOWN) {
        phrase_say(&gauge->phrase, "commit the block");
    } else {
        phrase_say(&gauge->phrase, "commit subclass %d", selection.subclass);
        phrase_remark(&gauge->phrase, " block %u", selection.block);
        remark_subclass(gauge, selection.subclass);
    }
    phrase_remark(&gauge->phrase, ", checksum 0x%02X", checksum);
    const char *fault = check_commit(gauge, time_ns, selection, checksum);
    if (fault)
        phrase_fail(&gauge->phrase, fault);
    else if (selection.subclass != NOT_KNOWN)
        parameters_say_changed(gauge, (unsigned)selection.subclass, selection.block);
    gauge->block.changed = 0;
    gauge->block.committed_ns = time_ns;
}

size_t block_take(struct gauge *gauge, const struct access_run *access)
{
    unsigned address = access->address;
    bool is_checksum = address == gauge->protocol->blocks->checksum;
    uint8_t byte = access->run.bytes[0];
    int64_t time_ns = access->run.times_ns[0];
    if (!access->reads && protocol_request_at(gauge->protocol, address) == REQUEST_DIGEST &&
        selected(gauge).is_challenge) {
        authenticate(gauge, time_ns, byte);
    } else if (protocol_in_block_data(gauge->protocol, address)) {
        return take_data(gauge, access);
    } else if (access->reads) {
        phrase_bytes(&gauge->phrase, access->verb, gauge_name_at(gauge, address).text, &byte, 1,
                     false);
        if (is_checksum && is_early(gauge, access))
            phrase_fail(&gauge->phrase, "too early");
        else if (is_checksum)
            gauge->block.checksum = byte;
    } else if (is_checksum) {
        commit(gauge, time_ns, byte);
    } else {
        take_selection(gauge, access);
    }
    return 1;
}

size_t block_heeded_count(const struct gauge *gauge, const struct access_run *access)
{
    const struct block_protocol *blocks = gauge->protocol->blocks;
    if (!blocks || access->address > blocks->data ||
        access->address + access->run.count <= blocks->checksum)
        return access->run.count;
    return blocks->checksum - access->address;
}

void block_take_excess(struct gauge *gauge, struct run excess)
{
    phrase_bytes(&gauge->phrase, "write", "past BlockData", excess.bytes, excess.count, false);
    phrase_fail(&gauge->phrase, "too long");
    GAUGE_NOTIFY(gauge, excess.times_ns[0], RULE_FLASH_UNCOMMITTED, TEXT_BLOCK_OVERLONG);
    gauge->block.changed = 0;
    forget_bytes(gauge, excess.times_ns[0]);
    gauge->pointer = NOT_KNOWN;
}

void block_check_write(struct gauge *gauge, int64_t time_ns, unsigned address, bool refused)
{
    const struct block_protocol *blocks = gauge->protocol->blocks;
    enum tristate sealed = gauge->control.sealed;
    /* Such a part refuses a checksum only for being wrong. */
    if (address == blocks->checksum && gauge->protocol->refuses_bad_checksum)
        return;
    /* A sealed gauge always refuses these two, though on HDQ it cannot say so. */
    bool needs_key = address == blocks->subclass || address == blocks->control;
    if (gauge->bus == BUS_HDQ ? needs_key && sealed == YES : refused && sealed != NO)
        GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_SEALED, TEXT_WRITE_SEALED, .values = {address});
    if (gauge->bus == BUS_I2C && needs_key && (!refused || sealed == MAYBE))
        gauge->control.sealed = tristate_of(refused);
}
