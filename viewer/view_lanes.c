/* Which lanes the view shows, in what order and how tall. */
#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/support/names.h"
#include "sim/base/text/text.h"
#include "sim/base/units/units.h"
#include "viewer/layout.h"

bool view_default_lanes(struct view *view, struct error *error)
{
    struct lane *listed = calloc(MAX_LANES, sizeof *listed);
    if (!listed)
        return fail(error, "out of memory");
    struct layout layout;
    layout_make(&layout, view);
    view->lane_count = (int)lanes_list(view->timeline, view->window, layout.plot.height, listed);
    for (int i = 0; i < view->lane_count; i++)
        view->lanes[i] = (struct view_lane){.lane = listed[i]};
    view->chosen_lane = NONE;
    free(listed);
    return true;
}

int view_next_lane(const struct view *view, int from, int direction)
{
    for (int i = from + direction; i >= 0 && i < view->lane_count; i += direction)
        if (view->lanes[i].lane.shown)
            return i;
    return NONE;
}

void view_move_lane(struct view *view, int from, int to)
{
    struct view_lane moved = view->lanes[from];
    for (int step = to > from ? 1 : -1; from != to; from += step)
        view->lanes[from] = view->lanes[from + step];
    view->lanes[to] = moved;
    view->chosen_lane = to;
}

void view_resize_lane(struct view *view, int index, double height)
{
    struct view_lane *row = &view->lanes[index];
    row->lane.height = round(clamp(height, row->lane.least_height, TALLEST_LANE));
    row->sized = true;
}

void view_toggle_lane(struct view *view, int index)
{
    struct lane *lane = &view->lanes[index].lane;
    int chosen = view->chosen_lane;
    lane->shown = !lane->shown;
    if (lane->shown)
        view_move_lane(view, index, chosen == NONE ? index : chosen + (index > chosen));
    else if (chosen == index)
        view->chosen_lane = NONE;
}

enum match { MATCH_EXACT, MATCH_NAME, MATCH_OTHER_NAME, MATCH_START, MATCH_PART, MATCH_NONE };

static enum match match_lane(const struct lane *lane, const char *query)
{
    const char *dot = strrchr(lane->name, '.');
    if (!*query || strcmp(lane->name, query) == 0)
        return MATCH_EXACT;
    if (names_equal(lane->name, query))
        return MATCH_NAME;
    if (names_equal(lane->long_name, query) || (dot && names_equal(dot + 1, query)))
        return MATCH_OTHER_NAME;
    if (strncasecmp(lane->name, query, strlen(query)) == 0)
        return MATCH_START;
    if (strcasestr(lane->name, query) || strcasestr(lane->long_name, query))
        return MATCH_PART;
    return MATCH_NONE;
}

int view_find_lanes(const struct view *view, int matches[MAX_LANES])
{
    int count = 0;
    for (enum match match = MATCH_EXACT; match < MATCH_NONE; match++)
        for (int i = 0; i < view->lane_count; i++)
            if (match_lane(&view->lanes[i].lane, view->query) == match)
                matches[count++] = i;
    return count;
}

static int lane_named(const struct view *view, const char *name, struct error *error)
{
    for (enum match match = MATCH_EXACT; *name && match < MATCH_START; match++)
        for (int i = 0; i < view->lane_count; i++)
            if (match_lane(&view->lanes[i].lane, name) == match)
                return i;
    struct name_hint hint = name_hint_for(name);
    for (int i = 0; i < view->lane_count; i++)
        name_hint_offer(&hint, view->lanes[i].lane.name);
    fail(error, "--lanes: unknown lane '%s'%s; --list-lanes lists them", name,
         name_hint_text(&hint));
    return NONE;
}

/* Shows the lane that "NAME" or "NAME:HEIGHT" asks for, and gives its index; or NONE. */
static int pick_lane(struct view *view, char *item, struct error *error)
{
    char *colon = strrchr(item, ':');
    int64_t height = 0;
    if (colon) {
        *colon = '\0';
        if (!units_parse_integer(colon + 1, 1, TALLEST_LANE, &height,
                                 (struct location){.file = "--lanes"}, error))
            return NONE;
    }
    int index = lane_named(view, text_trim(item), error);
    if (index == NONE)
        return NONE;
    view->lanes[index].lane.shown = true;
    if (height)
        view_resize_lane(view, index, (double)height);
    return index;
}

bool view_pick_lanes(struct view *view, const char *list, struct error *error)
{
    bool adds = *list == '+';
    for (int i = 0; !adds && i < view->lane_count; i++)
        view->lanes[i].lane.shown = false;
    for (int placed = 0; *list; list += *list == ',') {
        char item[2 * LANE_NAME_SIZE];
        list += *list == '+';
        size_t length = strcspn(list, ",");
        snprintf(item, sizeof item, "%.*s", (int)length, list);
        list += length;
        int index = pick_lane(view, item, error);
        if (index == NONE)
            return false;
        if (!adds && index >= placed)
            view_move_lane(view, index, placed++);
    }
    view->chosen_lane = NONE;
    return true;
}
