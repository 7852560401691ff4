/* Control(): subcommands, their results, and keys. */
#include "models/chips/command_layer/messages.h"
#include "models/chips/impedance_track/firmware.h"
#include "sim/trace/decode/gauge.h"

/* A gauge's clock may be this much slow. */
#define CONFIG_TIMEOUT_NS (IT_CONFIG_TIMEOUT_S * NS_PER_S * 103 / 100)

static bool is_factory_word(int word)
{
    return word == (uint16_t)IT_FACTORY_UNSEAL_KEY || word == IT_FACTORY_UNSEAL_KEY >> 16 ||
           word == (uint16_t)IT_FACTORY_FULL_ACCESS_KEY;
}

/* A word that is no subcommand may be half of a key, until something else follows it. */
static void settle_lone_word(struct gauge *gauge, int64_t time_ns)
{
    struct control_state *control = &gauge->control;
    if (control->first_key != NOT_KNOWN && !is_factory_word(control->first_key))
        GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_RESERVED, IT_TEXT_NO_SUBCOMMAND,
                     .values = {control->first_key});
    control->first_key = NOT_KNOWN;
}

static void take_key(struct gauge *gauge, uint16_t first, uint16_t second)
{
    struct control_state *control = &gauge->control;
    uint32_t key = (uint32_t)second << 16 | first;
    bool factory = key == IT_FACTORY_UNSEAL_KEY || key == IT_FACTORY_FULL_ACCESS_KEY;
    bool second_key = control->sealed == KNOWN_FALSE || control->tried == TRIED_UNSEAL;
    bool repeats = control->tried != TRIED_NOTHING && first == control->tried_words[0] &&
                   second == control->tried_words[1];
    bool full =
        gauge_variant(gauge)->has_full_access && (factory   ? key == IT_FACTORY_FULL_ACCESS_KEY
                                                  : repeats ? control->tried == TRIED_FULL_ACCESS
                                                            : second_key);
    phrase_say(&gauge->phrase, full ? "full access" : "unseal");
    if (!factory)
        phrase_remark(&gauge->phrase, " with key 0x%08X", key);
    control->tried = full ? TRIED_FULL_ACCESS : TRIED_UNSEAL;
    control->tried_words[0] = first;
    control->tried_words[1] = second;
    /* Only CONTROL_STATUS shows whether a key was right. */
    if (control->sealed == KNOWN_TRUE)
        control->sealed = KNOWN_NOT;
    if (control->restricted == KNOWN_TRUE && full)
        control->restricted = KNOWN_NOT;
}

static void take_key_word(struct gauge *gauge, uint16_t word)
{
    struct control_state *control = &gauge->control;
    if (word == (uint16_t)IT_FACTORY_UNSEAL_KEY && !is_factory_word(control->first_key))
        settle_lone_word(gauge, control->asked_ns);
    int first = control->first_key;
    control->first_key = first == NOT_KNOWN ? word : NOT_KNOWN;
    if (first != NOT_KNOWN) {
        take_key(gauge, (uint16_t)first, word);
    } else {
        phrase_say(&gauge->phrase, "key word 0x%04X", word);
        if (!is_factory_word(word))
            phrase_remark(&gauge->phrase, ", or an unknown subcommand");
    }
}

static void act(struct gauge *gauge, int64_t time_ns, enum it_action action)
{
    struct control_state *control = &gauge->control;
    if (action == DO_SEAL || action == DO_RESET || action == DO_SOFT_RESET) {
        block_abandon(gauge, time_ns);
        control->tried = TRIED_NOTHING;
    }
    if (action == DO_SEAL) {
        control->sealed = KNOWN_TRUE;
        control->restricted = known_as(gauge_variant(gauge)->has_full_access);
    } else if (action == DO_SET_CFGUPDATE) {
        control->configuring = KNOWN_TRUE;
        control->config_ns = time_ns;
    } else if (action == DO_SOFT_RESET || action == DO_RESET) {
        control->configuring = KNOWN_FALSE;
        control->config_ns = NEVER_NS;
    } else if (action == DO_ROM_MODE) {
        control->in_rom = KNOWN_TRUE;
        gauge->rom =
            (struct rom_state){.pointer = NOT_KNOWN, .command = NOT_KNOWN, .saw_all = true};
    }
    if (action == DO_RESET)
        control->reset_ns = time_ns;
    if (action == DO_RESET || action == DO_ROM_MODE)
        control->sealed = control->restricted = KNOWN_NOT;
}

static void take_subcommand(struct gauge *gauge, int64_t time_ns,
                            const struct subcommand *subcommand)
{
    struct control_state *control = &gauge->control;
    bool answers = subcommand->answer != ANSWER_NONE;
    bool barred = (control->sealed == KNOWN_TRUE && !subcommand->when_sealed) ||
                  (control->restricted == KNOWN_TRUE && subcommand->use == DO_ROM_MODE);
    settle_lone_word(gauge, time_ns);
    phrase_say(&gauge->phrase, "send %s", subcommand->name);
    phrase_remark(&gauge->phrase, " (0x%04X)", subcommand->code);
    if (barred && !(answers && gauge_variant(gauge)->recalls_when_sealed)) {
        phrase_fail(&gauge->phrase, "sealed");
        GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_SEALED, IT_TEXT_SUBCOMMAND_SEALED,
                     .values = {subcommand->code}, .name = subcommand->name);
        return;
    }
    control->asked = answers ? subcommand : NULL;
    act(gauge, time_ns, subcommand->use);
}

static size_t take_write(struct gauge *gauge, const struct access_run *access)
{
    struct control_state *control = &gauge->control;
    const struct run *run = &access->run;
    size_t count = access->address == IT_CONTROL && run->count > 1 ? 2 : 1;
    gauge->split.reg = NULL;
    if (access->address == IT_CONTROL)
        control->low_byte = run->bytes[0];
    if (access->address + count == IT_CONTROL + 1 || control->low_byte == NOT_KNOWN) {
        phrase_bytes(&gauge->phrase, "write",
                     access->address == IT_CONTROL ? "Control low byte" : "Control high byte",
                     run->bytes, 1, false);
        return 1;
    }
    uint16_t code = (uint16_t)(run->bytes[count - 1] << 8 | control->low_byte);
    const struct subcommand *subcommand = part_subcommand(gauge->part, code);
    control->code = code;
    control->asked = NULL;
    control->asked_ns = run->times_ns[count - 1];
    if (subcommand)
        take_subcommand(gauge, control->asked_ns, subcommand);
    else
        take_key_word(gauge, code);
    return count;
}

static void note_status(struct gauge *gauge, int64_t time_ns, int32_t status)
{
    struct control_state *control = &gauge->control;
    bool sealed = status & IT_STATUS_SS;
    bool restricted = gauge_variant(gauge)->has_full_access && status & IT_STATUS_FAS;
    if (control->tried != TRIED_NOTHING &&
        (sealed || (restricted && control->tried == TRIED_FULL_ACCESS)))
        GAUGE_NOTIFY(gauge, time_ns, RULE_ACCESS_SEALED, IT_TEXT_WRONG_KEY,
                     .values = {control->tried_words[0], control->tried_words[1]},
                     .name = sealed ? "unseal" : "full-access");
    control->tried = TRIED_NOTHING;
    control->sealed = known_as(sealed);
    control->restricted = known_as(restricted);
}

/* The delays are assumed, so the host is blamed only if it did get the subcommand back. */
static bool came_early(struct gauge *gauge, int64_t time_ns, int32_t raw)
{
    const struct control_state *control = &gauge->control;
    const struct subcommand *asked = control->asked;
    if (!asked || raw != asked->code || asked->answer == ANSWER_OFFSET)
        return false;
    int64_t takes_ns = asked->answer == ANSWER_CHECKSUM ? ASSUMED_TIMING.checksum_ns
                                                        : ASSUMED_TIMING.subcommand_ns;
    if (time_ns - control->asked_ns >= takes_ns)
        return false;
    phrase_fail(&gauge->phrase, "too early");
    GAUGE_NOTIFY(gauge, time_ns, RULE_HOST_TOO_EARLY, IT_TEXT_RESULT_EARLY,
                 .values = {(double)(time_ns - control->asked_ns), (double)takes_ns},
                 .name = asked->name);
    return true;
}

static size_t take_read(struct gauge *gauge, const struct access_run *access)
{
    struct control_state *control = &gauge->control;
    const struct subcommand *asked = control->asked;
    const struct chip_register *reg = part_register_at(gauge->part, IT_CONTROL);
    int64_t time_ns = access->run.times_ns[0];
    settle_lone_word(gauge, time_ns);
    if (asked && asked->use != DO_STATUS) {
        control->result = (struct chip_register){
            .name = asked->name, .type = asked->answer == ANSWER_OFFSET ? TYPE_I2 : TYPE_H2};
        reg = &control->result;
    } else if (control->code != NOT_KNOWN) {
        reg = part_register_for(gauge->part, ROLE_STATUS);
    }
    int32_t raw;
    bool whole;
    size_t count = gauge_take_register(gauge, access, reg, &raw, &whole);
    if (whole && !came_early(gauge, time_ns, raw) && asked && asked->use == DO_STATUS)
        note_status(gauge, time_ns, raw);
    return count;
}

size_t control_take(struct gauge *gauge, const struct access_run *access)
{
    return access->reads ? take_read(gauge, access) : take_write(gauge, access);
}

void control_note_flags(struct gauge *gauge, const struct chip_register *reg, int32_t raw)
{
    for (const struct chip_bit *bit = reg->bits; bit->name; bit++)
        if (bit->use == FLAG_CFGUPMODE)
            gauge->control.configuring = known_as(chip_bit_value(bit, raw));
}

void control_pass_time(struct gauge *gauge, int64_t time_ns)
{
    struct control_state *control = &gauge->control;
    if (control->config_ns == NEVER_NS || time_ns - control->config_ns < CONFIG_TIMEOUT_NS)
        return;
    GAUGE_NOTIFY(gauge, control->config_ns + CONFIG_TIMEOUT_NS, RULE_CONFIG_TIMEOUT,
                 IT_TEXT_CONFIG_TIMEOUT, .values = {IT_CONFIG_TIMEOUT_S * 1e9});
    control->config_ns = NEVER_NS;
    control->configuring = KNOWN_FALSE;
}

void control_note_silence(struct gauge *gauge, int64_t time_ns)
{
    int64_t since_ns = time_ns - gauge->control.reset_ns;
    if (since_ns < IT_STARTUP_NS)
        GAUGE_NOTIFY(gauge, time_ns, RULE_HOST_TOO_EARLY, IT_TEXT_STARTING,
                     .values = {(double)since_ns, IT_STARTUP_NS});
}
