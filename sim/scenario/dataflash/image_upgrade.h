/* Golden images of format 1, for a part whose stored data has another layout now. */
#pragma once

#include "models/chips/part.h"
#include "sim/scenario/dataflash/flashstream.h"

/* The part, if that is what the file's heading says it is; else NULL. */
const struct part *image_former_part(const char *text);
/* Rewrites the blocks and their checksums. Lines that a user has added stay as they are. */
bool image_upgrade(struct flashstream *stream, const struct part *part, struct arena *memory,
                   struct error *error);
