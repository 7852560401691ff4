#include "viewer/panels.h"

#include <inttypes.h>

#include "models/core/numbers.h"
#include "viewer/time_axis.h"

enum { BITS_PER_ROW = 4, BIT_ROW_HEIGHT = 19 };

void panel_write(struct canvas *canvas, struct box *box, enum font font, enum colour colour,
                 const char *text)
{
    double width = ceil(canvas_text_width(canvas, font, text)) + 1;
    canvas_text(canvas, box_cut_left(box, width), ALIGN_LEFT, font, colour, text);
    box_cut_left(box, MARGIN);
}

void panel_scrollbar(struct canvas *canvas, struct box box, double total, double scroll)
{
    if (total <= box.height)
        return;
    double length = fmin(fmax(box.height * box.height / total, 16), box.height);
    double top = box.y + (box.height - length) * scroll / (total - box.height);
    canvas_fill(canvas, (struct box){box.x + box.width - 7, top, 4, length}, COLOUR_FAINT_TEXT,
                0.7);
}

static void draw_frame(struct canvas *canvas, struct box box)
{
    canvas_fill(canvas, box, COLOUR_PANEL, 1);
    canvas_outline(canvas, box, COLOUR_BORDER);
}

static void draw_problem(const struct scene *scene, int index, struct box row)
{
    struct canvas *canvas = scene->canvas;
    const struct mark *mark = scene->view->problems[index];
    if (index == scene->view->chosen_problem)
        canvas_fill(canvas, box_inset(row, 1, 0), COLOUR_CHOSEN, 1);
    char name[96];
    struct buffer out = BUFFER_OVER(name);
    if (mark->kind == MARK_VIOLATION || mark->kind == MARK_DECISION)
        buffer_add(&out, "%s", mark->name);
    else
        buffer_add(&out, mark->kind == MARK_FAILURE ? "run stopped" : "expectation");
    if (mark->kind != MARK_VIOLATION && mark->line)
        buffer_add(&out, ", line %u", mark->line);
    row = box_inset(row, MARGIN, 0);
    canvas_text(canvas, box_cut_left(&row, mark->kind == MARK_DECISION ? 320 : 190), ALIGN_LEFT,
                FONT_BOLD, mark_colour(mark), name);
    canvas_text(canvas, box_cut_left(&row, 190), ALIGN_LEFT, FONT_PLAIN, COLOUR_FAINT_TEXT,
                time_text(mark->time_ns, 1000).text);
    canvas_text(canvas, row, ALIGN_LEFT, FONT_PLAIN, COLOUR_FAINT_TEXT, mark->text);
}

void panel_problems(const struct scene *scene)
{
    const struct view *view = scene->view;
    struct canvas *canvas = scene->canvas;
    struct box panel = scene->layout->problems, list = scene->layout->problem_list;
    draw_frame(canvas, panel);
    struct box heading = box_inset(box_cut_top(&panel, ROW_HEIGHT), MARGIN, 0);
    char count[48];
    if (view->chosen_problem == NONE)
        snprintf(count, sizeof count, "%d", view->problem_count);
    else
        snprintf(count, sizeof count, "%d of %d", view->chosen_problem + 1, view->problem_count);
    panel_write(canvas, &heading, FONT_BOLD, COLOUR_TEXT,
                view->lists_decisions ? "Decisions" : "Problems");
    panel_write(canvas, &heading, FONT_PLAIN, COLOUR_FAINT_TEXT, count);
    panel_scrollbar(canvas, list, view->problem_count * ROW_HEIGHT,
                    view->first_problem * ROW_HEIGHT);
    if (!view->problem_count)
        canvas_text(canvas, box_inset(list, MARGIN, 0), ALIGN_LEFT, FONT_PLAIN, COLOUR_FAINT_TEXT,
                    view->lists_decisions ? "The trace holds no decision."
                                          : "No rule was broken, and no expectation failed.");
    box_cut_right(&list, MARGIN);
    for (int i = view->first_problem; i < view->problem_count && list.height > 0; i++)
        draw_problem(scene, i, box_cut_top(&list, ROW_HEIGHT));
    if (view->chosen_problem == NONE)
        return;
    struct box message = scene->layout->problem_message;
    enum colour colour = mark_colour(view->problems[view->chosen_problem]);
    canvas_fill(canvas, message, colour, 0.18);
    canvas_fill(canvas, (struct box){message.x, message.y, 3, message.height}, colour, 1);
    canvas_paragraph(canvas, box_inset(message, MARGIN, 6), FONT_PLAIN, COLOUR_TEXT,
                     view->problems[view->chosen_problem]->text);
}

static double register_height(const struct trace_channel *channel)
{
    if (channel->kind != CHANNEL_REGISTER && channel->kind != CHANNEL_BELIEF)
        return 0;
    return ROW_HEIGHT + ceil((double)channel->field_count / BITS_PER_ROW) * BIT_ROW_HEIGHT;
}

double panel_registers_overflow(const struct view *view, const struct layout *layout)
{
    const struct trace_description *description = timeline_describe(view->timeline);
    double height = 2 * ROW_HEIGHT;
    for (size_t i = 0; i < description->channel_count; i++)
        height += register_height(&description->channels[i]);
    return fmax(0, height - layout->registers.height);
}

static void draw_bits(struct canvas *canvas, const struct trace_channel *channel, int64_t raw,
                      struct box box)
{
    struct box row = {0};
    for (size_t i = 0; i < channel->field_count; i++) {
        const struct chip_bit *field = &channel->fields[i];
        if (i % BITS_PER_ROW == 0)
            row = box_cut_top(&box, BIT_ROW_HEIGHT);
        struct box cell = box_inset(box_cut_left(&row, box.width / BITS_PER_ROW), 1, 1);
        unsigned value = chip_bit_value(field, raw);
        char text[64];
        if (field->width > 1)
            snprintf(text, sizeof text, "%s=%u", field->name, value);
        canvas_fill(canvas, cell, value ? COLOUR_BLUE : COLOUR_BACKGROUND, value ? 0.6 : 1);
        canvas_text(canvas, cell, ALIGN_CENTRE, FONT_SMALL, value ? COLOUR_TEXT : COLOUR_FAINT_TEXT,
                    field->width > 1 ? text : field->name);
    }
}

static void draw_register(const struct scene *scene, size_t index, int64_t raw, struct box box)
{
    const struct trace_description *description = timeline_describe(scene->view->timeline);
    const struct trace_channel *channel = &description->channels[index];
    struct box row = box_cut_top(&box, ROW_HEIGHT);
    if (raw != TRACE_UNKNOWN) {
        int digits = 2 * (int)value_type_size(channel->type);
        char hex[24], value[48];
        snprintf(hex, sizeof hex, "0x%0*" PRIX64, digits,
                 (uint64_t)raw & ((UINT64_C(1) << 4 * digits) - 1));
        struct buffer out = BUFFER_OVER(value);
        double quantity = trace_quantity(description, index, raw);
        if (channel->scale.dimension == DIMENSION_TIME && channel->scale.unit == 60)
            buffer_add(&out, "%" PRId64 " min", raw);
        else if (!channel->field_count)
            units_format_digits(&out, quantity, channel->scale.dimension, 5);
        bool is_raw = channel->kind == CHANNEL_REGISTER || !channel->scale.dimension;
        canvas_text(scene->canvas, box_cut_right(&row, 60), ALIGN_RIGHT, FONT_MONO,
                    COLOUR_FAINT_TEXT, is_raw ? hex : "");
        double width = canvas_text_width(scene->canvas, FONT_PLAIN, value) + 4;
        canvas_text(scene->canvas, box_cut_right(&row, width), ALIGN_RIGHT, FONT_PLAIN, COLOUR_TEXT,
                    value);
        draw_bits(scene->canvas, channel, raw, box);
    }
    canvas_text(scene->canvas, row, ALIGN_LEFT, FONT_PLAIN,
                channel->kind == CHANNEL_BELIEF ? COLOUR_SKY : COLOUR_TEXT,
                channel->kind == CHANNEL_BELIEF ? channel->long_name : channel->name);
}

void panel_registers(const struct scene *scene)
{
    const struct trace_description *description = timeline_describe(scene->view->timeline);
    struct canvas *canvas = scene->canvas;
    struct box list = scene->layout->registers;
    draw_frame(canvas, list);
    struct box heading = box_inset(box_cut_top(&list, 1.5 * ROW_HEIGHT), MARGIN, 0);
    panel_write(canvas, &heading, FONT_BOLD, COLOUR_TEXT, "Registers");
    canvas_text(canvas, heading, ALIGN_RIGHT, FONT_PLAIN, COLOUR_FAINT_TEXT,
                time_text(scene->reading_ns, scene->resolution_ns).text);
    int64_t raw[TRACE_MAX_CHANNELS];
    if (!description->channel_count ||
        !timeline_row(scene->view->timeline, scene->reading_ns, raw)) {
        canvas_paragraph(canvas, box_inset(list, MARGIN, 0), FONT_PLAIN, COLOUR_FAINT_TEXT,
                         "No register is recorded at this time.");
        return;
    }
    double overflow = panel_registers_overflow(scene->view, scene->layout);
    double scroll = fmin(scene->view->register_scroll, overflow);
    canvas_clip(canvas, &list);
    struct box box = {list.x + MARGIN, list.y - scroll, list.width - 2 * MARGIN - 4, 0};
    for (size_t i = 0; i < description->channel_count; i++) {
        box.y += box.height;
        box.height = register_height(&description->channels[i]);
        if (box.height > 0 && box.y + box.height > list.y && box.y < list.y + list.height)
            draw_register(scene, i, raw[i], box);
    }
    canvas_clip(canvas, NULL);
    panel_scrollbar(canvas, list, list.height + overflow, scroll);
}

static void draw_match(struct canvas *canvas, const struct lane *lane, struct box row)
{
    struct box tick = {row.x + MARGIN, row.y + 5, 12, 12};
    canvas_outline(canvas, tick, COLOUR_FAINT_TEXT);
    if (lane->shown)
        canvas_fill(canvas, box_inset(tick, 2, 2), COLOUR_SKY, 1);
    box_cut_left(&row, 32);
    box_cut_right(&row, MARGIN);
    panel_write(canvas, &row, FONT_PLAIN, COLOUR_TEXT, lane->name);
    canvas_text(canvas, row, ALIGN_LEFT, FONT_SMALL, COLOUR_FAINT_TEXT, lane->long_name);
}

void panel_finder(const struct scene *scene)
{
    const struct view *view = scene->view;
    struct canvas *canvas = scene->canvas;
    struct box panel = scene->layout->finder, list = scene->layout->finder_list;
    draw_frame(canvas, panel);
    struct box field = box_inset(box_cut_top(&panel, 2 * ROW_HEIGHT), MARGIN, 8);
    canvas_fill(canvas, field, COLOUR_BACKGROUND, 1);
    canvas_outline(canvas, field, COLOUR_SKY);
    field = box_inset(field, 8, 5);
    if (*view->query)
        panel_write(canvas, &field, FONT_PLAIN, COLOUR_TEXT, view->query);
    else
        canvas_text(canvas, box_inset(field, 4, 0), ALIGN_LEFT, FONT_PLAIN, COLOUR_FAINT_TEXT,
                    "Find a register, flag, pin or signal");
    canvas_fill(canvas,
                (struct box){field.x - (*view->query ? MARGIN : 0), field.y, 1, field.height},
                COLOUR_TEXT, 1);

    int matches[MAX_LANES], count = view_find_lanes(view, matches);
    panel_scrollbar(canvas, list, count * ROW_HEIGHT, view->first_match * ROW_HEIGHT);
    box_cut_right(&list, MARGIN);
    for (int i = view->first_match; i < count && list.height > 0; i++) {
        struct box row = box_cut_top(&list, ROW_HEIGHT);
        if (i == view->chosen_match)
            canvas_fill(canvas, box_inset(row, 1, 0), COLOUR_CHOSEN, 1);
        draw_match(canvas, &view->lanes[matches[i]].lane, row);
    }
    canvas_text(canvas, box_inset(box_cut_bottom(&panel, ROW_HEIGHT), MARGIN, 0), ALIGN_LEFT,
                FONT_SMALL, COLOUR_FAINT_TEXT,
                count ? "Enter goes to the lane  ·  a click shows or hides it  ·  Esc closes"
                      : "No lane has such a name.");
}

void panel_keys(const struct scene *scene)
{
    static const char *const keys[][2] = {
        {"Wheel,  +  −", "Zoom"},
        {"Drag,  ←  →", "Pan"},
        {"Right-drag,  T", "Zoom to a range; to a transaction"},
        {"F,  Home,  End", "Fit all; go to the start, the end"},
        {"Click,  A", "Place cursor A"},
        {"Shift-click,  B", "Place cursor B"},
        {"Z,  Esc", "Zoom to the cursors; remove them"},
        {"N,  P", "Next, previous event on the lane"},
        {"]  [", "Next, previous problem"},
        {".  ,", "Next, previous decision"},
        {"V,  E", "Problems; decisions"},
        {"G", "Registers, and what the gauge believes"},
        {"L,  /", "Find and add lanes"},
        {"↑  ↓", "Choose a lane"},
        {"Shift ↑  ↓", "Move it, or drag its name"},
        {"Ctrl ↑  ↓", "Resize it, or drag below its name"},
        {"H,  Delete", "Hide it"},
        {"D", "Default lanes for this view"},
        {"PgUp,  PgDn", "Scroll, or the wheel on the names"},
        {"R,  S", "Reload; save a PNG"},
        {"C", "Copy the command for this view"},
        {"Q", "Quit"},
    };
    struct box all = canvas_bounds(scene->canvas);
    size_t count = COUNT_OF(keys);
    size_t columns = all.height < (double)(count + 3) * ROW_HEIGHT ? 2 : 1, rows = count / columns;
    double width = fmin(420, all.width / (double)columns - 2 * MARGIN);
    double height = fmin(ROW_HEIGHT, floor((all.height - 4 * MARGIN) / (double)rows));
    struct box list = box_inset(all, round((all.width - width * (double)columns) / 2),
                                round((all.height - height * (double)rows) / 2));
    draw_frame(scene->canvas, box_inset(list, -2 * MARGIN, -1.5 * MARGIN));
    for (size_t i = 0; i < count; i++) {
        size_t column = i / rows;
        struct box row = {list.x + width * (double)column, list.y + height * (double)(i % rows),
                          width, height};
        canvas_text(scene->canvas, box_cut_left(&row, width * 0.36), ALIGN_LEFT, FONT_BOLD,
                    COLOUR_SKY, keys[i][0]);
        canvas_text(scene->canvas, row, ALIGN_LEFT, FONT_PLAIN, COLOUR_TEXT, keys[i][1]);
    }
}
