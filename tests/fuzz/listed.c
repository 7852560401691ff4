#include "tests/fuzz/listed.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "models/chips/catalog.h"
#include "tests/fuzz/fuzz.h"

enum { AS_JSON = 1, IN_DETAIL = 2 };

static void check_annotation(void *context, const struct annotation *annotation)
{
    (void)context;
    fuzz_assert(annotation->from_ns <= annotation->to_ns);
    for (size_t i = 0; i < ANNOTATION_TEXTS; i++)
        fuzz_assert(strlen(annotation->texts[i]) > 0);
}

void listed_begin(struct listed *listed, struct decoder_setup *setup, unsigned style)
{
    listed->listing = (struct listing){.stream = open_memstream(&listed->text, &listed->length),
                                       .as_json = style & AS_JSON};
    fuzz_assert(listed->listing.stream);
    listing_begin(&listed->listing, setup);
    if (style & IN_DETAIL) {
        setup->wants_detail = true;
        setup->annotate = check_annotation;
    }
}

void listed_end(struct listed *listed)
{
    fuzz_assert(listing_end(&listed->listing));
    fuzz_assert(fclose(listed->listing.stream) == 0);
    if (listed->listing.as_json) {
        json_t *json = json_loadb(listed->text, listed->length, 0, NULL);
        fuzz_assert(json);
        json_decref(json);
    }
    free(listed->text);
}

const struct part *listed_part(uint8_t choice)
{
    size_t index = choice % (part_count() + 1);
    return index < part_count() ? part_at(index) : NULL;
}
