/* What a host must know of a part to change its stored data in blocks. */
#pragma once

#include "models/chips/command_layer/commands.h"
#include "models/chips/family.h"

static inline bool it_has_config_update(const struct part *part)
{
    return part_subcommand(part, IT_SOFT_RESET) != NULL;
}

static inline bool it_has_full_access(const struct part *part)
{
    const struct subclass *keys = part_subclass(part, IT_KEY_SUBCLASS);
    return keys && keys->size >= 2 * IT_KEY_SIZE;
}

static inline bool subclass_is_writable(const struct subclass *subclass)
{
    return subclass->storage == STORAGE_FLASH || subclass->storage == STORAGE_RAM;
}
