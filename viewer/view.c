#include "viewer/view.h"

#include <stdlib.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"

enum { SHORTEST_WINDOW_NS = 10 };

static int compare_problems(const void *first, const void *second)
{
    const struct mark *a = *(const struct mark *const *)first;
    const struct mark *b = *(const struct mark *const *)second;
    if (a->time_ns != b->time_ns)
        return a->time_ns < b->time_ns ? -1 : 1;
    return a->kind != b->kind ? (int)a->kind - (int)b->kind : (a > b) - (a < b);
}

static void fill_list(struct view *view)
{
    static const enum mark_kind kinds[] = {MARK_VIOLATION, MARK_EXPECTATION, MARK_FAILURE,
                                           MARK_DECISION};
    view->problem_count = view->first_problem = 0;
    view->chosen_problem = NONE;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        struct mark_list list = timeline_marks(view->timeline, kinds[i]);
        for (size_t j = 0; j < list.count && (kinds[i] == MARK_DECISION) == view->lists_decisions;
             j++)
            view->problems[view->problem_count++] = &list.marks[j];
    }
    qsort(view->problems, (size_t)view->problem_count, sizeof(const struct mark *),
          compare_problems);
}

void view_choose_list(struct view *view, bool decisions)
{
    if (view->lists_decisions == decisions)
        return;
    view->lists_decisions = decisions;
    fill_list(view);
}

static bool list_problems(struct view *view, struct error *error)
{
    size_t total = 0;
    for (enum mark_kind kind = MARK_EXPECTATION; kind <= MARK_DECISION; kind++)
        total += timeline_marks(view->timeline, kind).count;
    view->problems = calloc(total + 1, sizeof(const struct mark *));
    if (!view->problems)
        return fail(error, "out of memory");
    fill_list(view);
    view->shows_problems = view->has_problems = view->problem_count > 0;
    return true;
}

struct view *view_open(const char *path, const struct capture_options *capture, struct error *error)
{
    struct view *view = calloc(1, sizeof *view);
    if (!view) {
        fail(error, "out of memory");
        return NULL;
    }
    view->path = path;
    view->capture = *capture;
    view->cursors[CURSOR_A] = view->cursors[CURSOR_B] = NO_TIME;
    view->chosen_lane = view->chosen_problem = NONE;
    view->timeline = timeline_open(path, capture, error);
    if (!view->timeline || !list_problems(view, error)) {
        view_close(view);
        return NULL;
    }
    view->window = view_limits(view);
    return view;
}

void view_close(struct view *view)
{
    timeline_close(view->timeline);
    free(view->problems);
    free(view);
}

/* False if no lane that was shown is left, as after a run of quite another kind. */
static bool copy_lanes(struct view *fresh, const struct view *old)
{
    int placed = 0, chosen = NONE;
    for (int i = 0; i < fresh->lane_count; i++)
        fresh->lanes[i].lane.shown = false;
    for (int i = 0; i < old->lane_count; i++) {
        const struct view_lane *was = &old->lanes[i];
        int found = placed;
        while (found < fresh->lane_count &&
               strcmp(fresh->lanes[found].lane.name, was->lane.name) != 0)
            found++;
        if (found == fresh->lane_count)
            continue;
        view_move_lane(fresh, found, placed);
        fresh->lanes[placed].lane.shown = was->lane.shown;
        fresh->lanes[placed].lane.height = was->lane.height;
        fresh->lanes[placed].sized = was->sized;
        chosen = i == old->chosen_lane ? placed : chosen;
        placed++;
    }
    fresh->chosen_lane = chosen;
    return view_next_lane(fresh, NONE, 1) != NONE;
}

bool view_reload(struct view *view, struct error *error)
{
    struct view *fresh = view_open(view->path, &view->capture, error);
    if (!fresh)
        return false;
    fresh->width = view->width;
    fresh->height = view->height;
    struct window_ns whole = view_limits(view);
    if (view->window.min != whole.min || view->window.max != whole.max)
        view_show(fresh, view->window.min, view->window.max - view->window.min);
    for (int i = 0; i < CURSOR_COUNT; i++)
        if (view->cursors[i] <= view_limits(fresh).max)
            fresh->cursors[i] = view->cursors[i];
    view_choose_list(fresh, view->lists_decisions);
    if (view->lists_decisions)
        fresh->shows_problems = view->shows_problems;
    else if (view->problem_count)
        fresh->shows_problems &= view->shows_problems;
    fresh->lane_scroll = view->lane_scroll;
    fresh->shows_registers = view->shows_registers;
    fresh->register_scroll = view->register_scroll;
    fresh->transient = view->transient;

    bool ready = view_default_lanes(fresh, error) &&
                 (copy_lanes(fresh, view) || view_default_lanes(fresh, error));
    if (ready) {
        struct view old = *view;
        *view = *fresh;
        *fresh = old;
    }
    view_close(fresh);
    return ready;
}

const char *view_title(const struct view *view)
{
    const char *name = timeline_describe(view->timeline)->name;
    return name && *name ? name : view->path;
}

struct window_ns view_limits(const struct view *view)
{
    struct window_ns span = timeline_span(view->timeline);
    span.max = max_ns(span.max, span.min + SHORTEST_WINDOW_NS);
    return span;
}

bool view_holds(const struct view *view, int64_t time_ns)
{
    return time_ns >= view->window.min && time_ns <= view->window.max;
}

void view_show(struct view *view, int64_t from_ns, int64_t length_ns)
{
    struct window_ns limits = view_limits(view);
    length_ns = min_ns(max_ns(length_ns, SHORTEST_WINDOW_NS), limits.max - limits.min);
    from_ns = min_ns(max_ns(from_ns, limits.min), limits.max - length_ns);
    view->window = (struct window_ns){from_ns, from_ns + length_ns};
}

void view_zoom(struct view *view, double factor, double fraction)
{
    struct window_ns limits = view_limits(view);
    double old_ns = (double)(view->window.max - view->window.min);
    double new_ns = clamp(old_ns * factor, SHORTEST_WINDOW_NS, (double)(limits.max - limits.min));
    view_show(view, view->window.min + llround((old_ns - new_ns) * fraction), llround(new_ns));
}

void view_pan(struct view *view, double fraction)
{
    int64_t length_ns = view->window.max - view->window.min;
    view_show(view, view->window.min + llround((double)length_ns * clamp(fraction, -1, 1)),
              length_ns);
}

bool view_step(struct view *view, int direction)
{
    int64_t from_ns = view->cursors[CURSOR_A], event_ns;
    if (!view_holds(view, from_ns))
        from_ns = direction > 0 ? view->window.min : view->window.max;
    if (!lane_next_event(&view->lanes[view->chosen_lane].lane, view->timeline, from_ns, direction,
                         REACH_ANYWHERE, &event_ns))
        return false;
    view->cursors[CURSOR_A] = event_ns;
    int64_t length_ns = view->window.max - view->window.min;
    if (!view_holds(view, event_ns))
        view_show(view, event_ns - length_ns / 4, length_ns);
    return true;
}

static int64_t distance_ns(struct window_ns transaction, int64_t time_ns)
{
    return max_ns(0, max_ns(transaction.min - time_ns, time_ns - transaction.max));
}

static bool nearest_transaction(const struct view *view, int64_t time_ns, enum reach reach,
                                struct window_ns *nearest)
{
    struct window_ns later;
    bool has_earlier = timeline_next_transaction(view->timeline, time_ns + 1, -1, reach, nearest);
    if (!timeline_next_transaction(view->timeline, time_ns, 1, reach, &later))
        return has_earlier;
    if (!has_earlier || distance_ns(later, time_ns) < distance_ns(*nearest, time_ns))
        *nearest = later;
    return true;
}

void view_frame(struct view *view, struct window_ns times)
{
    int64_t margin_ns = (times.max - times.min) / 20;
    view_show(view, times.min - margin_ns, times.max - times.min + 2 * margin_ns);
}

bool view_go_to_transaction(struct view *view, int64_t time_ns)
{
    struct window_ns transaction;
    if (!nearest_transaction(view, time_ns, REACH_ANYWHERE, &transaction))
        return false;
    view_frame(view, transaction);
    if (view->cursors[CURSOR_A] != NO_TIME && !view_holds(view, view->cursors[CURSOR_A]))
        view->cursors[CURSOR_A] = transaction.min;
    return true;
}

/* How far to either side of a mark the view must reach to explain it. */
static int64_t reach_ns(const struct view *view, const struct mark *mark)
{
    struct window_ns limits = view_limits(view), transaction;
    if (mark->kind != MARK_VIOLATION ||
        !nearest_transaction(view, mark->time_ns, REACH_NEARBY, &transaction) ||
        distance_ns(transaction, mark->time_ns) > 2 * (transaction.max - transaction.min))
        return (limits.max - limits.min) / 20;
    return max_ns(mark->time_ns - transaction.min, transaction.max - mark->time_ns);
}

void view_go_to_problem(struct view *view, int index)
{
    const struct mark *mark = view->problems[index];
    int64_t half_ns = reach_ns(view, mark);
    view_frame(view, (struct window_ns){mark->time_ns - half_ns, mark->time_ns + half_ns});
    view->cursors[CURSOR_A] = mark->time_ns;
    view->chosen_problem = index;
    view->shows_problems = true;
}
