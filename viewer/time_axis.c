#include "viewer/time_axis.h"

#include <inttypes.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"

/* Each list of round multiples ends with 0. */
static const struct {
    int64_t ns;
    const char *symbol;
    int multiples[16];
} units[] = {
    {1, "ns", {1, 2, 5, 10, 20, 50, 100, 200, 500}},
    {NS_PER_US, "µs", {1, 2, 5, 10, 20, 50, 100, 200, 500}},
    {NS_PER_MS, "ms", {1, 2, 5, 10, 20, 50, 100, 200, 500}},
    {NS_PER_S, "s", {1, 2, 5, 10, 15, 30}},
    {NS_PER_MIN, "min", {1, 2, 5, 10, 15, 30}},
    {NS_PER_HOUR, "h", {1, 2, 3, 6, 12}},
    {NS_PER_DAY, "d", {1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000, 20000}},
};

enum { SECONDS = 3 };

static void add_decimal(struct buffer *out, int64_t ns, size_t unit)
{
    buffer_add(out, "%s%" PRId64, out->length ? " " : "", ns / units[unit].ns);
    int64_t rest_ns = ns % units[unit].ns;
    if (rest_ns)
        buffer_add(out, ".");
    for (int64_t digit_ns = units[unit].ns / 10; rest_ns; digit_ns /= 10) {
        buffer_add(out, "%d", (int)(rest_ns / digit_ns));
        rest_ns %= digit_ns;
    }
    buffer_add(out, " %s", units[unit].symbol);
}

struct units_text time_text(int64_t ns, int64_t resolution_ns)
{
    int64_t grain_ns = 1;
    while (grain_ns < NS_PER_S && grain_ns * 10 <= resolution_ns)
        grain_ns *= 10;
    ns = (ns + grain_ns / 2) / grain_ns * grain_ns;

    struct units_text text;
    struct buffer out = BUFFER_OVER(text.text);
    for (size_t unit = COUNT_OF(units) - 1; unit > SECONDS; unit--) {
        if (ns >= units[unit].ns)
            add_decimal(&out, ns - ns % units[unit].ns, unit);
        ns %= units[unit].ns;
    }
    size_t unit = SECONDS;
    while (!out.length && ns > 0 && ns < units[unit].ns)
        unit--;
    if (ns || !out.length)
        add_decimal(&out, ns, unit);
    return text;
}

static void choose_step(struct time_axis *axis, double least_ns)
{
    for (size_t unit = 0; unit < COUNT_OF(units); unit++) {
        for (const int *multiple = units[unit].multiples; *multiple; multiple++) {
            axis->step_ns = *multiple * units[unit].ns;
            axis->divisions = *multiple % 3 == 0 ? 3 : *multiple % 5 == 0 ? 5 : 4;
            if ((double)axis->step_ns >= least_ns)
                return;
        }
    }
}

/* Fine ticks late in a run would repeat a long prefix, so they count from a round time. */
static int64_t choose_origin(struct window_ns window, int64_t step_ns)
{
    for (size_t unit = 1; step_ns < NS_PER_MIN && unit < COUNT_OF(units); unit++)
        if (units[unit].ns > max_ns(window.max - window.min, step_ns))
            return window.min - window.min % units[unit].ns;
    return 0;
}

void time_axis_make(struct time_axis *axis, struct window_ns window, double width, double spacing)
{
    choose_step(axis, (double)(window.max - window.min) * spacing / width);
    axis->origin_ns = choose_origin(window, axis->step_ns);
    axis->count = 0;
    int64_t time_ns = (window.min + axis->step_ns - 1) / axis->step_ns * axis->step_ns;
    for (; time_ns <= window.max && axis->count < MAX_TICKS; time_ns += axis->step_ns) {
        struct tick *tick = &axis->ticks[axis->count++];
        tick->time_ns = time_ns;
        struct buffer label = BUFFER_OVER(tick->label.text);
        buffer_add(&label, "%s%s", axis->origin_ns ? "+" : "",
                   time_text(time_ns - axis->origin_ns, 1).text);
    }
}
