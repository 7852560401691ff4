/* The stored values that a run's folder, a .gg.csv or a FlashStream file gives. */
#pragma once

#include "sim/scenario/dataflash/stored_data.h"
#include "sim/scenario/reader/gg_settings.h"

struct value_source {
    const char *path;
    /* By subclass, from its first byte. A file may give only some of them. */
    uint8_t *bytes[SUBCLASS_IDS];
    bool *given[SUBCLASS_IDS];
    struct gg_import import; /* it has no rows, unless this is a .gg.csv or .gg file */
};

/* `part` gets the one that the source names, or NULL. */
bool value_source_part(const char *path, struct arena *memory, const struct part **part,
                       struct error *error);
bool value_source_read(const char *path, const struct part *part, struct arena *memory,
                       struct value_source *source, struct error *error);
