/* The layout of plots. */
#include <math.h>
#include <string.h>

#include "sim/cli/plot/plot.h"
#include "tests/support/check.h"

TEST(a_long_series_keeps_its_spikes_in_little_memory)
{
    struct plot plot = plot_over_time(1e6, 0, "Spikes");
    struct series *series = plot_series(&plot, "", INK_BLUE, false);
    for (int i = 0; i < 1000000; i++)
        series_add(series, i, i == 123457 ? 9 : i == 123459 ? -9 : sin(i));
    double sum_of_spikes = 0;
    for (size_t i = 0; i < series->count; i++)
        sum_of_spikes += fabs(series->points[i].y) == 9 ? series->points[i].x : 0;
    assert_true(sum_of_spikes == 123457 + 123459);
    assert_in_range(series->count, 800, 3200);
    plot_free(&plot);
}

static void note_dot(void *context, const struct stroke *stroke)
{
    struct plot_point *dot_and_tick = context;
    if (stroke->kind == STROKE_DOT && dot_and_tick[0].y == 0)
        dot_and_tick[0] = (struct plot_point){stroke->x0, stroke->y0};
    if (stroke->kind == STROKE_CENTRE && strcmp(stroke->text, "4") == 0)
        dot_and_tick[1].x = (stroke->x0 + stroke->x1) / 2;
    if (stroke->kind == STROKE_RIGHT && strcmp(stroke->text, "-20") == 0)
        dot_and_tick[1].y = stroke->y0;
}

TEST(a_point_lies_where_the_ticks_say)
{
    struct plot plot = {0};
    struct series *series = plot_series(&plot, "", INK_BLUE, true);
    series_add(series, 4, -20);
    series_add(series, 0, -43);
    series_add(series, 11, 57);
    struct plot_point found[2] = {0};
    plot_draw(&plot, 0, (struct pen){note_dot, found});
    assert_true(found[0].y > 0 && hypot(found[0].x - found[1].x, found[0].y - found[1].y) < 1e-9);
    plot_free(&plot);
}

TEST_MAIN()
