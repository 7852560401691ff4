/* What the pointer, its buttons and the wheel do. */
#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "viewer/controls.h"
#include "viewer/panels.h"

/* In points. */
enum { GRIP = 4, SNAP = 6, NOTCH = 48 };

static double pointer_x(const struct controls *controls)
{
    return controls->view->transient.pointer.x;
}

static int lane_at_pointer(const struct controls *controls)
{
    struct point pointer = controls->view->transient.pointer;
    if (!box_holds(controls->layout.lanes, pointer))
        return NONE;
    return layout_lane_at(&controls->layout, controls->view, pointer.y);
}

void mouse_place_cursor(struct controls *controls, enum cursor cursor)
{
    struct view *view = controls->view;
    struct box plot = controls->layout.plot;
    int64_t time_ns = box_time_at(plot, view->window, pointer_x(controls)), event_ns;
    view->cursors[cursor] = time_ns;
    int lane = lane_at_pointer(controls);
    if (lane == NONE || view->lanes[lane].lane.kind == LANE_ANALOG)
        return;
    double nearest = SNAP;
    for (int direction = -1; direction <= 1; direction += 2) {
        if (!lane_next_event(&view->lanes[lane].lane, view->timeline, time_ns - direction,
                             direction, REACH_NEARBY, &event_ns))
            continue;
        double distance = fabs(box_x_of(plot, view->window, event_ns) - pointer_x(controls));
        if (distance < nearest) {
            nearest = distance;
            view->cursors[cursor] = event_ns;
        }
    }
}

enum drag mouse_target(const struct controls *controls, int *target)
{
    const struct view *view = controls->view;
    const struct layout *layout = &controls->layout;
    struct point pointer = view->transient.pointer;
    if (view->transient.overlay)
        return DRAG_NONE;
    if (box_holds(layout->overview, pointer))
        return DRAG_OVERVIEW;
    if (box_holds(layout->lanes, pointer) && pointer.x < layout->plot.x) {
        *target = layout_lane_at(layout, view, pointer.y - GRIP);
        if (*target != NONE && *target != layout_lane_at(layout, view, pointer.y + GRIP - 1))
            return DRAG_LANE_EDGE;
        *target = lane_at_pointer(controls);
        return *target == NONE ? DRAG_NONE : DRAG_LANE;
    }
    bool on_ruler = box_holds(layout->ruler, pointer) && pointer.x >= layout->scales.x;
    if (!on_ruler && !box_holds(layout->plot, pointer))
        return box_holds(layout->lanes, pointer) ? DRAG_SCROLLBAR : DRAG_NONE;
    double nearest = on_ruler ? 18 : GRIP;
    *target = NONE;
    for (int i = 0; i < CURSOR_COUNT; i++) {
        if (view->cursors[i] == NO_TIME)
            continue;
        double distance = fabs(box_x_of(layout->plot, view->window, view->cursors[i]) - pointer.x);
        if (distance <= nearest) {
            nearest = distance;
            *target = i;
        }
    }
    return *target == NONE ? DRAG_PAN : DRAG_CURSOR;
}

static void pan(struct controls *controls)
{
    struct view *view = controls->view;
    view->window = controls->window_at_press;
    view_pan(view, (controls->press.x - pointer_x(controls)) / controls->layout.plot.width);
    view->lane_scroll = controls->scroll_at_press + controls->press.y - view->transient.pointer.y;
}

/* A lane changes places once the pointer would still be on it afterwards. */
static void carry_lane(struct controls *controls)
{
    struct view *view = controls->view;
    int from = view->chosen_lane, to = lane_at_pointer(controls);
    if (from == NONE || to == NONE)
        return;
    struct box other = controls->layout.rows[to];
    double y = view->transient.pointer.y, height = controls->layout.rows[from].height;
    if (to < from && y >= other.y + height)
        to = view_next_lane(view, to, 1);
    else if (to > from && y < other.y + other.height - height)
        to = view_next_lane(view, to, -1);
    view_move_lane(view, from, to);
}

static void follow_pointer(struct controls *controls)
{
    struct view *view = controls->view;
    const struct layout *layout = &controls->layout;
    struct point pointer = view->transient.pointer;
    int64_t length_ns = view->window.max - view->window.min;
    switch (controls->drag) {
    case DRAG_PAN:
        pan(controls);
        break;
    case DRAG_RANGE:
        view->transient.selecting = true;
        break;
    case DRAG_CURSOR:
        mouse_place_cursor(controls, (enum cursor)controls->dragged);
        break;
    case DRAG_OVERVIEW:
        view_show(view, box_time_at(layout->overview, view_limits(view), pointer.x) - length_ns / 2,
                  length_ns);
        break;
    case DRAG_SCROLLBAR:
        view->lane_scroll =
            (pointer.y - layout->lanes.y) / layout->lanes.height * layout->lanes_height -
            layout->lanes.height / 2;
        break;
    case DRAG_LANE:
        carry_lane(controls);
        break;
    case DRAG_LANE_EDGE:
        /* The lanes above stop stretching, or the edge would run from the pointer. */
        for (int i = controls->dragged; (i = view_next_lane(view, i, -1)) != NONE;)
            view_resize_lane(view, i, layout->rows[i].height);
        if (controls->dragged < view->lane_count)
            view_resize_lane(view, controls->dragged,
                             pointer.y - layout->rows[controls->dragged].y);
        break;
    case DRAG_NONE:
        break;
    }
}

void mouse_move(struct controls *controls, struct point point)
{
    controls->view->transient.pointer = point;
    controls->view->transient.has_pointer = true;
    controls->has_moved |= hypot(point.x - controls->press.x, point.y - controls->press.y) > GRIP;
    if (controls->has_moved)
        follow_pointer(controls);
}

static void click_overlay(struct controls *controls)
{
    struct view *view = controls->view;
    struct box list = controls->layout.finder_list;
    if (view->transient.overlay != OVERLAY_FINDER ||
        !box_holds(controls->layout.finder, controls->press)) {
        view->transient.overlay = OVERLAY_NONE;
        return;
    }
    int matches[MAX_LANES], count = view_find_lanes(view, matches);
    int row = view->first_match + (int)((controls->press.y - list.y) / ROW_HEIGHT);
    if (box_holds(list, controls->press) && row < count) {
        /* With no lane chosen it keeps its place, so the list holds still. */
        view->chosen_lane = NONE;
        view->chosen_match = row;
        view_toggle_lane(view, matches[row]);
    }
}

/* False if there is no button or row under the pointer. */
static bool click_widget(struct controls *controls)
{
    struct view *view = controls->view;
    const struct layout *layout = &controls->layout;
    for (int i = 0; i < BUTTON_COUNT; i++) {
        if (box_holds(layout->buttons[i].box, controls->press)) {
            keys_text(controls, (char[]){layout->buttons[i].key, '\0'});
            return true;
        }
    }
    int lane = lane_at_pointer(controls);
    if (lane != NONE && box_holds(layout_hide_button(layout, lane), controls->press)) {
        view_toggle_lane(view, lane);
        return true;
    }
    int row =
        view->first_problem + (int)((controls->press.y - layout->problem_list.y) / ROW_HEIGHT);
    if (!box_holds(layout->problem_list, controls->press) || row >= view->problem_count)
        return false;
    controls_choose_problem(controls, row);
    return true;
}

void mouse_press(struct controls *controls, int button, unsigned modifiers)
{
    struct view *view = controls->view;
    struct box plot = controls->layout.plot;
    view->transient.notice[0] = '\0';
    view->transient.selecting = false;
    controls->press = view->transient.pointer;
    controls->window_at_press = view->window;
    controls->scroll_at_press = controls->layout.lane_scroll;
    controls->has_moved = false;
    controls->drag = DRAG_NONE;
    if (view->transient.overlay) {
        click_overlay(controls);
        return;
    }
    if (button == SDL_BUTTON_LEFT && click_widget(controls))
        return;
    controls->drag = mouse_target(controls, &controls->dragged);
    bool on_times = controls->drag == DRAG_PAN || controls->drag == DRAG_CURSOR;
    if (button == SDL_BUTTON_RIGHT) {
        controls->drag = on_times ? DRAG_RANGE : DRAG_NONE;
        view->transient.selection_x = clamp(controls->press.x, plot.x, plot.x + plot.width);
    } else if (on_times && modifiers & KMOD_SHIFT) {
        controls->drag = DRAG_CURSOR;
        controls->dragged = CURSOR_B;
        follow_pointer(controls);
    } else if (controls->drag == DRAG_LANE) {
        view->chosen_lane = controls->dragged;
    } else if (controls->drag == DRAG_OVERVIEW || controls->drag == DRAG_SCROLLBAR) {
        follow_pointer(controls);
    }
}

/* A click on a marker chooses its problem or decision. */
static void click_plot(struct controls *controls)
{
    struct view *view = controls->view;
    mouse_place_cursor(controls, CURSOR_A);
    int lane = lane_at_pointer(controls);
    if (lane == NONE)
        return;
    view->chosen_lane = lane;
    enum lane_kind kind = view->lanes[lane].lane.kind;
    if (kind != LANE_MARKERS && kind != LANE_DECISIONS)
        return;
    view_choose_list(view, kind == LANE_DECISIONS);
    for (int i = 0; i < view->problem_count; i++) {
        if (view->problems[i]->time_ns == view->cursors[CURSOR_A]) {
            controls_choose_problem(controls, i);
            return;
        }
    }
}

void mouse_release(struct controls *controls)
{
    struct view *view = controls->view;
    struct box plot = controls->layout.plot;
    if (controls->drag == DRAG_PAN && !controls->has_moved) {
        click_plot(controls);
    } else if (controls->drag == DRAG_RANGE && !controls->has_moved) {
        mouse_place_cursor(controls, CURSOR_B);
    } else if (controls->drag == DRAG_RANGE &&
               fabs(pointer_x(controls) - controls->press.x) > GRIP) {
        int64_t a_ns = box_time_at(plot, view->window, controls->press.x);
        int64_t b_ns = box_time_at(plot, view->window, pointer_x(controls));
        view_show(view, min_ns(a_ns, b_ns), llabs(b_ns - a_ns));
    }
    controls->drag = DRAG_NONE;
    view->transient.selecting = false;
}

static int scroll_list(struct box list, int count, int first, double up)
{
    first -= (int)copysign(ceil(fabs(up)), up);
    return controls_reveal_row(list, count, first, first);
}

void mouse_wheel(struct controls *controls, double right, double up, unsigned modifiers)
{
    struct view *view = controls->view;
    const struct layout *layout = &controls->layout;
    struct point pointer = view->transient.pointer;
    int matches[MAX_LANES];
    if (view->transient.overlay == OVERLAY_FINDER) {
        view->first_match = scroll_list(layout->finder_list, view_find_lanes(view, matches),
                                        view->first_match, 3 * up);
    } else if (box_holds(layout->registers, pointer)) {
        view->register_scroll = round(
            clamp(view->register_scroll - up * NOTCH, 0, panel_registers_overflow(view, layout)));
    } else if (box_holds(layout->problems, pointer)) {
        view->first_problem =
            scroll_list(layout->problem_list, view->problem_count, view->first_problem, up);
    } else if (pointer.x < layout->plot.x || modifiers & KMOD_CTRL) {
        view->lane_scroll = layout->lane_scroll - up * NOTCH;
    } else if (modifiers & KMOD_SHIFT || fabs(right) > fabs(up)) {
        view_pan(view, (right - up) * NOTCH / layout->plot.width);
    } else {
        view_zoom(view, pow(1.5, -up),
                  clamp((pointer.x - layout->plot.x) / layout->plot.width, 0, 1));
    }
}
