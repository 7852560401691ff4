/* Control(): subcommands, and the keys that unseal the gauge. */
#include "models/chips/command_layer/messages.h"
#include "models/chips/impedance_track/firmware.h"

static bool measures_offset(enum it_action action)
{
    return action == DO_CC_OFFSET || action == DO_BOARD_OFFSET;
}

uint16_t it_control_word(const struct it *it)
{
    const struct it_control *control = &it->ram.control;
    if (control->early)
        return control->code;
    switch (control->action) {
    case DO_NOTHING:
    case DO_STATUS:
        return it->status_word;
    case DO_CC_OFFSET:
    case DO_OFFSET_CAL:
        return (uint16_t)(int32_t)(it_flag(it, FLAG_SS) ? it->settings.cc_offset
                                                        : it->ram.calibration.cc_offset);
    case DO_BOARD_OFFSET:
        return (uint16_t)(int32_t)it->settings.board_offset;
    default:
        return control->result;
    }
}

/* Until a result is ready, Control() still holds the subcommand. */
void it_control_check_ready(struct it *it, int64_t now_ns)
{
    struct it_control *control = &it->ram.control;
    control->early = now_ns < control->ready_ns;
    if (control->early)
        IT_NOTIFY(it, now_ns, RULE_HOST_TOO_EARLY, IT_TEXT_RESULT_EARLY,
                  .values = {(double)(now_ns - control->asked_ns),
                             (double)(control->ready_ns - control->asked_ns)},
                  .name = part_subcommand(it->chip.part, control->code)->name);
}

static uint16_t report(struct it *it, enum it_action action)
{
    const uint8_t *hidden = it_bytes(it, IT_HIDDEN_SUBCLASS);
    switch (action) {
    case DO_DEVICE_TYPE:
        return it->identity.device_type;
    case DO_FW_VERSION:
        return it->identity.firmware;
    case DO_HW_VERSION:
        return it->identity.hardware;
    case DO_DF_VERSION:
        return (uint16_t)it->settings.df_version;
    case DO_CHEM_ID:
        return it_get_word(it_bytes(it, IT_CHEMISTRY_SUBCLASS + it->ram.type));
    case DO_RESET_DATA:
        return (uint16_t)(hidden[HIDDEN_PARTIAL_RESETS] << 8 | hidden[HIDDEN_FULL_RESETS]);
    case DO_PREVIOUS:
        return it->ram.control.previous;
    default:
        return it_checksum_result(it, action);
    }
}

static void calibrate(struct it *it, int64_t now_ns, enum it_action action)
{
    if (measures_offset(action)) {
        if (it->mode == IT_SLEEP)
            it_wake(it, now_ns, IT_NORMAL);
        it_calibrate(it, now_ns, action == DO_CC_OFFSET ? CALIBRATION_CC : CALIBRATION_BOARD);
    } else if (action == DO_WRITE_OFFSET &&
               it_flash_voltage_allows(
                   it, now_ns, part_subcommand(it->chip.part, it->ram.control.code)->name)) {
        it->ram.unsaved |= UNSAVED_OFFSET;
        it_save(it, now_ns);
    } else if (action == DO_EXIT_CAL && it->mode == IT_CALIBRATION) {
        it_wake(it, now_ns, it_working_mode(it));
    } else if (action == DO_OFFSET_CAL && it->mode != IT_CALIBRATION) {
        it->ram.control.action = DO_NOTHING;
        IT_NOTIFY(it, now_ns, RULE_ACCESS_SEALED,
                  "OFFSET_CAL was ignored, because it works only in calibration mode. Send "
                  "CAL_ENABLE (0x002D) and ENTER_CAL (0x0081) first");
    } else if (action == DO_CAL_MODE) {
        it_wake(it, now_ns, IT_CALIBRATION);
        IT_NOTIFY(it, now_ns, RULE_NOT_MODELLED,
                  "CAL_MODE stops gauging until a reset, but its commands are not public and are "
                  "not modelled. Write the calibration values to subclass 104 instead");
    }
}

static void store_byte(struct it *it, int64_t now_ns, unsigned subclass, uint8_t *byte,
                       uint8_t value)
{
    if (*byte != value && it_begin_write(it, now_ns, subclass, BLOCK_WRITE_MS))
        *byte = value;
}

static void enable_learning(struct it *it, int64_t now_ns)
{
    uint8_t *byte = it_bytes(it, IT_STATE_SUBCLASS) + it_variant(it)->enable_offset;
    if (!it_flash_voltage_allows(it, now_ns, "IT_ENABLE"))
        return;
    store_byte(it, now_ns, IT_STATE_SUBCLASS, byte, *byte | it_variant(it)->enable_mask);
    it_load_settings(it);
    it_set_flag(it, FLAG_QEN, it->settings.gauging.learns);
    if (it->ram.gauging)
        it_detect_battery(it, now_ns, true);
}

static void seal(struct it *it, int64_t now_ns)
{
    it_block_abandon(it, now_ns);
    it_set_flag(it, FLAG_SS, true);
    it_set_flag(it, FLAG_FAS, it_variant(it)->has_full_access);
    store_byte(it, now_ns, IT_HIDDEN_SUBCLASS, &it_bytes(it, IT_HIDDEN_SUBCLASS)[HIDDEN_SEALED], 1);
}

static void soft_reset(struct it *it, int64_t now_ns)
{
    it_block_abandon(it, now_ns);
    it_set_flag(it, FLAG_ITPOR, false);
    it_leave_config_update(it, now_ns, true);
}

static bool sets_a_flag(struct it *it, enum it_action action)
{
    static const struct {
        enum it_action action;
        enum it_flag flag;
        bool set;
    } rows[] = {
        {DO_SET_HIBERNATE, FLAG_HIBERNATE, true},  {DO_CLEAR_HIBERNATE, FLAG_HIBERNATE, false},
        {DO_SET_FULLSLEEP, FLAG_FULLSLEEP, true},  {DO_SET_SHUTDOWN, FLAG_SHUTDOWN, true},
        {DO_CLEAR_SHUTDOWN, FLAG_SHUTDOWN, false}, {DO_CLEAR_HDQINTEN, FLAG_HDQ_INTERRUPTS, false},
        {DO_CLEAR_IMAX, FLAG_IMAX, false},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (rows[i].action == action) {
            it_set_flag(it, rows[i].flag, rows[i].set);
            return true;
        }
    }
    return false;
}

static void act(struct it *it, int64_t now_ns, enum it_action action)
{
    switch (action) {
    case DO_BAT_INSERT:
    case DO_BAT_REMOVE:
        if (!it->settings.senses_bin && it_flag(it, FLAG_BAT_DET) != (action == DO_BAT_INSERT))
            it_detect_battery(it, now_ns, action == DO_BAT_INSERT);
        break;
    case DO_SET_CFGUPDATE:
        it->ram.config_ends_ns = now_ns + IT_CONFIG_TIMEOUT_S * it->second_ns;
        it_wake(it, now_ns, IT_CONFIG_UPDATE);
        break;
    case DO_SOFT_RESET:
        soft_reset(it, now_ns);
        break;
    case DO_SYNC_SMOOTH:
        gauging_synchronise(&it->gauging);
        it_follow_report(it);
        break;
    case DO_IT_ENABLE:
        enable_learning(it, now_ns);
        break;
    case DO_SEAL:
        seal(it, now_ns);
        break;
    case DO_RESET:
        it_block_abandon(it, now_ns);
        it->reset_pending = true;
        break;
    case DO_ROM_MODE:
        it_rom_enter(it, now_ns);
        break;
    default:
        if (action >= DO_CAL_ENABLE)
            it_firmware(it)->subcommand(it, now_ns, action);
        else if (!sets_a_flag(it, action))
            calibrate(it, now_ns, action);
    }
}

static int64_t answer_ns(const struct it *it, const struct subcommand *subcommand)
{
    enum { OFFSET_S = 16 };
    switch (subcommand->answer) {
    case ANSWER_PROMPT:
        return it->chip.timing.subcommand_ns;
    case ANSWER_CHECKSUM:
        return it_flag(it, FLAG_SS) && !subcommand->when_sealed ? 0 : it->chip.timing.checksum_ns;
    case ANSWER_OFFSET:
        if (it_flag(it, FLAG_SS))
            return 0;
        return (subcommand->use == DO_BOARD_OFFSET ? 2 : 1) * OFFSET_S * it->second_ns;
    default:
        return 0;
    }
}

static void perform(struct it *it, int64_t now_ns, const struct subcommand *subcommand)
{
    struct it_control *control = &it->ram.control;
    enum it_action action = subcommand->use;
    bool answers = subcommand->answer != ANSWER_NONE;
    bool barred = (it_flag(it, FLAG_SS) && !subcommand->when_sealed) ||
                  (action == DO_ROM_MODE && it_flag(it, FLAG_FAS));
    /* A barred checksum or offset on a bq27500 still gives the value that is stored. */
    if (barred && !(answers && it_variant(it)->recalls_when_sealed)) {
        IT_NOTIFY(it, now_ns, RULE_ACCESS_SEALED, IT_TEXT_SUBCOMMAND_SEALED,
                  .values = {subcommand->code}, .name = subcommand->name);
        return;
    }
    control->action = answers ? action : DO_NOTHING;
    control->ready_ns = now_ns + answer_ns(it, subcommand);
    if (action >= DO_DEVICE_TYPE && action <= DO_STATIC_CHECKSUM)
        control->result = report(it, action);
    else if (!barred)
        act(it, now_ns, action);
    if (subcommand->code < it_variant(it)->previous_limit)
        control->previous = subcommand->code;
}

static bool key_is(const struct it *it, unsigned which, uint16_t first, uint16_t second)
{
    const uint8_t *key = it_bytes(it, IT_KEY_SUBCLASS) + (size_t)which * IT_KEY_SIZE;
    return first == it_get_word(key + 2) && second == it_get_word(key);
}

/* Drivers send keys that a gauge does not need, and that does no harm. */
static bool is_part_of_a_key(const struct it *it, uint16_t word)
{
    const uint8_t *keys = it_bytes(it, IT_KEY_SUBCLASS);
    for (size_t i = 0; i < (it_variant(it)->has_full_access ? 4U : 2U); i++)
        if (word == it_get_word(keys + 2 * i))
            return true;
    return word == (uint16_t)IT_FACTORY_FULL_ACCESS_KEY;
}

static void take_key_word(struct it *it, int64_t now_ns, uint16_t word, bool follows_one)
{
    struct it_control *control = &it->ram.control;
    bool sealed = it_flag(it, FLAG_SS);
    bool locked = sealed || it_flag(it, FLAG_FAS);
    if (locked && follows_one && key_is(it, !sealed, control->first_key, word)) {
        it_set_flag(it, sealed ? FLAG_SS : FLAG_FAS, false);
        return;
    }
    bool known = is_part_of_a_key(it, word);
    control->key_refused = locked && follows_one && !control->key_refused && (sealed || !known);
    if (control->key_refused)
        IT_NOTIFY(it, now_ns, RULE_ACCESS_SEALED, IT_TEXT_WRONG_KEY,
                  .values = {control->first_key, word}, .name = sealed ? "unseal" : "full-access");
    else if (!locked && !known)
        IT_NOTIFY(it, now_ns, RULE_ACCESS_RESERVED, IT_TEXT_NO_SUBCOMMAND, .values = {word});
    control->first_key = word;
    control->awaits_key = true;
}

void it_control(struct it *it, int64_t now_ns, uint16_t code)
{
    struct it_control *control = &it->ram.control;
    const struct subcommand *subcommand = part_subcommand(it->chip.part, code);
    bool follows_key = control->awaits_key;
    control->code = code;
    control->action = DO_NOTHING;
    control->asked_ns = control->ready_ns = now_ns;
    control->awaits_key = control->early = false;
    if (subcommand)
        perform(it, now_ns, subcommand);
    else
        take_key_word(it, now_ns, code, follows_key);
}
