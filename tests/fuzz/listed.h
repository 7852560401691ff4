/* A decoder's listing, written to memory and checked. */
#pragma once

#include "sim/run/report/listing.h"

struct listed {
    struct listing listing;
    char *text;
    size_t length;
};

/* Points the setup at the listing. The bits of `style` choose text, JSON or the viewer's detail. */
void listed_begin(struct listed *listed, struct decoder_setup *setup, unsigned style);
void listed_end(struct listed *listed);

/* One of the parts, or NULL. */
const struct part *listed_part(uint8_t choice);
