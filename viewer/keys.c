/* What each key does. */
#include <ctype.h>
#include <unistd.h>

#include "models/core/nanoseconds.h"
#include "models/core/numbers.h"
#include "sim/base/support/utf8.h"
#include "viewer/controls.h"
#include "viewer/picture.h"

enum { RESIZE_STEP = 16 };

static void __attribute__((format(printf, 2, 3))) notify(struct view *view, const char *format, ...)
{
    struct buffer notice = BUFFER_OVER(view->transient.notice);
    va_list arguments;
    va_start(arguments, format);
    buffer_add_list(&notice, format, arguments);
    va_end(arguments);
}

static void step_list(struct controls *controls, bool decisions, int direction)
{
    struct view *view = controls->view;
    view_choose_list(view, decisions);
    int next = view->chosen_problem + direction;
    if (view->chosen_problem == NONE)
        next = direction > 0 ? 0 : view->problem_count - 1;
    if (next >= 0 && next < view->problem_count)
        controls_choose_problem(controls, next);
    else
        notify(view, "There is no %s %s.", direction > 0 ? "later" : "earlier",
               decisions ? "decision" : "problem");
}

static void toggle_list(struct view *view, bool decisions)
{
    view->shows_problems = !view->shows_problems || view->lists_decisions != decisions;
    view_choose_list(view, decisions);
}

static bool has_chosen_lane(struct view *view)
{
    if (view->chosen_lane == NONE)
        notify(view, "Choose a lane first: click it, or press ↓.");
    return view->chosen_lane != NONE;
}

static void step_event(struct view *view, int direction)
{
    if (has_chosen_lane(view) && !view_step(view, direction))
        notify(view, "%s has nothing %s.", view->lanes[view->chosen_lane].lane.name,
               direction > 0 ? "later" : "earlier");
}

/* About cursor A if it can be seen, else about the middle. */
static void zoom(struct view *view, double factor)
{
    int64_t time_ns = view->cursors[CURSOR_A];
    bool visible = view_holds(view, time_ns);
    view_zoom(view, factor,
              visible ? box_x_of((struct box){.width = 1}, view->window, time_ns) : 0.5);
}

static void zoom_to_cursors(struct view *view)
{
    int64_t a_ns = view->cursors[CURSOR_A], b_ns = view->cursors[CURSOR_B];
    if (a_ns == NO_TIME || b_ns == NO_TIME) {
        notify(view, "Place both cursors first: click, and Shift-click.");
        return;
    }
    view_frame(view, (struct window_ns){min_ns(a_ns, b_ns), max_ns(a_ns, b_ns)});
}

static void zoom_to_transaction(struct controls *controls)
{
    struct view *view = controls->view;
    if (view_go_to_transaction(view, layout_reading_time(&controls->layout, view)))
        controls_reveal_wires(controls);
    else
        notify(view, "The trace holds no transaction.");
}

static void save(struct controls *controls)
{
    char path[32];
    int number = 1;
    do
        snprintf(path, sizeof path, "bqsim-%d.png", number++);
    while (access(path, F_OK) == 0);
    struct error error;
    if (picture_save(controls->view, controls->canvas, path, &error))
        notify(controls->view, "Saved %s in the working folder.", path);
    else
        notify(controls->view, "%s", error.text);
}

static void copy_command(struct view *view)
{
    char command[MAX_LANES * LANE_NAME_SIZE];
    struct buffer out = BUFFER_OVER(command);
    view_write_command(view, &out);
    make_printable(command);
    puts(command);
    fflush(stdout);
    notify(view, "%s: %s", SDL_SetClipboardText(command) == 0 ? "Copied" : "Printed", command);
}

static void reload(struct view *view)
{
    struct error error;
    if (view_reload(view, &error))
        notify(view, "Reloaded %s.", view->path);
    else
        notify(view, "Not reloaded: %s", error.text);
}

static void set_query_length(struct view *view, size_t length)
{
    view->query[length] = '\0';
    view->chosen_match = view->first_match = 0;
}

static void run_command(struct controls *controls, int letter)
{
    struct view *view = controls->view;
    struct error error;
    switch (letter) {
    case '+':
    case '=':
    case '-':
        zoom(view, letter == '-' ? 2 : 0.5);
        break;
    case 'f':
        view->window = view_limits(view);
        break;
    case 'z':
        zoom_to_cursors(view);
        break;
    case 't':
        zoom_to_transaction(controls);
        break;
    case 'a':
    case 'b':
        mouse_place_cursor(controls, letter == 'a' ? CURSOR_A : CURSOR_B);
        break;
    case 'n':
    case 'p':
        step_event(view, letter == 'n' ? 1 : -1);
        break;
    case ']':
    case '[':
        step_list(controls, false, letter == ']' ? 1 : -1);
        break;
    case '.':
    case ',':
        step_list(controls, true, letter == '.' ? 1 : -1);
        break;
    case 'v':
    case 'e':
        toggle_list(view, letter == 'e');
        break;
    case 'g':
        view->shows_registers = !view->shows_registers;
        break;
    case 'l':
    case '/':
        set_query_length(view, 0);
        view->transient.overlay = OVERLAY_FINDER;
        break;
    case 'h':
        if (has_chosen_lane(view))
            view_toggle_lane(view, view->chosen_lane);
        break;
    case 'd':
        if (!view_default_lanes(view, &error))
            notify(view, "%s", error.text);
        break;
    case 'r':
        reload(view);
        break;
    case 's':
        save(controls);
        break;
    case 'c':
        copy_command(view);
        break;
    case '?':
        view->transient.overlay = OVERLAY_KEYS;
        break;
    case 'q':
        controls->quits = true;
        break;
    default:
        break;
    }
}

/* Commands go by the character that is typed, so they hold on every keyboard layout. */
void keys_text(struct controls *controls, const char *text)
{
    struct view *view = controls->view;
    view->transient.notice[0] = '\0';
    if (view->transient.overlay == OVERLAY_KEYS) {
        view->transient.overlay = OVERLAY_NONE;
        if (*text == '?')
            return;
    }
    if (view->transient.overlay == OVERLAY_NONE) {
        run_command(controls, tolower((unsigned char)*text));
        return;
    }
    size_t length = strlen(view->query), added = strlen(text);
    if (length + added < sizeof view->query) {
        memcpy(view->query + length, text, added + 1);
        set_query_length(view, length + added);
    }
}

static void press_in_finder(struct controls *controls, SDL_Keycode key)
{
    struct view *view = controls->view;
    int matches[MAX_LANES], count = view_find_lanes(view, matches);
    if (key == SDLK_BACKSPACE && *view->query) {
        size_t length = strlen(view->query) - 1;
        while (length && utf8_is_continuation(view->query[length]))
            length--;
        set_query_length(view, length);
    } else if ((key == SDLK_UP || key == SDLK_DOWN) && count) {
        view->chosen_match =
            clamp_int(view->chosen_match + (key == SDLK_UP ? -1 : 1), 0, count - 1);
        view->first_match = controls_reveal_row(controls->layout.finder_list, count,
                                                view->first_match, view->chosen_match);
    } else if ((key == SDLK_RETURN || key == SDLK_KP_ENTER) && count) {
        int lane = matches[view->chosen_match];
        if (view->lanes[lane].lane.shown)
            view->chosen_lane = lane;
        else
            view_toggle_lane(view, lane);
        view->transient.overlay = OVERLAY_NONE;
        controls_reveal_lane(controls, view->chosen_lane);
    }
}

static void press_vertical(struct controls *controls, int direction, unsigned modifiers)
{
    struct view *view = controls->view;
    int chosen = view->chosen_lane;
    int next = view_next_lane(view, chosen == NONE && direction < 0 ? view->lane_count : chosen,
                              direction);
    if (chosen != NONE && modifiers & KMOD_CTRL)
        view_resize_lane(view, chosen,
                         controls->layout.rows[chosen].height + direction * RESIZE_STEP);
    else if (chosen != NONE && next != NONE && modifiers & KMOD_SHIFT)
        view_move_lane(view, chosen, next);
    else if (next != NONE)
        view->chosen_lane = next;
    controls_reveal_lane(controls, view->chosen_lane);
}

void keys_press(struct controls *controls, SDL_Keycode key, unsigned modifiers)
{
    struct view *view = controls->view;
    const struct layout *layout = &controls->layout;
    int64_t length_ns = view->window.max - view->window.min;
    view->transient.notice[0] = '\0';
    if (key == SDLK_ESCAPE && view->transient.overlay)
        view->transient.overlay = OVERLAY_NONE;
    else if (view->transient.overlay == OVERLAY_FINDER)
        press_in_finder(controls, key);
    else if (key == SDLK_ESCAPE)
        view->cursors[CURSOR_A] = view->cursors[CURSOR_B] = NO_TIME;
    else if (key == SDLK_LEFT || key == SDLK_RIGHT)
        view_pan(view, key == SDLK_LEFT ? -0.2 : 0.2);
    else if (key == SDLK_HOME || key == SDLK_END)
        view_show(view, key == SDLK_HOME ? 0 : NEVER_NS, length_ns);
    else if (key == SDLK_UP || key == SDLK_DOWN)
        press_vertical(controls, key == SDLK_UP ? -1 : 1, modifiers);
    else if (key == SDLK_PAGEUP || key == SDLK_PAGEDOWN)
        view->lane_scroll =
            layout->lane_scroll + layout->lanes.height * (key == SDLK_PAGEUP ? -0.8 : 0.8);
    else if (key == SDLK_DELETE)
        run_command(controls, 'h');
    else if (key == SDLK_F1)
        run_command(controls, '?');
    else if (modifiers & KMOD_CTRL && key > 0 && key < 128 && strchr("cqrsf", key))
        run_command(controls, key == SDLK_f ? '/' : key);
}
