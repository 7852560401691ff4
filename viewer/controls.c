/* What keys and the mouse both do. */
#include "viewer/controls.h"

#include <math.h>

#include "models/core/numbers.h"

int controls_reveal_row(struct box list, int count, int first, int row)
{
    int rows = (int)fmax(1, list.height / ROW_HEIGHT);
    return clamp_int(clamp_int(first, row - rows + 1, row), 0, count > rows ? count - rows : 0);
}

void controls_reveal_lane(struct controls *controls, int lane)
{
    struct layout *layout = &controls->layout;
    layout_make(layout, controls->view);
    if (lane == NONE)
        return;
    double top = layout->rows[lane].y - layout->lanes.y;
    double below = top + layout->rows[lane].height - layout->lanes.height;
    controls->view->lane_scroll = layout->lane_scroll + fmin(top, fmax(0, below));
}

void controls_reveal_wires(struct controls *controls)
{
    const struct view *view = controls->view;
    int wire = NONE;
    for (int i = view_next_lane(view, NONE, 1); i != NONE; i = view_next_lane(view, i, 1))
        if (view->lanes[i].lane.kind == LANE_DIGITAL &&
            view->lanes[i].lane.signals[0].kind == SIGNAL_LINE)
            wire = i;
    controls_reveal_lane(controls, wire);
}

void controls_choose_problem(struct controls *controls, int index)
{
    struct view *view = controls->view;
    view_go_to_problem(view, index);
    layout_make(&controls->layout, view);
    if (view->problems[index]->kind == MARK_VIOLATION)
        controls_reveal_wires(controls);
    view->first_problem = controls_reveal_row(controls->layout.problem_list, view->problem_count,
                                              view->first_problem, index);
}
