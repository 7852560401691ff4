/*
 * The decoder's upper half: what the traffic has shown of a gauge's state, and so what each
 * transaction means. A capture may begin anywhere, so the host is blamed only for what is known.
 */
#pragma once

#include "models/chips/command_layer/polling.h"
#include "models/chips/protocol.h"
#include "models/core/nanoseconds.h"
#include "sim/trace/decode/phrase.h"
#include "sim/trace/decode/transaction.h"

enum { NOT_KNOWN = -1, SUBCLASS_SPAN = 512 };

enum tristate { MAYBE, NO, YES };

/* A word whose bytes come in transactions of their own. */
struct split_word {
    const struct chip_register *reg;
    bool reads;
    unsigned last_byte;
    enum { SPLIT_HALF, SPLIT_WHOLE, SPLIT_CHECKED } stage;
    uint8_t bytes[2];
    int64_t time_ns;
};

/* The last two readings of a word, the later one first. */
struct readings {
    unsigned count;
    int32_t values[2];
    bool was_split; /* these two: of the later one */
    int64_t time_ns;
};

struct control_state {
    int low_byte, code;
    const struct subcommand *asked; /* whose result Control() holds */
    struct chip_register result;    /* stands for that */
    int64_t asked_ns, reset_ns, config_ns;
    enum tristate sealed, restricted, configuring, in_rom; /* restricted: without full access */
    int first_key;
    enum { TRIED_NOTHING, TRIED_UNSEAL, TRIED_FULL_ACCESS } tried;
    uint16_t tried_words[2];
    bool seals_itself; /* it has been seen sealed since the last reset */
    int64_t keys_ns;   /* it ignores keys until then, at least */
};

struct block_state {
    int control, subclass, number; /* as written */
    uint8_t bytes[BLOCK_SIZE];
    uint32_t known, changed; /* bit n: bytes[n] */
    int checksum;            /* of the block as it is now */
    bool has_digest;
    int64_t asked_ns, ready_ns, edited_ns, committed_ns;
    /* Written, then read: the bytes of parameters that are not whole yet. */
    uint8_t pieces[2][SUBCLASS_SPAN];
    bool has_piece[2][SUBCLASS_SPAN];
};

struct mac_decoding {
    int word, selected, previous; /* shown; sent by the host; shown before that */
    uint8_t bytes[BLOCK_SIZE];
    uint32_t known; /* bit n: bytes[n] */
    bool changed;
    bool editing; /* this transaction has written data */
    int checksum; /* as written */
    int64_t addressed_ns, edited_ns, gap_ns;
};

struct rom_state {
    int pointer, command;
    bool saw_all; /* the writes since the last command */
    uint8_t written[ROM_STATUS + 1];
};

struct eeprom_state {
    int enable;
    uint8_t latched_address, latched_byte; /* the address is 0 if no EEPROM byte waits */
    int64_t latched_ns;
};

/* One access to the registers, or what is left of it. */
struct access_run {
    const char *verb;
    bool reads;
    unsigned address;
    struct run run;
};

struct gauge {
    const struct part *part;
    const struct protocol *protocol;
    enum bus_kind bus;
    double sense_ohm;
    struct notice_sink sink;
    struct phrase phrase;

    int pointer;
    bool pointed; /* the pointer was set, and nothing has been read since */
    struct split_word split;
    struct readings readings[(UINT8_MAX + 1) / 2];
    struct control_state control;
    struct block_state block;
    struct mac_decoding mac;
    struct rom_state rom;
    struct polling polling;
    int mode; /* selects a keyed command */
    struct eeprom_state eeprom;
};

#define GAUGE_NOTIFY(gauge, time_ns, ...) NOTIFY(&(gauge)->sink, time_ns, __VA_ARGS__)

static inline enum tristate tristate_of(bool truth)
{
    return truth ? YES : NO;
}

void gauge_init(struct gauge *gauge, const struct decoder_setup *setup, struct notice_sink sink);
/* Leaves the meaning in gauge->phrase. */
void gauge_follow(struct gauge *gauge, const struct transaction *transaction);
void gauge_finish(struct gauge *gauge, int64_t time_ns);

/* access.c: says what the first bytes of an access mean, and returns how many it took. */
size_t access_take(struct gauge *gauge, struct access_run access);
/* Check a message before its bytes are taken; `address` is that of its data. */
/* Whether a read's pointer stays at that address. */
bool access_stops_at(const struct gauge *gauge, unsigned address);
void access_check_read(struct gauge *gauge, unsigned address, struct run run);
void access_check_write(struct gauge *gauge, const struct message *message);

/* eeprom.c: returns whether it has said all about the byte; it may change the verb. */
bool eeprom_take(struct gauge *gauge, struct access_run *access);
void eeprom_check_write(struct gauge *gauge, int64_t time_ns, unsigned address, uint8_t byte,
                        bool refused);

/* registers.c */
struct register_name {
    char text[80];
};

struct register_name gauge_name_at(const struct gauge *gauge, unsigned address);
/* Takes the register at the access's address. `*raw` is set once all of its bytes are there. */
size_t gauge_take_register(struct gauge *gauge, const struct access_run *access,
                           const struct chip_register *reg, int32_t *raw, bool *whole);
size_t gauge_take_reserved(struct gauge *gauge, const struct access_run *access);

/* control.c */
size_t control_take(struct gauge *gauge, const struct access_run *access);
void control_take_subcommand(struct gauge *gauge, int64_t time_ns,
                             const struct subcommand *subcommand);
void control_pass_time(struct gauge *gauge, int64_t time_ns);
void control_note_silence(struct gauge *gauge, int64_t time_ns);

/* blocks.c */
size_t block_take(struct gauge *gauge, const struct access_run *access);
/* How many bytes of a write come before it grows too long for the block window; and the rest. */
size_t block_heeded_count(const struct gauge *gauge, const struct access_run *access);
void block_take_excess(struct gauge *gauge, struct run excess);
void block_check_write(struct gauge *gauge, int64_t time_ns, unsigned address, bool refused);
/* The selection is lost, and with it any changes. */
void block_abandon(struct gauge *gauge, int64_t time_ns);

/* mac.c: takes Control() too. */
size_t mac_take(struct gauge *gauge, const struct access_run *access);
void mac_note_status(struct gauge *gauge, int32_t status);
/* The window's bytes are lost, and with them any changes. */
void mac_forget(struct gauge *gauge, int64_t time_ns);

/* parameters.c: `access->address` is an offset in the subclass. Takes the whole run. */
void parameters_take(struct gauge *gauge, unsigned subclass, const struct access_run *access);
/* Of the parameter that begins there; NULL if none does. */
const char *parameters_name_at(const struct gauge *gauge, unsigned subclass, unsigned offset);
/* Adds the new values to the words for a commit. */
void parameters_say_changed(struct gauge *gauge, unsigned subclass, unsigned block);

/* rom.c */
void rom_take(struct gauge *gauge, const struct message *message, bool read_follows);
