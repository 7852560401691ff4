/* Round times for a ruler, from nanoseconds to years, and times as text. */
#pragma once

#include "models/bus/port.h"
#include "sim/base/units/units.h"

enum { MAX_TICKS = 256 };

struct tick {
    int64_t time_ns;
    struct units_text label;
};

struct time_axis {
    int64_t origin_ns; /* if not 0, the labels count from it: "+250 µs" */
    int64_t step_ns;
    int divisions; /* of a step, for small ticks */
    struct tick ticks[MAX_TICKS];
    size_t count;
};

/* The finest round step that leaves `spacing` between ticks, on a ruler of that width. */
void time_axis_make(struct time_axis *axis, struct window_ns window, double width, double spacing);
/* "2 h 3 min 4.56 s", "66 µs"; without the decimals that are finer than the resolution. */
struct units_text time_text(int64_t ns, int64_t resolution_ns);
