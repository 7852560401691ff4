/* A word is a subcommand, half of a key or an address. MACData() then shows its result or data. */
#include "models/chips/command_layer/mac.h"

#include <string.h>

#include "models/chips/command_layer/messages.h"
#include "models/chips/fields.h"

static const struct mac_protocol *mac_of(const struct mac_layer *layer)
{
    return command_protocol(&layer->commands)->mac;
}

static void fetch(const struct chip *chip, uint16_t address, struct mac_window *window)
{
    window->word = address;
    window->size = BLOCK_SIZE;
    for (unsigned i = 0; i < BLOCK_SIZE; i++) {
        const struct subclass *range = mac_range_at(chip->part, address + i);
        window->bytes[i] =
            range ? chip->part->family->ops->stored(chip, range->id, (uint16_t)(address + i)) : 0;
    }
}

static void finish_loading(struct mac_state *mac)
{
    if (!mac->loading)
        return;
    mac->loading = false;
    mac->shown = mac->incoming;
    mac->checksum = mac_checksum(mac->shown.word, mac->shown.bytes, mac->shown.size);
}

void mac_abandon(struct mac_layer *layer, int64_t now_ns)
{
    struct mac_state *mac = &layer->mac;
    const struct part *part = layer->commands.chip.part;
    const struct subcommand *asked = part_subcommand(part, mac->selected);
    struct mac_window stored;
    if (mac->edited && mac_range_at(part, mac->shown.word)) {
        fetch(&layer->commands.chip, mac->shown.word, &stored);
        if (memcmp(stored.bytes, mac->shown.bytes, BLOCK_SIZE) != 0)
            COMMAND_NOTIFY(&layer->commands, now_ns, RULE_FLASH_UNCOMMITTED, TEXT_MAC_UNCOMMITTED,
                           .values = {mac->shown.word});
    }
    if (mac->result_unread && asked)
        COMMAND_NOTIFY(&layer->commands, now_ns, RULE_ACCESS_RESERVED, TEXT_MAC_RESULT_UNREAD,
                       .values = {mac_of(layer)->moved_flag}, .name = asked->name);
    mac->edited = mac->result_unread = false;
}

static void perform(struct mac_layer *layer, int64_t now_ns, const struct subcommand *subcommand)
{
    struct command_layer *commands = &layer->commands;
    struct mac_state *mac = &layer->mac;
    if (protocol_bars(subcommand, command_sealed(commands), command_restricted(commands))) {
        COMMAND_NOTIFY(commands, now_ns, RULE_ACCESS_SEALED, TEXT_SUBCOMMAND_SEALED,
                       .values = {subcommand->code}, .name = subcommand->name);
        return;
    }
    if (subcommand->role == SUBCOMMAND_SEAL)
        commands->ram.security = SECURITY_SEALED;
    mac->flags_result = mac_flags_result(subcommand);
    commands->hooks->subcommand(&commands->chip, now_ns, subcommand, false);
    mac->incoming.size = (uint8_t)layer->result(&commands->chip, subcommand, mac->incoming.bytes);
}

/* `gap_ns` has passed since the word before. */
static void take_key_word(struct command_layer *commands, int64_t now_ns, uint16_t word,
                          bool follows_one, int64_t gap_ns)
{
    const struct protocol *protocol = command_protocol(commands);
    struct command_control *control = &commands->ram.control;
    bool sealed = command_sealed(commands);
    uint32_t key = sealed ? protocol->control->unseal_key : protocol->control->full_access_key;
    uint32_t sent = (uint32_t)word << 16 | control->first_key;
    const char *name = sealed ? "unseal" : "full-access";
    if (!follows_one || !command_restricted(commands) || sent != key) {
        if (follows_one && sealed && sent == (key << 16 | key >> 16))
            COMMAND_NOTIFY(commands, now_ns, RULE_ACCESS_SEALED, TEXT_WRONG_KEY,
                           .values = {control->first_key, word}, .name = name);
        control->first_key = word;
        control->awaits_key = true;
    } else if (gap_ns < protocol->mac->key_gap_ns) {
        COMMAND_NOTIFY(commands, now_ns, RULE_HOST_TOO_EARLY, TEXT_MAC_KEY_EARLY,
                       .values = {(double)gap_ns, (double)protocol->mac->key_gap_ns}, .name = name,
                       .basis = EVIDENCE_OBSERVED);
    } else {
        commands->ram.security = sealed ? SECURITY_UNSEALED : SECURITY_FULL_ACCESS;
    }
}

static void take_word(struct mac_layer *layer, int64_t now_ns, uint16_t word)
{
    struct command_layer *commands = &layer->commands;
    struct mac_state *mac = &layer->mac;
    const struct part *part = commands->chip.part;
    const struct subcommand *subcommand = part_subcommand(part, word);
    bool follows_key = commands->ram.control.awaits_key;
    int64_t gap_ns = now_ns - mac->asked_ns;
    mac_abandon(layer, now_ns);
    if (now_ns >= mac->ready_ns)
        finish_loading(mac);
    commands->ram.control.awaits_key = mac->flags_result = mac->result_read = false;
    mac->incoming = mac->shown;
    mac->incoming.word = mac->selected = word;
    mac->incoming.size = 0;
    mac->loading = true;
    mac->gap_ns = mac->edited_ns = 0;
    mac->asked_ns = now_ns;
    mac->ready_ns = now_ns + commands->chip.timing.block_ns;
    if (subcommand) {
        perform(layer, now_ns, subcommand);
    } else if (mac_is_key_word(part->protocol, word)) {
        take_key_word(commands, now_ns, word, follows_key, gap_ns);
    } else if (!mac_range_at(part, word)) {
        mac_refuse_word(part, &commands->chip.notices, now_ns, word, command_sealed(commands));
    } else if (command_sealed(commands)) {
        COMMAND_NOTIFY(commands, now_ns, RULE_ACCESS_SEALED, TEXT_MAC_SELECT_SEALED,
                       .values = {word});
    } else {
        fetch(&commands->chip, word, &mac->incoming);
        mac->ready_ns = max_ns(mac->ready_ns, mac->memory_ready_ns);
    }
}

static void commit(struct mac_layer *layer, int64_t now_ns, uint8_t length)
{
    struct command_layer *commands = &layer->commands;
    struct chip *chip = &commands->chip;
    struct mac_state *mac = &layer->mac;
    const struct mac_window *window = &mac->shown;
    size_t size = (size_t)clamp_int(length - MAC_OVERHEAD, 0, BLOCK_SIZE);
    struct mac_commit request = {.word = window->word,
                                 .selected = mac->selected,
                                 .length = length,
                                 .checksum = mac->checksum,
                                 .due = mac_checksum(window->word, window->bytes, size),
                                 .sealed = command_sealed(commands),
                                 .outside_config_update =
                                     !commands->hooks->status(chip).in_config_update,
                                 .gap_ns = mac->gap_ns ? mac->gap_ns : NEVER_NS};
    mac->edited = false;
    if (mac_check_commit(chip->part, &chip->notices, now_ns, &request))
        return;
    const struct subclass *range = mac_range_at(chip->part, window->word);
    size_t room = (size_t)(range->start + range->size - window->word);
    commands->hooks->store(chip, now_ns, range, window->word, window->bytes,
                           size < room ? size : room);
}

bool mac_write(struct command_layer *commands, int64_t now_ns, uint8_t address, uint8_t byte)
{
    struct mac_layer *layer = (struct mac_layer *)commands;
    struct mac_state *mac = &layer->mac;
    const struct mac_protocol *at = mac_of(layer);
    struct command_control *control = &commands->ram.control;
    if (address < at->data) {
        control->written = word_with_byte((unsigned)control->written, address, byte);
        if (address % 2)
            take_word(layer, now_ns, (uint16_t)control->written);
        return true;
    }
    /* A write waits for the data, where a read does not. */
    finish_loading(mac);
    if (address == at->length) {
        commit(layer, now_ns, byte);
    } else if (address == at->checksum) {
        mac->checksum = byte;
        bool apart = mac->edited_ns && !mac->editing;
        mac->gap_ns = apart ? max_ns(mac->addressed_ns - mac->edited_ns, 1) : 0;
    } else {
        mac->shown.bytes[address - at->data] = byte;
        mac->edited = mac->editing = true;
    }
    return true;
}

uint8_t mac_peek(const struct mac_layer *layer, uint8_t address)
{
    const struct mac_protocol *at = mac_of(layer);
    const struct mac_state *mac = &layer->mac;
    if (address < at->data)
        return (uint8_t)(mac->shown.word >> address % 2 * 8);
    if (address < at->checksum)
        return mac->shown.bytes[address - at->data];
    return address == at->checksum ? mac->checksum : mac->shown.size + MAC_OVERHEAD;
}

static uint8_t read_control(struct mac_layer *layer, uint8_t address)
{
    struct mac_state *mac = &layer->mac;
    if (!mac->flags_result)
        return layer->commands.hooks->read(&layer->commands.chip, address);
    mac->flags_result = address % 2 == 0;
    mac->result_unread = !mac->result_read;
    return (uint8_t)(mac_of(layer)->moved_flag >> address % 2 * 8);
}

uint8_t mac_read(struct command_layer *commands, int64_t now_ns, uint8_t address)
{
    struct mac_layer *layer = (struct mac_layer *)commands;
    struct mac_state *mac = &layer->mac;
    const struct mac_protocol *at = mac_of(layer);
    if (address < at->address)
        return read_control(layer, address);
    if (now_ns >= mac->ready_ns)
        finish_loading(mac);
    if (address >= at->data) {
        /* A host may poll the word, and one that reads back what it wrote gets that either way. */
        bool stale =
            mac->loading && (mac->incoming.word != mac->shown.word ||
                             memcmp(mac->incoming.bytes, mac->shown.bytes, BLOCK_SIZE) != 0);
        if (stale && (commands->port.data_bytes == 0 || address == at->data))
            COMMAND_NOTIFY(commands, now_ns, RULE_HOST_TOO_EARLY, TEXT_MAC_EARLY,
                           .values = {address, (double)(now_ns - mac->asked_ns), mac->selected,
                                      (double)(mac->ready_ns - mac->asked_ns)},
                           MAC_EARLY_BASIS);
        mac->result_read = true;
        mac->result_unread = false;
    }
    uint8_t byte = mac_peek(layer, address);
    if (address == at->length && !mac->loading && !command_sealed(commands) &&
        mac_range_at(commands->chip.part, mac->shown.word)) {
        mac_abandon(layer, now_ns);
        fetch(&commands->chip, (uint16_t)(mac->shown.word + BLOCK_SIZE), &mac->incoming);
        mac->loading = true;
        finish_loading(mac);
    }
    return byte;
}

void mac_addressed(struct mac_layer *layer, int64_t now_ns)
{
    layer->mac.addressed_ns = now_ns;
}

void mac_stopped(struct mac_layer *layer, int64_t now_ns)
{
    if (layer->mac.editing)
        layer->mac.edited_ns = now_ns;
    layer->mac.editing = false;
}

#define T struct mac_window
static FIELD_TABLE(window_fields, T, NULL, FIELD(T, word), FIELD(T, size, RANGE(0, BLOCK_SIZE)),
                   FIELD_ARRAY(T, bytes));
#undef T

#define T struct mac_state
FIELD_TABLE(mac_state_fields, T, NULL, NESTED(T, shown, window_fields),
            NESTED(T, incoming, window_fields), FIELD(T, loading), FIELD(T, edited),
            FIELD(T, checksum), FIELD(T, selected), FIELD(T, asked_ns, INSTANT),
            FIELD(T, ready_ns, INSTANT), FIELD(T, memory_ready_ns, INSTANT),
            FIELD(T, gap_ns, INSTANT), FIELD(T, addressed_ns, INSTANT),
            FIELD(T, edited_ns, INSTANT), FIELD(T, editing), FIELD(T, flags_result),
            FIELD(T, result_read), FIELD(T, result_unread));
#undef T
