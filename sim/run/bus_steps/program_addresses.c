/*
 * `configure` by PROGRAM_ADDRESSES: open the gauge, write each value that differs and read it
 * back, initialize the gauge again, and leave it as secure as it was found.
 */
#include <string.h>

#include "models/chips/command_layer/mac_rules.h"
#include "sim/run/bus_steps/steps.h"

enum phase {
    READ_STATUS,
    NOTE_SEAL,
    SEND_KEYS,
    ENTER_UPDATE,
    AWAIT_ENTRY,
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

enum { KEY_WORDS = 4, MODE_CHECKS = 5 };

#define MODE_CHANGE_NS (500 * NS_PER_MS)

static enum progress go_to(struct procedure *procedure, const struct bench *bench, enum phase phase)
{
    procedure->phase = phase;
    return procedure_delay(procedure, bench, 0);
}

static enum progress read_status(struct procedure *procedure)
{
    return procedure_read(procedure, procedure->part->protocol->mac->status, sizeof(uint16_t));
}

/* The unseal key, then the full-access key, each low word first. */
static enum progress send_key_word(struct procedure *procedure)
{
    const struct control_protocol *control = procedure->part->protocol->control;
    unsigned word = procedure->edit.polls++;
    uint32_t key = word < 2 ? control->unseal_key : control->full_access_key;
    if (word + 1 < KEY_WORDS)
        procedure->phase = SEND_KEYS;
    return procedure_control(procedure, (uint16_t)(key >> word % 2 * 16));
}

/* Waits and reads the status in turn. */
static enum progress await_update_mode(struct procedure *procedure, struct bench *bench,
                                       bool wanted, struct error *error)
{
    uint16_t flag = procedure->part->protocol->mac->config_mask;
    unsigned turn = procedure->edit.polls++;
    if (turn > 0 && turn % 2 == 0 && ((procedure_word_read(procedure) & flag) != 0) == wanted)
        return procedure_delay(procedure, bench, 0);
    if (turn == 2 * MODE_CHECKS)
        return procedure_give_up(procedure, bench,
                                 wanted ? "the gauge did not enter CONFIG UPDATE"
                                        : "the gauge did not leave CONFIG UPDATE",
                                 error);
    procedure->phase--;
    return turn % 2 ? read_status(procedure) : procedure_delay(procedure, bench, MODE_CHANGE_NS);
}

/* Leaves the address and the new bytes in the edit. Returns whether they differ from those read. */
static bool apply_settings(struct procedure *procedure, const struct parameter *parameter)
{
    const struct configure_step *configure = &procedure->step->configure;
    uint8_t *packet = procedure->edit.bytes;
    unsigned size = value_type_size(parameter->type);
    packet[0] = (uint8_t)parameter->offset;
    packet[1] = (uint8_t)(parameter->offset >> 8);
    for (unsigned i = 0; i < size; i++)
        packet[2 + i] = settings_applied(configure->settings, configure->count, parameter->subclass,
                                         parameter->offset + i, procedure->driver.bytes[i]);
    return memcmp(packet + 2, procedure->driver.bytes, size) != 0;
}

static enum progress edit_value(struct procedure *procedure, struct bench *bench, enum phase phase,
                                struct error *error)
{
    const struct configure_step *configure = &procedure->step->configure;
    const struct mac_protocol *mac = procedure->part->protocol->mac;
    if (procedure->index == configure->count)
        return go_to(procedure, bench, LEAVE_UPDATE);
    const struct parameter *parameter = configure->settings[procedure->index].parameter;
    const uint8_t *packet = procedure->edit.bytes;
    uint8_t size = (uint8_t)value_type_size(parameter->type);
    char text[200];
    struct buffer what = BUFFER_OVER(text);
    switch (phase) {
    case SELECT:
    case SELECT_AGAIN:
        return procedure_write_value(procedure, mac->address, parameter->offset, sizeof(uint16_t));
    case EDIT:
    case VERIFY:
        if (!apply_settings(procedure, parameter)) {
            procedure->index++;
            return go_to(procedure, bench, SELECT);
        }
        if (phase == EDIT)
            return procedure_write_bytes(procedure, mac->address, packet, 2U + size);
        buffer_add(&what, "%s, at 0x%04X, did not take", parameter->name, parameter->offset);
        return procedure_give_up(procedure, bench, text, error);
    case COMMIT:
        return procedure_write_bytes(
            procedure, mac->checksum,
            (uint8_t[]){mac_checksum(parameter->offset, packet + 2, size), size + MAC_OVERHEAD}, 2);
    case AWAIT_COMMIT:
        return procedure_delay(procedure, bench,
                               procedure->part->family->programming.write_ms * NS_PER_MS);
    default:
        return procedure_read(procedure, mac->data, size);
    }
}

enum progress program_addresses(struct procedure *procedure, struct bench *bench,
                                struct error *error)
{
    struct block_edit *edit = &procedure->edit;
    uint16_t sealed_bits = procedure->part->protocol->mac->sealed_bits;
    enum phase phase = procedure->phase++;
    switch (phase) {
    case READ_STATUS:
        return read_status(procedure);
    case NOTE_SEAL:
        edit->polls = 0;
        edit->was_sealed = (procedure_word_read(procedure) & sealed_bits) == sealed_bits;
        return go_to(procedure, bench, edit->was_sealed ? SEND_KEYS : ENTER_UPDATE);
    case SEND_KEYS:
        return send_key_word(procedure);
    case ENTER_UPDATE:
    case LEAVE_UPDATE:
        edit->polls = 0;
        return procedure_send(procedure, phase == ENTER_UPDATE ? SUBCOMMAND_ENTER_CONFIG
                                                               : SUBCOMMAND_LEAVE_CONFIG);
    case AWAIT_ENTRY:
    case AWAIT_EXIT:
        return await_update_mode(procedure, bench, phase == AWAIT_ENTRY, error);
    case RESEAL:
        return edit->was_sealed ? procedure_send(procedure, SUBCOMMAND_SEAL) : PROGRESS_DONE;
    case END:
        return PROGRESS_DONE;
    default:
        return edit_value(procedure, bench, phase, error);
    }
}
