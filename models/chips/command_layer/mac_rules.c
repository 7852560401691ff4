#include "models/chips/command_layer/mac_rules.h"

#include "models/chips/command_layer/commands.h"

const struct subclass *mac_range_at(const struct part *part, unsigned address)
{
    for (size_t i = 0; i < part->subclass_count; i++)
        if (address - part->subclasses[i].start < part->subclasses[i].size)
            return &part->subclasses[i];
    return NULL;
}

uint8_t mac_checksum(uint16_t word, const uint8_t *bytes, size_t count)
{
    return (uint8_t)(block_checksum(bytes, count) - word - (word >> 8));
}

bool mac_is_key_word(const struct protocol *protocol, uint16_t word)
{
    const struct control_protocol *keys = protocol->control;
    return word == (uint16_t)keys->unseal_key || word == keys->unseal_key >> 16 ||
           word == (uint16_t)keys->full_access_key || word == keys->full_access_key >> 16;
}

void mac_refuse_word(const struct part *part, const struct notice_sink *sink, int64_t now_ns,
                     uint16_t word, bool sealed)
{
    enum { LAST_SUBCLASS = 112, LAST_BLOCK = 3 };
    const struct foreign_word *foreign = part->protocol->mac->foreign_words;
    while (foreign->advice && foreign->word != word)
        foreign++;
    uint16_t swapped = (uint16_t)(word << 8 | word >> 8);
    enum rule rule = sealed ? RULE_ACCESS_SEALED : RULE_ACCESS_RESERVED;
    if (foreign->advice)
        NOTIFY(sink, now_ns, rule, "{word} means nothing to this part, and was ignored. {name}",
               .values = {word}, .name = foreign->advice);
    else if (mac_range_at(part, swapped) || mac_is_key_word(part->protocol, swapped))
        NOTIFY(sink, now_ns, rule,
               "{word} means nothing to this part, and was ignored, but {word} would. Send the "
               "low byte first; the manual's example swaps the labels MSB and LSB",
               .values = {word, swapped});
    else if (sealed)
        NOTIFY(sink, now_ns, rule,
               "{word} is no subcommand and no part of the unseal key, so the gauge stays sealed. "
               "Send {word} and then {word}",
               .values = {word, (uint16_t)part->protocol->control->unseal_key,
                          part->protocol->control->unseal_key >> 16});
    else
        NOTIFY(sink, now_ns, rule,
               (word & 0xFF) <= LAST_SUBCLASS && word >> 8 <= LAST_BLOCK
                   ? "{word} is no subcommand of this part, and was ignored. If it means subclass "
                     "{n}, block {n}, the driver is for another gauge: this one takes a 16-bit "
                     "address at 0x3E"
                   : "{word} is neither a subcommand nor an address in data memory, and was "
                     "ignored. 'bqsim describe' lists both",
               .values = {word, word & 0xFF, word >> 8});
}

static const char *check_form(const struct part *part, const struct notice_sink *sink,
                              int64_t now_ns, const struct mac_commit *commit)
{
    if (commit->length <= MAC_OVERHEAD || commit->length > MAC_OVERHEAD + BLOCK_SIZE) {
        NOTIFY(sink, now_ns, RULE_ACCESS_RESERVED,
               commit->length <= 1
                   ? "{byte} was written to MACDataLen(), and did nothing. Other gauges have "
                     "BlockDataControl() at 0x61, but this one needs no such step, whatever "
                     "section 3.1 of its manual says"
                   : "{byte} was written to MACDataLen(), so nothing was stored. The length is "
                     "the number of data bytes plus 4, and follows the checksum at 0x60; section "
                     "4.6 of the manual starts the pair at 0x61 by mistake",
               .values = {commit->length});
        return "bad length";
    }
    if (commit->sealed) {
        NOTIFY(sink, now_ns, RULE_ACCESS_SEALED,
               "data was dropped, because the gauge is sealed. Send the unseal key to Control(), "
               "then select the address again");
        return "sealed";
    }
    if (commit->word != MAC_UNKNOWN && !mac_range_at(part, (unsigned)commit->word)) {
        NOTIFY(sink, now_ns, RULE_ACCESS_RESERVED,
               "data was dropped, because {word} is not in data memory. Write the address to 0x3E "
               "first, low byte first",
               .values = {commit->word});
        return "no address";
    }
    return NULL;
}

const char *mac_check_commit(const struct part *part, const struct notice_sink *sink,
                             int64_t now_ns, const struct mac_commit *commit)
{
    int64_t needed_ns = part->protocol->mac->checksum_gap_ns;
    const char *fault = check_form(part, sink, now_ns, commit);
    if (fault || commit->word == MAC_UNKNOWN)
        return fault;
    if (commit->outside_config_update) {
        NOTIFY(sink, now_ns, RULE_CONFIG_NOT_IN_UPDATE_MODE,
               "the data for {word} was dropped, because the gauge is not in CONFIG UPDATE. Send "
               "ENTER_CFG_UPDATE (0x0090) first; 0x0013 is SET_SNOOZE on this part",
               .values = {commit->word});
        return "not in CONFIG UPDATE";
    }
    if (commit->gap_ns < needed_ns) {
        NOTIFY(sink, now_ns, RULE_HOST_TOO_EARLY,
               "the data for {word} was dropped: its checksum came {ns} after it, and the gauge "
               "needs {ns}. Wait 250 us or more between the two packets",
               .values = {commit->word, (double)commit->gap_ns, (double)needed_ns},
               .basis = EVIDENCE_OBSERVED);
        return "too early";
    }
    if (commit->due == MAC_UNKNOWN || commit->checksum == MAC_UNKNOWN ||
        commit->due == commit->checksum)
        return NULL;
    NOTIFY(sink, now_ns, RULE_FLASH_BAD_CHECKSUM,
           commit->word != commit->selected
               ? "the data for {word} was dropped: checksum {byte} was written, and {byte} was "
                 "due. Reading MACDataLen() had moved the window on from {word}, as it does in "
                 "the manual's own example. Select the address again after that read"
               : "the data for {word} was dropped: checksum {byte} was written, and {byte} was "
                 "due. It is 255 minus the low byte of the sum of the two address bytes and the "
                 "data; the manual's example leaves the address out",
           .values = {commit->word, commit->checksum, commit->due, commit->selected},
           .basis = commit->word != commit->selected ? EVIDENCE_OBSERVED : EVIDENCE_DOCUMENTED);
    return "bad checksum";
}
