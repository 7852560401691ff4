/* ManufacturerAccessControl(): addresses, results in MACData(), and commits of data memory. */
#include "models/chips/command_layer/mac_rules.h"
#include "models/chips/command_layer/messages.h"
#include "sim/trace/decode/gauge.h"

static const struct subclass *shown_range(const struct gauge *gauge)
{
    return gauge->mac.word == NOT_KNOWN ? NULL
                                        : mac_range_at(gauge->part, (unsigned)gauge->mac.word);
}

void mac_forget(struct gauge *gauge, int64_t time_ns)
{
    struct mac_decoding *mac = &gauge->mac;
    if (mac->changed && shown_range(gauge))
        GAUGE_NOTIFY(gauge, time_ns, RULE_FLASH_UNCOMMITTED, TEXT_MAC_UNCOMMITTED,
                     .values = {mac->word});
    mac->known = 0;
    mac->changed = mac->editing = false;
    mac->checksum = NOT_KNOWN;
    mac->edited_ns = mac->gap_ns = NEVER_NS;
}

static void take_key_word(struct gauge *gauge, uint16_t word, int first, int64_t gap_ns)
{
    struct control_state *control = &gauge->control;
    const struct control_protocol *keys = gauge->protocol->control;
    int64_t needed_ns = gauge->protocol->mac->key_gap_ns;
    uint32_t sent = (uint32_t)word << 16 | (uint16_t)first;
    bool unseals = sent == keys->unseal_key;
    if (first == NOT_KNOWN || (!unseals && sent != keys->full_access_key)) {
        phrase_say(&gauge->phrase, "key word 0x%04X", word);
        control->first_key = word;
        return;
    }
    phrase_say(&gauge->phrase, unseals ? "unseal" : "full access");
    if (gap_ns >= needed_ns) {
        control->sealed = unseals ? NO : control->sealed;
        control->restricted = MAYBE;
    } else if (control->sealed == tristate_of(unseals) && control->restricted != NO) {
        phrase_fail(&gauge->phrase, "too early");
        GAUGE_NOTIFY(gauge, control->asked_ns, RULE_HOST_TOO_EARLY, TEXT_MAC_KEY_EARLY,
                     .values = {(double)gap_ns, (double)needed_ns},
                     .name = unseals ? "unseal" : "full-access", .basis = EVIDENCE_OBSERVED);
        control->sealed = control->restricted = MAYBE;
    }
}

static void take_word(struct gauge *gauge, int64_t time_ns, uint16_t word)
{
    struct control_state *control = &gauge->control;
    const struct subcommand *subcommand = part_subcommand(gauge->part, word);
    int first = control->first_key;
    int64_t gap_ns = time_ns - control->asked_ns;
    mac_forget(gauge, time_ns);
    gauge->mac.previous = gauge->mac.word;
    gauge->mac.word = gauge->mac.selected = word;
    control->first_key = NOT_KNOWN;
    control->asked = NULL;
    control->asked_ns = time_ns;
    if (subcommand) {
        control_take_subcommand(gauge, time_ns, subcommand);
    } else if (mac_is_key_word(gauge->protocol, word)) {
        take_key_word(gauge, word, first, gap_ns);
    } else if (!mac_range_at(gauge->part, word)) {
        phrase_say(&gauge->phrase, "send 0x%04X", word);
        phrase_fail(&gauge->phrase, "unknown");
        mac_refuse_word(gauge->part, &gauge->sink, time_ns, word, control->sealed == YES);
    } else {
        const char *name = parameters_name_at(gauge, shown_range(gauge)->id, word);
        phrase_say(&gauge->phrase, "select 0x%04X", word);
        phrase_remark(&gauge->phrase, " (%s)", name ? name : shown_range(gauge)->name);
        if (control->sealed == YES) {
            phrase_fail(&gauge->phrase, "sealed");
            GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_SEALED, TEXT_MAC_SELECT_SEALED,
                         .values = {word});
        }
    }
}

static size_t write_word(struct gauge *gauge, const struct access_run *access)
{
    struct control_state *control = &gauge->control;
    const struct run *run = &access->run;
    bool low = access->address % 2 == 0;
    size_t count = low && run->count > 1 ? 2 : 1;
    gauge->split.reg = NULL;
    if (low)
        control->low_byte = run->bytes[0];
    if ((low && count == 1) || control->low_byte == NOT_KNOWN) {
        phrase_say(&gauge->phrase, "write %s %s byte",
                   part_register_at(gauge->part, access->address)->long_name, low ? "low" : "high");
        phrase_remark(&gauge->phrase, " = 0x%02X", run->bytes[0]);
        return 1;
    }
    take_word(gauge, run->times_ns[count - 1],
              (uint16_t)(run->bytes[count - 1] << 8 | control->low_byte));
    return count;
}

static size_t read_word(struct gauge *gauge, const struct access_run *access)
{
    const struct run *run = &access->run;
    bool is_control = protocol_in_control(gauge->protocol, access->address);
    uint16_t flag = gauge->protocol->mac->moved_flag;
    if (is_control && access->address % 2 == 0 && run->count > 1 &&
        (run->bytes[1] << 8 | run->bytes[0]) == flag) {
        phrase_say(&gauge->phrase, "read Control = 0x%04X", flag);
        phrase_remark(&gauge->phrase, " (the result is in MACData)");
        return 2;
    }
    int32_t raw;
    bool whole;
    size_t count = gauge_take_register(gauge, access,
                                       is_control ? part_register_for(gauge->part, ROLE_STATUS)
                                                  : part_register_at(gauge->part, access->address),
                                       &raw, &whole);
    if (whole && !is_control && gauge->mac.word == NOT_KNOWN)
        gauge->mac.word = gauge->mac.selected = gauge->mac.previous = raw;
    return count;
}

static bool is_early(struct gauge *gauge, const struct access_run *access)
{
    const struct mac_decoding *mac = &gauge->mac;
    int64_t time_ns = access->run.times_ns[0], since_ns = time_ns - gauge->control.asked_ns;
    if (!access->reads || mac->word == NOT_KNOWN || mac->previous == mac->selected ||
        since_ns >= ASSUMED_TIMING.block_ns)
        return false;
    GAUGE_NOTIFY(gauge, time_ns, RULE_HOST_TOO_EARLY, TEXT_MAC_EARLY,
                 .values = {access->address, (double)since_ns, mac->selected,
                            (double)ASSUMED_TIMING.block_ns},
                 MAC_EARLY_BASIS);
    return true;
}

static void say_data(struct gauge *gauge, const struct access_run *access, unsigned offset)
{
    static const struct scale plain = {DIMENSION_NONE};
    const struct subclass *range = shown_range(gauge);
    const struct subcommand *asked = gauge->control.asked;
    const struct run *run = &access->run;
    if (range) {
        parameters_take(gauge, range->id,
                        &(struct access_run){access->verb, access->reads,
                                             (unsigned)gauge->mac.word + offset, *run});
    } else if (asked && access->reads && offset == 0 && run->count == 2) {
        phrase_value(&gauge->phrase, access->verb, asked->name, asked->name,
                     &(struct shown_value){run->bytes[1] << 8 | run->bytes[0], TYPE_H2, &plain});
    } else {
        struct register_name name;
        struct buffer out = BUFFER_OVER(name.text);
        phrase_put_text(&out, asked && access->reads ? asked->name : "MACData");
        if (offset)
            buffer_add(&out, "+%u", offset);
        phrase_bytes(&gauge->phrase, access->verb, name.text, run->bytes, run->count, false);
    }
}

static size_t take_data(struct gauge *gauge, struct access_run access)
{
    struct mac_decoding *mac = &gauge->mac;
    unsigned offset = access.address - gauge->protocol->mac->data;
    if (access.run.count > BLOCK_SIZE - offset)
        access.run.count = BLOCK_SIZE - offset;
    bool early = is_early(gauge, &access);
    for (unsigned i = offset; !early && i < offset + access.run.count; i++) {
        uint8_t byte = access.run.bytes[i - offset];
        mac->changed |= !access.reads && (!(mac->known >> i & 1) || byte != mac->bytes[i]);
        mac->bytes[i] = byte;
        mac->known |= 1U << i;
    }
    mac->editing |= !access.reads;
    say_data(gauge, &access, offset);
    if (early)
        phrase_fail(&gauge->phrase, "too early");
    return access.run.count;
}

static void commit(struct gauge *gauge, int64_t time_ns, uint8_t length)
{
    struct mac_decoding *mac = &gauge->mac;
    size_t size = (size_t)clamp_int(length - MAC_OVERHEAD, 0, BLOCK_SIZE);
    uint32_t needed = (uint32_t)((UINT64_C(1) << size) - 1);
    bool known = (mac->known & needed) == needed;
    struct mac_commit request = {.word = mac->word,
                                 .selected = mac->selected,
                                 .length = length,
                                 .checksum = mac->checksum,
                                 .due = known ? mac_checksum((uint16_t)mac->word, mac->bytes, size)
                                              : MAC_UNKNOWN,
                                 .sealed = gauge->control.sealed == YES,
                                 .outside_config_update = gauge->control.configuring == NO,
                                 .gap_ns = mac->gap_ns};
    phrase_say(&gauge->phrase, "commit %zu byte%s", size, size == 1 ? "" : "s");
    if (mac->word != NOT_KNOWN)
        phrase_remark(&gauge->phrase, " at 0x%04X", (unsigned)mac->word);
    if (mac->word != mac->selected)
        phrase_remark(&gauge->phrase, ", where the window had moved from 0x%04X",
                      (unsigned)mac->selected);
    const char *fault = mac_check_commit(gauge->part, &gauge->sink, time_ns, &request);
    if (fault)
        phrase_fail(&gauge->phrase, fault);
    mac->changed = false;
}

static void take_sum_or_length(struct gauge *gauge, const struct access_run *access)
{
    struct mac_decoding *mac = &gauge->mac;
    bool is_length = access->address == gauge->protocol->mac->length;
    uint8_t byte = access->run.bytes[0];
    int64_t time_ns = access->run.times_ns[0];
    if (is_length && !access->reads) {
        commit(gauge, time_ns, byte);
        return;
    }
    if (!access->reads) {
        bool apart = mac->edited_ns != NEVER_NS && !mac->editing;
        mac->checksum = byte;
        mac->gap_ns = apart ? mac->addressed_ns - mac->edited_ns : NEVER_NS;
    }
    if (access->reads || access->run.count == 1)
        phrase_bytes(&gauge->phrase, access->verb, gauge_name_at(gauge, access->address).text,
                     &byte, 1, false);
    if (is_length && shown_range(gauge) && gauge->control.sealed != YES) {
        mac_forget(gauge, time_ns);
        mac->word += BLOCK_SIZE;
        phrase_remark(&gauge->phrase, " (the window moves on to 0x%04X)", (unsigned)mac->word);
    }
}

size_t mac_take(struct gauge *gauge, const struct access_run *access)
{
    const struct mac_protocol *at = gauge->protocol->mac;
    if (access->address < at->data)
        return access->reads ? read_word(gauge, access) : write_word(gauge, access);
    if (access->address < at->checksum)
        return take_data(gauge, *access);
    take_sum_or_length(gauge, access);
    return 1;
}

void mac_note_status(struct gauge *gauge, int32_t status)
{
    const struct mac_protocol *mac = gauge->protocol->mac;
    struct control_state *control = &gauge->control;
    control->sealed = tristate_of((status & mac->sealed_bits) == mac->sealed_bits);
    /* The flag lags its subcommand, and writes are taken meanwhile. */
    if (status & mac->config_mask || control->config_ns == NEVER_NS)
        control->configuring = tristate_of(status & mac->config_mask);
}
