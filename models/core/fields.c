#include "models/core/field.h"
#include "models/core/nanoseconds.h"
#include "models/core/random.h"
#include "models/core/waveform.h"

static const char *finish_waveform(void *object, int64_t now_ns)
{
    (void)now_ns;
    const struct waveform *wave = object;
    return wave->period_ns && wave->width_ns > wave->period_ns ? "a pulse is longer than its period"
                                                               : NULL;
}

#define T struct waveform
FIELD_TABLE(waveform_fields, T, finish_waveform, FIELD(T, level, PHYSICAL),
            FIELD(T, pulse_level, PHYSICAL), FIELD(T, width_ns, RANGE(0, LONGEST_RUN_NS)),
            FIELD(T, period_ns, RANGE(0, LONGEST_RUN_NS)),
            FIELD(T, origin_ns, RANGE(0, LONGEST_RUN_NS)));
#undef T

#define T struct ramp
FIELD_TABLE(ramp_fields, T, NULL, FIELD(T, from, FINITE), FIELD(T, to, FINITE),
            FIELD(T, from_ns, RANGE(0, 2 * LONGEST_RUN_NS)),
            FIELD(T, to_ns, ANY_TIME, RANGE(0, NEVER_NS)));
#undef T

FIELD_TABLE(random_fields, struct random, NULL, FIELD(struct random, state));
