#include "viewer/layout.h"

#include <math.h>
#include <string.h>

#include "models/core/numbers.h"

static void place_buttons(struct layout *layout)
{
    static const struct button buttons[BUTTON_COUNT] = {
        {{.width = 54}, "Keys", '?'},      {{.width = 54}, "Save", 's'},
        {{.width = 40}, "Fit", 'f'},       {{.width = 82}, "Problems", 'v'},
        {{.width = 82}, "Decisions", 'e'}, {{.width = 82}, "Registers", 'g'},
        {{.width = 60}, "Lanes", 'l'},
    };
    layout->title = box_inset(layout->header, MARGIN, 5);
    for (int i = 0; i < BUTTON_COUNT && layout->header.width >= 720; i++) {
        layout->buttons[i] = buttons[i];
        layout->buttons[i].box = box_cut_right(&layout->title, buttons[i].box.width);
        box_cut_right(&layout->title, 6);
    }
}

static void place_problems(struct layout *layout, const struct view *view, struct box *rest)
{
    double rows = clamp(fmin(view->problem_count, floor(rest->height / 7 / ROW_HEIGHT)), 1, 5);
    double message = 0;
    if (view->chosen_problem != NONE) {
        /* Generous for any font, as no canvas is at hand to measure with. */
        double length = 8.0 * (double)strlen(view->problems[view->chosen_problem]->text);
        message = fmin(ceil(length / (rest->width - 2 * MARGIN)) * 18 + 14, rest->height / 3);
    }
    layout->problems = box_cut_bottom(rest, (rows + 1) * ROW_HEIGHT);
    layout->problem_list = layout->problems;
    box_cut_top(&layout->problem_list, ROW_HEIGHT);
    /* Above the list, which then holds still under the pointer. */
    layout->problem_message = box_cut_bottom(rest, round(message));
}

/* How much a lane may grow, or if `direction` is negative shrink, so that all fill the picture. */
static double flex(const struct view_lane *row, double direction)
{
    if (!row->lane.shown || row->sized)
        return 0;
    if (direction < 0)
        return row->lane.height - row->lane.least_height;
    if (row->lane.kind == LANE_ANALOG)
        return 3 * row->lane.height;
    return row->lane.kind == LANE_DIGITAL ? row->lane.height / 2 : 0;
}

static void place_lanes(struct layout *layout, const struct view *view)
{
    double spare = layout->lanes.height, total_flex = 0, bottom = 0;
    for (int i = 0; i < view->lane_count; i++)
        spare -= view->lanes[i].lane.shown ? view->lanes[i].lane.height : 0;
    for (int i = 0; i < view->lane_count; i++)
        total_flex += flex(&view->lanes[i], spare);
    double share = total_flex > 0 ? clamp(spare / total_flex, -1, 1) : 0;
    for (int i = 0; i < view->lane_count; i++) {
        const struct view_lane *row = &view->lanes[i];
        double top = round(bottom);
        bottom += row->lane.shown ? row->lane.height + share * flex(row, spare) : 0;
        layout->rows[i] = (struct box){0, top, layout->lanes.width, round(bottom) - top};
    }
    layout->lanes_height = round(bottom);
    layout->lane_scroll =
        round(clamp(view->lane_scroll, 0, fmax(0, layout->lanes_height - layout->lanes.height)));
    for (int i = 0; i < view->lane_count; i++)
        layout->rows[i].y += layout->lanes.y - layout->lane_scroll;
}

static void place_finder(struct layout *layout, const struct view *view)
{
    double width = fmin(520, view->width - 2 * MARGIN), top = layout->header.height + MARGIN;
    double rows = clamp(floor((view->height - top) / ROW_HEIGHT) - 4, 1, 18);
    layout->finder =
        (struct box){round((view->width - width) / 2), top, width, (rows + 3) * ROW_HEIGHT};
    layout->finder_list =
        (struct box){layout->finder.x, top + 2 * ROW_HEIGHT, width, rows * ROW_HEIGHT};
}

void layout_make(struct layout *layout, const struct view *view)
{
    *layout = (struct layout){0};
    struct box rest = {0, 0, fmax(view->width, LEAST_WIDTH), fmax(view->height, LEAST_HEIGHT)};
    bool roomy = rest.height >= 400;
    layout->header = box_cut_top(&rest, 34);
    place_buttons(layout);
    if (timeline_damage(view->timeline))
        layout->damage = box_cut_top(&rest, 26);
    layout->status = box_cut_bottom(&rest, 24);
    if (view->shows_registers)
        layout->registers = box_cut_right(&rest, round(fmin(330, rest.width / 3)));
    if (view->shows_problems && rest.height >= 200)
        place_problems(layout, view, &rest);
    struct box overview = box_cut_top(&rest, roomy ? 32 : 0);
    layout->ruler = box_cut_top(&rest, 42);

    layout->lanes = rest;
    layout->names =
        box_cut_left(&rest, round(clamp(rest.width * 0.17, fmin(170, rest.width / 4), 230)));
    layout->scales = box_cut_left(&rest, 64);
    box_cut_right(&rest, MARGIN);
    layout->plot = rest;
    layout->overview = (struct box){rest.x, overview.y, rest.width, overview.height};
    place_lanes(layout, view);
    place_finder(layout, view);
}

int layout_lane_at(const struct layout *layout, const struct view *view, double y)
{
    for (int i = 0; i < view->lane_count; i++)
        if (box_holds(layout->rows[i], (struct point){0, y}))
            return i;
    return NONE;
}

struct box layout_hide_button(const struct layout *layout, int lane)
{
    return (struct box){layout->names.width - 22, layout->rows[lane].y + 1, 20,
                        fmin(20, layout->rows[lane].height - 2)};
}

int64_t layout_reading_time(const struct layout *layout, const struct view *view)
{
    if (view->cursors[CURSOR_A] != NO_TIME)
        return view->cursors[CURSOR_A];
    if (view->transient.has_pointer && box_holds(layout->plot, view->transient.pointer))
        return box_time_at(layout->plot, view->window, view->transient.pointer.x);
    return view->window.max;
}
