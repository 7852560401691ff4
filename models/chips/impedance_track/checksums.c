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

/* Of the parameter that fills a setting; 0 if the part has none. */
static unsigned sum_of(const struct part *part, uint8_t *const subclasses[], uint16_t setting)
{
    for (const struct parameter *row = part->parameters;
         row < part->parameters + part->parameter_count; row++)
        if (row->use == setting)
            return byte_sum(subclasses[row->subclass] + row->offset, value_type_size(row->type));
    return 0;
}

uint16_t it_flash_checksum(const struct part *part, uint8_t *const subclasses[UINT8_MAX + 1],
                           enum it_action action)
{
    unsigned sum = 0;
    for (size_t i = 0; i < part->subclass_count; i++) {
        const struct subclass *subclass = &part->subclasses[i];
        if (subclass->storage == STORAGE_FLASH && covers(action, subclass))
            sum += byte_sum(subclasses[subclass->id], subclass->size);
    }
    /* Each sum includes the narrower ones that are stored. */
    if (action == DO_STATIC_CHECKSUM || action == DO_ALL_CHECKSUM)
        sum += sum_of(part, subclasses, IT_SETTING(chemistry_checksum));
    if (action == DO_ALL_CHECKSUM)
        sum += sum_of(part, subclasses, IT_SETTING(static_checksum));
    if (action == DO_STATIC_CHECKSUM)
        sum -= sum_of(part, subclasses, IT_SETTING(cycle_count[0]));
    return (uint16_t)(action == DO_DF_CHECKSUM ? sum : sum % MISMATCH);
}

uint16_t it_checksum_of(const struct it *it, enum it_action action)
{
    if (action == DO_IF_CHECKSUM)
        return (uint16_t)byte_sum(it->memory.program, sizeof it->memory.program);
    uint8_t *subclasses[UINT8_MAX + 1];
    it_list_subclasses(it, it->memory.bytes, subclasses);
    return it_flash_checksum(it->chip.part, subclasses, action);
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
