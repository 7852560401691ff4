/* The scenario's steps as spans, and the other marks as shapes. */
#include <math.h>
#include <string.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/bench/decisions/decisions.h"
#include "viewer/lanes/plot.h"

static const double marker_radius = 6.5;
static const double sentence_width = 280; /* the start of a message is worth showing in this */

/* The most severe first. Corners are in radii. */
static const struct marker_style {
    enum mark_kind kind;
    enum colour colour;
    size_t corner_count;
    struct point corners[8];
} styles[] = {
    {MARK_FAILURE, COLOUR_VERMILION, 4, {{-0.8, -0.8}, {0.8, -0.8}, {0.8, 0.8}, {-0.8, 0.8}}},
    {MARK_EXPECTATION, COLOUR_YELLOW, 4, {{0, -1}, {1, 0}, {0, 1}, {-1, 0}}},
    {MARK_VIOLATION, COLOUR_VERMILION, 3, {{0, -1}, {1, 0.85}, {-1, 0.85}}},
    {MARK_NOTE,
     COLOUR_SKY,
     8,
     {{0, -0.6},
      {0.42, -0.42},
      {0.6, 0},
      {0.42, 0.42},
      {0, 0.6},
      {-0.42, 0.42},
      {-0.6, 0},
      {-0.42, -0.42}}},
};

/* The most notable last. */
enum { DECISION_MADE, DECISION_JUMP, DECISION_DECLINED };

static const struct marker_style decision_styles[] = {
    [DECISION_MADE] = {MARK_DECISION,
                       COLOUR_GREEN,
                       4,
                       {{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}}},
    [DECISION_JUMP] = {MARK_DECISION, COLOUR_PURPLE, 4, {{0, -1}, {1, 0}, {0, 1}, {-1, 0}}},
    [DECISION_DECLINED] = {MARK_DECISION, COLOUR_ORANGE, 3, {{0, 1}, {-1, -0.85}, {1, -0.85}}},
};

static const struct marker_style *decision_style(const struct mark *mark)
{
    const char *jump = topic_name(TOPIC_JUMP);
    if (strstr(mark->name, decision_outcome_name(DECISION_REFUSED)))
        return &decision_styles[DECISION_DECLINED];
    return &decision_styles[strncmp(mark->name, jump, strlen(jump)) ? DECISION_MADE
                                                                    : DECISION_JUMP];
}

enum colour mark_colour(const struct mark *mark)
{
    return mark->kind == MARK_DECISION ? decision_style(mark)->colour : COLOUR_VERMILION;
}

/* How many lie at or before the time. */
static size_t count_until(struct mark_list list, int64_t time_ns)
{
    size_t low = 0;
    size_t high = list.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (list.marks[middle].time_ns <= time_ns)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The nearest after the time if `direction` is positive, else before. NULL if there is none. */
static const struct mark *nearest_of(struct mark_list list, int64_t time_ns, int direction)
{
    size_t until = count_until(list, direction > 0 ? time_ns : time_ns - 1);
    if (direction > 0)
        return until < list.count ? &list.marks[until] : NULL;
    return until ? &list.marks[until - 1] : NULL;
}

static const struct mark *nearest(enum lane_kind kind, struct timeline *timeline, int64_t time_ns,
                                  int direction)
{
    if (kind != LANE_MARKERS)
        return nearest_of(timeline_marks(timeline, kind == LANE_STEPS ? MARK_STEP : MARK_DECISION),
                          time_ns, direction);
    const struct mark *best = NULL;
    for (size_t i = 0; i < COUNT_OF(styles); i++) {
        const struct mark *mark =
            nearest_of(timeline_marks(timeline, styles[i].kind), time_ns, direction);
        if (mark && (!best || (direction > 0 ? mark->time_ns < best->time_ns
                                             : mark->time_ns > best->time_ns)))
            best = mark;
    }
    return best;
}

bool marks_next(const struct lane *lane, struct timeline *timeline, int64_t time_ns, int direction,
                int64_t *event_ns)
{
    const struct mark *mark = nearest(lane->kind, timeline, time_ns, direction);
    if (mark)
        *event_ns = mark->time_ns;
    return mark != NULL;
}

void marks_describe(const struct lane *lane, struct timeline *timeline, int64_t time_ns,
                    struct buffer *text)
{
    const struct mark *mark = nearest(lane->kind, timeline, time_ns + 1, -1);
    bool current = lane->kind == LANE_STEPS ? time_ns <= timeline_span(timeline).max
                                            : mark && mark->time_ns == time_ns;
    if (mark && current)
        buffer_add(text, "%s", *mark->name ? mark->name : mark->text);
}

static enum colour step_colour(const struct mark *step)
{
    static const struct {
        const char *keyword;
        enum colour colour;
    } colours[] = {{"charge", COLOUR_GREEN},
                   {"discharge", COLOUR_ORANGE},
                   {"profile", COLOUR_ORANGE},
                   {"rest", COLOUR_FAINT_TEXT},
                   {"wait", COLOUR_FAINT_TEXT}};
    for (size_t i = 0; i < COUNT_OF(colours); i++)
        if (strcmp(step->name, colours[i].keyword) == 0)
            return colours[i].colour;
    return COLOUR_BLUE;
}

/* "charge: {current: 1 A, until: FLAGS.FC}" as "charge 1 A until FLAGS.FC". */
static void add_in_brief(struct buffer *text, const struct mark *step, bool with_ending)
{
    const char *at = strstr(step->text, ": {");
    if (!at || strchr(at + 3, '{')) {
        buffer_add(text, "%s", step->text);
        return;
    }
    buffer_add(text, "%s", step->name);
    const char *separator = " ";
    for (at += 3; *at && *at != '}'; at += strspn(at, ", ")) {
        int length = (int)strcspn(at, ",}");
        int key = (int)strspn(at, "abcdefghijklmnopqrstuvwxyz-");
        bool ends = strncmp(at, "until:", 6) == 0 || strncmp(at, "for:", 4) == 0;
        bool plain = strncmp(at, "current:", 8) == 0 || strncmp(at, "voltage:", 8) == 0 ||
                     strncmp(at, "power:", 6) == 0 || strncmp(at, "register:", 9) == 0;
        bool keyed = strncmp(at + key, ": ", 2) == 0;
        if (ends && !with_ending)
            return;
        if (keyed && plain)
            buffer_add(text, "%s%.*s", separator, length - key - 2, at + key + 2);
        else if (keyed && ends)
            buffer_add(text, " %.*s%.*s", key, at, length - key - 1, at + key + 1);
        else
            buffer_add(text, "%s%.*s", separator, length, at);
        separator = ", ";
        at += length;
    }
}

static void label_step(const struct plot *plot, const struct mark *step, struct box band)
{
    char whole[TRACE_MAX_TEXT];
    char brief[TRACE_MAX_TEXT];
    struct buffer whole_text = BUFFER_OVER(whole);
    struct buffer brief_text = BUFFER_OVER(brief);
    add_in_brief(&whole_text, step, true);
    add_in_brief(&brief_text, step, false);
    plot_label(plot, band, ALIGN_CENTRE, COLOUR_TEXT, (const char *[]){whole, brief, step->name},
               3);
}

void marks_draw_steps(const struct plot *plot)
{
    struct mark_list steps = timeline_marks(plot->timeline, MARK_STEP);
    size_t begun = count_until(steps, plot->window.min);
    for (size_t i = begun ? begun - 1 : 0; i < steps.count;) {
        const struct mark *step = &steps.marks[i];
        int64_t end_ns = i + 1 < steps.count ? step[1].time_ns : timeline_span(plot->timeline).max;
        if (step->time_ns > plot->window.max)
            break;
        double left = plot_x(plot, step->time_ns);
        struct box band = plot_band(plot, left, plot_x(plot, end_ns) - 1, 22);
        plot_span(plot, band, step_colour(step));
        if (band.width > 12)
            label_step(plot, step, band);
        /* Of the steps that begin in one pixel, only the last can be seen. */
        begun = count_until(steps, plot_time(plot, left + plot->pixel));
        i = begun > i + 1 ? begun - 1 : i + 1;
    }
}

/* Marks whose shapes would touch are drawn as the most severe of them, with their number. */
struct cluster {
    const struct marker_style *style;
    const struct mark *most_severe;
    size_t count;
};

static struct cluster gather(struct timeline *timeline, int64_t from_ns, int64_t to_ns)
{
    struct cluster cluster = {0};
    for (size_t i = COUNT_OF(styles); i-- > 0;) {
        struct mark_list list = timeline_marks(timeline, styles[i].kind);
        size_t before = count_until(list, from_ns - 1);
        size_t count = count_until(list, to_ns) - before;
        if (count)
            cluster = (struct cluster){&styles[i], &list.marks[before], cluster.count + count};
    }
    return cluster;
}

static struct cluster gather_decisions(struct timeline *timeline, int64_t from_ns, int64_t to_ns)
{
    struct mark_list list = timeline_marks(timeline, MARK_DECISION);
    struct cluster cluster = {0};
    for (size_t i = count_until(list, from_ns - 1), end = count_until(list, to_ns); i < end; i++) {
        const struct marker_style *style = decision_style(&list.marks[i]);
        if (cluster.count++ == 0 || style > cluster.style)
            cluster = (struct cluster){style, &list.marks[i], cluster.count};
    }
    return cluster;
}

static void draw_shape(const struct plot *plot, const struct marker_style *style, double x,
                       double stem_x)
{
    double radius = fmin(marker_radius, plot->box.height / 2 - 1);
    struct point corners[COUNT_OF(style->corners)];
    for (size_t i = 0; i < style->corner_count; i++)
        corners[i] =
            (struct point){x + radius * style->corners[i].x,
                           plot->box.y + plot->box.height / 2 + radius * style->corners[i].y};
    canvas_line(plot->canvas, stem_x, plot->box.y + plot->box.height / 2, stem_x,
                plot->box.y + plot->box.height, 1, style->colour);
    canvas_polygon(plot->canvas, corners, style->corner_count, style->colour);
}

static void label_cluster(const struct plot *plot, struct cluster cluster, struct box room,
                          enum align align)
{
    const struct mark *mark = cluster.most_severe;
    char more[32] = "";
    char whole[400];
    char brief[LANE_NAME_SIZE];
    struct buffer whole_text = BUFFER_OVER(whole);
    struct buffer brief_text = BUFFER_OVER(brief);
    if (cluster.count > 1)
        snprintf(more, sizeof more, " +%zu", cluster.count - 1);
    buffer_add(&whole_text, "%s%s%s%s", mark->name, more, *mark->name || *more ? ": " : "",
               mark->text);
    buffer_add(&brief_text, "%s%s", mark->name, more);

    if (room.width > sentence_width && room.height >= canvas_line_height(plot->canvas, FONT_PLAIN))
        canvas_text(plot->canvas, (struct box){room.x + 2, room.y, room.width - 4, room.height},
                    align, FONT_PLAIN, COLOUR_TEXT, whole);
    else
        plot_label(plot, room, align, COLOUR_TEXT, (const char *[]){whole, brief, more}, 3);
}

void marks_draw_markers(const struct plot *plot)
{
    enum lane_kind kind = plot->lane->kind;
    const struct mark *first = nearest(kind, plot->timeline, plot->window.min - 1, 1);
    double right = plot->box.x + plot->box.width;
    double free_from = plot->box.x;
    while (first && first->time_ns <= plot->window.max) {
        double stem_x = plot_x(plot, first->time_ns);
        double x = clamp(stem_x, plot->box.x + marker_radius, right - marker_radius);
        int64_t until_ns = plot_time(plot, x + 2 * marker_radius + 1);
        until_ns = max_ns(min_ns(until_ns, plot->window.max), first->time_ns);
        struct cluster cluster = (kind == LANE_DECISIONS ? gather_decisions : gather)(
            plot->timeline, first->time_ns, until_ns);
        first = nearest(kind, plot->timeline, until_ns, 1);
        double next_x = first ? fmin(right, plot_x(plot, first->time_ns)) : right;
        if (!cluster.count)
            continue;
        draw_shape(plot, cluster.style, x, stem_x);
        double reach = marker_radius + 2;
        struct box after = plot_band(plot, x + reach, next_x - reach, 22);
        struct box before = plot_band(plot, free_from, x - reach, 22);
        bool goes_before = after.width < sentence_width && before.width > after.width;
        label_cluster(plot, cluster, goes_before ? before : after,
                      goes_before ? ALIGN_RIGHT : ALIGN_LEFT);
        free_from = goes_before ? x + reach : next_x;
    }
}
