/*
 * `configure` by PROGRAM_BLOCKS: open the gauge, edit each block and read it back, and leave it
 * as it was found. The host knows the keys, as the pack's maker does.
 */
#include "models/chips/command_layer/commands.h"
#include "sim/run/bus_steps/steps.h"

enum phase {
    READ_STATUS,
    NOTE_SEAL,
    UNSEAL,
    UNSEAL_SECOND_WORD,
    READ_UNSEALED,
    OPEN_FULL_ACCESS,
    FULL_ACCESS_SECOND_WORD,
    ENTER_UPDATE,
    AWAIT_ENTRY,
    ENABLE_BLOCKS,
    SELECT,
    FETCH,
    EDIT,
    COMMIT,
    AWAIT_COMMIT,
    SELECT_AGAIN,
    READ_BACK,
    VERIFY,
    LEAVE_UPDATE,
    AWAIT_EXIT,
    RESEAL,
    END
};

enum { MODE_CHECKS = 5, BLOCKS_IN_SUBCLASS = 256 / BLOCK_SIZE };

/* The datasheet allows a second for CONFIG UPDATE to begin or end. */
#define MODE_CHANGE_NS (1 * NS_PER_S)

static enum progress go_to(struct procedure *procedure, const struct bench *bench, enum phase phase)
{
    procedure->phase = phase;
    return procedure_delay(procedure, bench, 0);
}

/* Words 0 and 1 unseal, and 2 and 3 give full access. */
static enum progress send_key_word(struct procedure *procedure, const struct chip *chip,
                                   unsigned word)
{
    uint8_t keys = chip->part->protocol->control->key_subclass;
    uint16_t offset = (uint16_t)(2 * (word ^ 1)); /* stored high word first, and sent low first */
    unsigned high = chip->part->family->ops->stored(chip, keys, offset);
    unsigned low = chip->part->family->ops->stored(chip, keys, offset + 1);
    return procedure_control(procedure, (uint16_t)(high << 8 | low));
}

/* Only sealing ends full access, so an unsealed gauge gets it only if its keys are to change. */
static bool wants_full_access(const struct procedure *procedure, const struct protocol *protocol)
{
    const struct configure_step *configure = &procedure->step->configure;
    bool wanted = procedure->edit.was_sealed;
    for (size_t i = 0; i < configure->count; i++)
        wanted |= configure->settings[i].parameter->subclass == protocol->control->key_subclass;
    return wanted && (procedure_word_read(procedure) & protocol->control->restricted_mask) &&
           protocol->has_full_access;
}

static enum progress open_gauge(struct procedure *procedure, struct bench *bench, enum phase phase,
                                struct error *error)
{
    const struct chip *chip = bench->chip;
    const struct protocol *protocol = chip->part->protocol;
    switch (phase) {
    case NOTE_SEAL:
        procedure->edit.was_sealed =
            procedure_word_read(procedure) & protocol->control->sealed_mask;
        /* A gauge that has just sealed itself ignores keys for a time. */
        return procedure->edit.was_sealed
                   ? procedure_delay(procedure, bench, protocol->control->key_wait_ns)
                   : go_to(procedure, bench, OPEN_FULL_ACCESS);
    case UNSEAL:
    case UNSEAL_SECOND_WORD:
        return send_key_word(procedure, chip, phase - UNSEAL);
    case OPEN_FULL_ACCESS:
        if (procedure_word_read(procedure) & protocol->control->sealed_mask)
            return procedure_give_up(procedure, bench,
                                     "the gauge stayed sealed after its unseal key", error);
        return wants_full_access(procedure, protocol) ? send_key_word(procedure, chip, 2)
                                                      : go_to(procedure, bench, ENTER_UPDATE);
    case FULL_ACCESS_SECOND_WORD:
        return send_key_word(procedure, chip, 3);
    default:
        return procedure_read_register(procedure, part_register_for(chip->part, ROLE_STATUS));
    }
}

/* Waits and reads Flags() in turn, slowly enough for host.poll-rate. */
static enum progress await_update_mode(struct procedure *procedure, struct bench *bench,
                                       bool wanted, struct error *error)
{
    uint16_t flag = procedure->part->protocol->config_mask;
    unsigned turn = procedure->edit.polls++;
    if (turn > 0 && turn % 2 == 0 && ((procedure_word_read(procedure) & flag) != 0) == wanted)
        return procedure_delay(procedure, bench, 0);
    if (turn == 2 * MODE_CHECKS)
        return procedure_give_up(procedure, bench,
                                 wanted ? "the gauge did not enter CONFIG UPDATE"
                                        : "the gauge did not leave CONFIG UPDATE",
                                 error);
    procedure->phase--;
    return turn % 2 ? procedure_read_register(procedure,
                                              part_register_for(bench->chip->part, ROLE_FLAGS))
                    : procedure_delay(procedure, bench, MODE_CHANGE_NS);
}

static enum progress change_mode(struct procedure *procedure, struct bench *bench,
                                 enum subcommand_role role)
{
    if (!procedure->part->protocol->config_mask)
        return go_to(procedure, bench, procedure->phase + 1);
    procedure->edit.polls = 0;
    return procedure_send(procedure, role);
}

/* Blocks go in order, so the keys come last. `index` is the first that has not been done. */
static bool choose_block(struct procedure *procedure)
{
    const struct configure_step *configure = &procedure->step->configure;
    size_t chosen = SIZE_MAX;
    for (size_t i = 0; i < configure->count; i++) {
        const struct parameter *parameter = configure->settings[i].parameter;
        for (unsigned at = parameter->offset; at < setting_end(&configure->settings[i]); at++) {
            size_t block = (size_t)parameter->subclass * BLOCKS_IN_SUBCLASS + at / BLOCK_SIZE;
            if (block >= procedure->index && block < chosen)
                chosen = block;
        }
    }
    procedure->edit.subclass = (uint8_t)(chosen / BLOCKS_IN_SUBCLASS);
    procedure->edit.block = (uint8_t)(chosen % BLOCKS_IN_SUBCLASS);
    procedure->index = chosen + 1;
    return chosen != SIZE_MAX;
}

/* Applies the settings to the block just read, and gives the span of the bytes that they change. */
static bool find_changes(struct procedure *procedure, unsigned *first, unsigned *last)
{
    const struct configure_step *configure = &procedure->step->configure;
    struct block_edit *edit = &procedure->edit;
    *first = BLOCK_SIZE;
    *last = 0;
    for (unsigned i = 0; i < BLOCK_SIZE; i++) {
        uint8_t old = procedure->driver.bytes[i];
        edit->bytes[i] = settings_applied(configure->settings, configure->count, edit->subclass,
                                          edit->block * (unsigned)BLOCK_SIZE + i, old);
        if (edit->bytes[i] != old) {
            *first = i < *first ? i : *first;
            *last = i;
        }
    }
    return *first < BLOCK_SIZE;
}

static enum progress refuse_block(const struct procedure *procedure, const struct bench *bench,
                                  unsigned index, struct error *error)
{
    const struct block_edit *edit = &procedure->edit;
    const struct setting *setting = procedure->step->configure.settings;
    unsigned offset = edit->block * (unsigned)BLOCK_SIZE + index;
    while (setting->parameter->subclass != edit->subclass || offset < setting->parameter->offset ||
           offset >= setting_end(setting))
        setting++;
    char text[200];
    struct buffer what = BUFFER_OVER(text);
    buffer_add(&what, "%s did not take: subclass %u, offset %u reads back 0x%02X, not 0x%02X",
               setting->parameter->name, edit->subclass, offset, procedure->driver.bytes[index],
               edit->bytes[index]);
    return procedure_give_up(procedure, bench, text, error);
}

static enum progress edit_blocks(struct procedure *procedure, struct bench *bench, enum phase phase,
                                 struct error *error)
{
    struct block_edit *edit = &procedure->edit;
    const struct block_protocol *blocks = procedure->part->protocol->blocks;
    unsigned first, last;
    if (phase == SELECT && !choose_block(procedure))
        return go_to(procedure, bench, LEAVE_UPDATE);
    switch (phase) {
    case SELECT:
    case SELECT_AGAIN:
        return procedure_write_bytes(procedure, blocks->subclass,
                                     (uint8_t[]){edit->subclass, edit->block}, 2);
    case EDIT:
        /* A block that is right already is spared the wear. */
        if (!find_changes(procedure, &first, &last))
            return go_to(procedure, bench, SELECT);
        return procedure_write_bytes(procedure, (uint8_t)(blocks->data + first),
                                     &edit->bytes[first], last - first + 1);
    case COMMIT:
        return procedure_write_value(procedure, blocks->checksum,
                                     block_checksum(edit->bytes, BLOCK_SIZE), 1);
    case AWAIT_COMMIT:
        return procedure_delay(procedure, bench,
                               procedure->part->family->programming.write_ms * NS_PER_MS);
    case VERIFY:
        return find_changes(procedure, &first, &last) ? refuse_block(procedure, bench, first, error)
                                                      : go_to(procedure, bench, SELECT);
    default:
        return procedure_read(procedure, blocks->data, BLOCK_SIZE);
    }
}

enum progress program_flash(struct procedure *procedure, struct bench *bench, struct error *error)
{
    enum phase phase = procedure->phase++;
    switch (phase) {
    case ENTER_UPDATE:
        return change_mode(procedure, bench, SUBCOMMAND_ENTER_CONFIG);
    case LEAVE_UPDATE:
        return change_mode(procedure, bench, SUBCOMMAND_LEAVE_CONFIG);
    case AWAIT_ENTRY:
    case AWAIT_EXIT:
        return await_update_mode(procedure, bench, phase == AWAIT_ENTRY, error);
    case ENABLE_BLOCKS:
        return procedure_write_value(procedure, procedure->part->protocol->blocks->control, 0, 1);
    case RESEAL:
        return procedure->edit.was_sealed ? procedure_send(procedure, SUBCOMMAND_SEAL)
                                          : PROGRESS_DONE;
    case END:
        return PROGRESS_DONE;
    default:
        return phase < ENTER_UPDATE ? open_gauge(procedure, bench, phase, error)
                                    : edit_blocks(procedure, bench, phase, error);
    }
}
