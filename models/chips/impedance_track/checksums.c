/* The checksum subcommands. They cover this model's flash, so their values are not TI's. */
#include "models/chips/impedance_track/firmware.h"

enum { MISMATCH = 0x8000 };

static bool covers(enum it_action action, const struct subclass *subclass)
{
    if (action == DO_CHEMISTRY_CHECKSUM)
        return subclass->id == IT_CHEMISTRY_SUBCLASS;
    return action == DO_DF_CHECKSUM || subclass->same == SAME_ALWAYS ||
           (action == DO_ALL_CHECKSUM && subclass->same == SAME_UNTIL_LEARNED);
}

uint16_t it_checksum_of(const struct it *it, enum it_action action)
{
    const struct part *part = it->chip.part;
    if (action == DO_IF_CHECKSUM)
        return (uint16_t)byte_sum(it->memory.program, sizeof it->memory.program);
    unsigned sum = 0;
    for (size_t i = 0; i < part->subclass_count; i++) {
        const struct subclass *subclass = &part->subclasses[i];
        if (subclass->storage == STORAGE_FLASH && covers(action, subclass))
            sum += byte_sum(it_bytes(it, subclass->id), subclass->size);
    }
    const struct parameter *cycles = it_parameter(it, IT_SETTING(cycle_count[0]));
    if (action == DO_STATIC_CHECKSUM && cycles &&
        covers(action, part_subclass(part, cycles->subclass)))
        sum -= byte_sum(it_bytes(it, cycles->subclass) + cycles->offset,
                        value_type_size(cycles->type));
    return (uint16_t)(action == DO_DF_CHECKSUM ? sum : sum % MISMATCH);
}

uint16_t it_checksum_result(struct it *it, enum it_action action)
{
    const struct it_settings *settings = &it->settings;
    uint16_t sum = it_checksum_of(it, action);
    if (action == DO_DF_CHECKSUM || action == DO_IF_CHECKSUM) {
        uint8_t *kept = it_bytes(it, IT_HIDDEN_SUBCLASS) +
                        (action == DO_DF_CHECKSUM ? HIDDEN_DF_CHECKSUM : HIDDEN_IF_CHECKSUM);
        if (!command_sealed(&it->commands)) {
            it_put_word(kept, sum);
            it_steer_flag(it, FLAG_CSV, action == DO_DF_CHECKSUM, false);
        }
        return it_get_word(kept);
    }
    unsigned expected = action == DO_ALL_CHECKSUM      ? settings->all_checksum
                        : action == DO_STATIC_CHECKSUM ? settings->static_checksum
                                                       : settings->chemistry_checksum;
    return sum == expected ? sum : sum | MISMATCH;
}
