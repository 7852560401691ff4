/* What the pack will do between from_ns and to_ns, if nothing changes. */
#pragma once

#include <stdbool.h>

#include "models/core/waveform.h"

struct pack_span {
    int64_t from_ns, to_ns;    /* to_ns is NEVER_NS if nothing will move */
    struct waveform current_a; /* through the sense resistor */
    double voltage_v[2];       /* of the cell at both ends; between pulses, under a pulsed load */
    double pulse_step_v;       /* added to it during a pulse */
    double temp_c[2];
    double soc_pct[2]; /* NAN in a replay */
    bool cut_off;      /* the protector has opened the discharge path */
};

/* Spans are cut so that no more than this moves in one, which keeps them straight. */
#define SPAN_MOST_V 1.5e-3
#define SPAN_MOST_K 0.1
#define SPAN_MOST_SOC_PCT 0.06
