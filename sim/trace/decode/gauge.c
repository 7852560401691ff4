/* Follows the address pointer, and hands each message's bytes to access.c. */
#include "sim/trace/decode/gauge.h"

/* A capture that ends sooner than this after a change to a block may have cut its checksum off. */
#define COMMIT_PATIENCE_NS (100 * NS_PER_MS)

void gauge_init(struct gauge *gauge, const struct decoder_setup *setup, struct notice_sink sink)
{
    static const struct protocol none;
    const struct part *part = setup->part;
    gauge->part = part;
    gauge->protocol = part ? part->protocol : &none;
    gauge->bus = setup->bus;
    gauge->sense_ohm = setup->sense_ohm > 0 || !part ? setup->sense_ohm : part->sense_ohm;
    gauge->sink = sink;
    gauge->pointer = gauge->mode = gauge->eeprom.enable = NOT_KNOWN;
    gauge->control = (struct control_state){.low_byte = NOT_KNOWN,
                                            .code = NOT_KNOWN,
                                            .first_key = NOT_KNOWN,
                                            .reset_ns = BUS_LONG_AGO_NS,
                                            .config_ns = NEVER_NS};
    gauge->rom = (struct rom_state){.pointer = NOT_KNOWN, .command = NOT_KNOWN};
    gauge->mac.word = gauge->mac.selected = gauge->mac.previous = NOT_KNOWN;
    mac_forget(gauge, 0);
    block_abandon(gauge, 0);
}

static void take_access(struct gauge *gauge, struct access_run access)
{
    const struct protocol *protocol = gauge->protocol;
    /* Only a memory map's pointer moves past a read's last byte, which gets no acknowledge. */
    unsigned unacknowledged = access.reads && !protocol->is_memory_map;
    while (access.run.count) {
        if (access.reads && access_stops_at(gauge, access.address)) {
            phrase_bytes(&gauge->phrase, access.verb, gauge_name_at(gauge, access.address).text,
                         access.run.bytes, access.run.count, false);
            unacknowledged = 0;
            break;
        }
        size_t taken = access_take(gauge, access);
        access.address = (access.address + (unsigned)taken) & protocol->pointer_mask;
        access.run = run_after(access.run, taken);
    }
    gauge->pointer = (int)((access.address - unacknowledged) & protocol->pointer_mask);
    gauge->pointed = false;
}

static void take_read(struct gauge *gauge, struct run run)
{
    const char *verb = gauge->pointed ? "read" : "quick read";
    if (gauge->pointer == NOT_KNOWN) {
        phrase_bytes(&gauge->phrase, verb, "unknown register", run.bytes, run.count, false);
        return;
    }
    access_check_read(gauge, (unsigned)gauge->pointer, run);
    take_access(gauge, (struct access_run){verb, true, (unsigned)gauge->pointer, run});
}

static void take_write(struct gauge *gauge, const struct message *message, bool read_follows)
{
    struct phrase *phrase = &gauge->phrase;
    const struct run *run = &message->run;
    access_check_write(gauge, message);
    if (!message->accepted) {
        phrase_say(phrase, "point to %s", gauge_name_at(gauge, run->bytes[0]).text);
        phrase_fail(phrase, "NACK");
        gauge->pointer = NOT_KNOWN;
        return;
    }
    struct access_run access = {"write", false, run->bytes[0],
                                run_part(*run, 1, message->accepted - 1)};
    size_t heeded = block_heeded_count(gauge, &access);
    struct run excess = run_after(access.run, heeded);
    access.run.count = heeded;
    take_access(gauge, access);
    if (excess.count)
        block_take_excess(gauge, excess);
    gauge->pointed = run->count == 1;
    if (message->accepted < run->count) {
        phrase_bytes(phrase, "write", gauge_name_at(gauge, (unsigned)gauge->pointer).text,
                     run->bytes + message->accepted, run->count - message->accepted, false);
        phrase_fail(phrase, "NACK");
        gauge->pointer = NOT_KNOWN;
    } else if (gauge->pointed && !read_follows) {
        phrase_say(phrase, "point to %s", gauge_name_at(gauge, run->bytes[0]).text);
    }
}

static void take_foreign(struct gauge *gauge, const struct message *message)
{
    struct register_name name;
    struct buffer out = BUFFER_OVER(name.text);
    if (gauge->bus == BUS_HDQ)
        phrase_put_text(&out, message->reads ? "data" : "command");
    else
        buffer_add(&out, "device 0x%02X", message->address);
    phrase_bytes(&gauge->phrase, message->reads ? "read" : "write", name.text, message->run.bytes,
                 message->run.count, false);
    if (message->continues)
        phrase_remark(&gauge->phrase, " (continued)");
    if (!message->reads && message->accepted < message->run.count)
        phrase_fail(&gauge->phrase, "NACK");
}

static void take_message(struct gauge *gauge, const struct message *message, bool read_follows)
{
    bool for_gauge = gauge->part && message->address == GAUGE_I2C_ADDRESS;
    bool for_rom = gauge->protocol->rom_address &&
                   message->address == gauge->protocol->rom_address && gauge->control.in_rom != NO;
    if (!message->answered || !message->run.count) {
        phrase_say(&gauge->phrase, "address %s 0x%02X",
                   for_gauge ? "the gauge at"
                   : for_rom ? "ROM mode at"
                             : "device",
                   message->address);
        if (!message->answered)
            phrase_fail(&gauge->phrase, "NACK");
        if (!message->answered && for_gauge)
            control_note_silence(gauge, message->time_ns);
    } else if (message->continues || !(for_gauge || for_rom)) {
        take_foreign(gauge, message);
        if (for_gauge)
            gauge->pointer = NOT_KNOWN;
    } else if (for_rom) {
        rom_take(gauge, message, read_follows);
    } else {
        gauge->control.in_rom = NO;
        gauge->mac.addressed_ns = message->time_ns;
        if (message->reads)
            take_read(gauge, message->run);
        else
            take_write(gauge, message, read_follows);
    }
}

static void take_messages(struct gauge *gauge, const struct transaction *transaction)
{
    for (size_t i = 0; i < transaction->message_count; i++) {
        const struct message *message = &transaction->messages[i], *next = message + 1;
        take_message(gauge, message,
                     i + 1 < transaction->message_count && next->reads && next->run.count &&
                         next->address == message->address);
    }
}

void gauge_follow(struct gauge *gauge, const struct transaction *transaction)
{
    struct phrase *phrase = &gauge->phrase;
    phrase_clear(phrase);
    control_pass_time(gauge, transaction->from_ns);
    if (transaction->ending == ENDING_INTERRUPT)
        phrase_say(phrase, "HDQ interrupt");
    else if (gauge->bus == BUS_I2C || transaction->ending == ENDING_WHOLE)
        take_messages(gauge, transaction);
    else if (transaction->message_count)
        phrase_say(phrase, "%s %s", transaction->ending == ENDING_NO_REPLY ? "read" : "command",
                   gauge_name_at(gauge, transaction->bytes[0][0]).text);
    if (transaction->ending == ENDING_NO_REPLY)
        phrase_fail(phrase, "no reply");
    else if (transaction->ending == ENDING_CUT_SHORT)
        phrase_fail(phrase, "cut short");
    else if (transaction->ending == ENDING_UNFINISHED && phrase->items)
        phrase_remark(phrase, " (unfinished)");
    else if (transaction->ending == ENDING_UNFINISHED)
        phrase_say(phrase, "(unfinished)");
    if (gauge->mac.editing)
        gauge->mac.edited_ns = transaction->to_ns;
    gauge->mac.editing = false;
    phrase_end(phrase);
}

void gauge_finish(struct gauge *gauge, int64_t time_ns)
{
    control_pass_time(gauge, time_ns);
    if (time_ns - gauge->block.edited_ns >= COMMIT_PATIENCE_NS)
        block_abandon(gauge, time_ns);
    if (gauge->mac.changed && time_ns - gauge->mac.edited_ns >= COMMIT_PATIENCE_NS)
        mac_forget(gauge, time_ns);
}
