/* Fills in the placeholders of a model's literal text, which models/core/notice.h lists. */
#pragma once

#include "models/chips/part.h"
#include "sim/base/support/buffer.h"

struct model_text {
    const char *text;
    const double *values;
    size_t value_count;
    const char *const *names; /* the last that is given serves any further {name} */
    size_t name_count;
};

void message_format(struct buffer *out, const struct model_text *message, const struct part *part);
