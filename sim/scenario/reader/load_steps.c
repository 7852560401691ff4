/* Steps that set a load and let time pass. Their tables fill a struct step. */
#include <string.h>

#include "sim/base/units/units.h"
#include "sim/scenario/reader/steps.h"

/* A charger holds the cell at its limit, give or take rounding, so "until" that limit stops here.
 */
#define AT_LIMIT_V 1e-4
#define HIGHEST_LOAD_A 1e3

enum { EXACT_DIGITS = 9 };

/* An `until` that is only a voltage or a current, perhaps after < or >. */
struct threshold {
    enum dimension dimension;
    double value;
    char comparison[3];
};

static bool parse_threshold(const struct reader *reader, const char *text,
                            struct threshold *threshold)
{
    static const enum dimension dimensions[] = {DIMENSION_VOLTAGE, DIMENSION_CURRENT};
    *threshold = (struct threshold){0};
    size_t length = *text == '<' || *text == '>' ? 1 + (text[1] == '=') : 0;
    memcpy(threshold->comparison, text, length);
    text += length + strspn(text + length, " ");
    for (size_t i = 0; i < COUNT_OF(dimensions); i++) {
        struct quantity_limits any = {dimensions[i], -INFINITY, INFINITY,
                                      .rated_ah = reader->scope.rated_ah};
        struct error ignored;
        threshold->dimension = dimensions[i];
        if (units_parse_within(text, &any, &threshold->value, (struct location){0}, &ignored))
            return true;
    }
    return false;
}

static bool check_threshold(struct reader *reader, const struct node *node,
                            const struct threshold *threshold)
{
    bool is_current = threshold->dimension == DIMENSION_CURRENT;
    double most = is_current ? HIGHEST_LOAD_A : HIGHEST_SOURCE_V;
    return ((is_current || threshold->value >= 0) && fabs(threshold->value) <= most) ||
           fail_at(reader->error, node->where, "'%s' is out of range: 'until' takes from 0 to %s",
                   node->text, units_text(most, threshold->dimension).text);
}

static bool spell_voltage_threshold(struct reader *reader, const struct node *node,
                                    const struct step *step, struct threshold *threshold,
                                    struct buffer *text)
{
    enum load_kind kind = step->kind == STEP_LOAD ? step->load.kind : LOAD_NONE;
    const char *comparison = threshold->comparison;
    if (!*comparison && (kind == LOAD_NONE || kind == LOAD_HOLD))
        return fail_at(reader->error, node->where,
                       "the voltage may go either way here; write 'cell.voltage < %s' or "
                       "'cell.voltage > %s'",
                       node->text, node->text);
    if (!*comparison)
        comparison = strcmp(step->keyword, "charge") == 0 ? ">=" : "<=";
    if (kind == LOAD_CHARGER && *comparison == '>' && reader->pack->source == SOURCE_CELL) {
        double limit_v = step->load.voltage_v;
        if (threshold->value > limit_v + AT_LIMIT_V)
            return fail_at(reader->error, node->where,
                           "the charger never goes above %s; give a higher 'voltage'",
                           units_text(limit_v, DIMENSION_VOLTAGE).text);
        threshold->value = fmin(threshold->value, limit_v - AT_LIMIT_V);
    }
    buffer_add(text, "cell.voltage %s ", comparison);
    return true;
}

static bool read_until(struct reader *reader, const struct node *node, struct step *step)
{
    const char *condition = node->text;
    struct threshold threshold;
    if (parse_threshold(reader, node->text, &threshold)) {
        if (!check_threshold(reader, node, &threshold))
            return false;
        char spelled[100];
        struct buffer text = BUFFER_OVER(spelled);
        if (threshold.dimension == DIMENSION_CURRENT) {
            threshold.value = fabs(threshold.value);
            buffer_add(&text, "abs(cell.current) %s ",
                       *threshold.comparison ? threshold.comparison : "<=");
        } else if (!spell_voltage_threshold(reader, node, step, &threshold, &text)) {
            return false;
        }
        units_format_digits(&text, threshold.value, threshold.dimension, EXACT_DIGITS);
        condition = reader_text(reader, spelled);
    }
    step->extent.until = condition ? expression_compile_condition(&reader->scope, condition,
                                                                  node->where, reader->error)
                                   : NULL;
    return step->extent.until != NULL;
}

/* What a bare voltage means depends on the load, so `until` waits for the whole step. */
static bool finish(struct reader *reader, const struct node *node, struct step *step)
{
    const struct node *until = node_find(node, "until");
    const struct node *timeout = node_find(node, "timeout");
    if (timeout && !until)
        return fail_at(reader->error, timeout->key_where,
                       "'timeout' limits an 'until'; for a fixed time, write 'for'");
    return !until || read_until(reader, until, step);
}

#define STEP(member) FIELD(struct step, member)
#define LOAD_CURRENT_A(member) QUANTITY(CURRENT, 0, HIGHEST_LOAD_A), STEP(load.member)
#define LOAD_POWER_W QUANTITY(POWER, 0, 5e3), STEP(load.power_w)
#define FOR_ROW "for", "how long the step lasts, at most", ANY_DURATION, STEP(extent.for_ns)
#define UNTIL_ROW "until", "a condition, voltage or current that ends it", .kind = KEY_TEXT
#define TIMEOUT_ROW "timeout", "when to give up on 'until'", ANY_DURATION, STEP(extent.timeout_ns)

static const struct key pulse_rows[] = {
    {"high", "the current during a pulse", LOAD_CURRENT_A(pulse_a), .required = true},
    {"low", "the current between pulses", LOAD_CURRENT_A(current_a)},
    {"width", "how long a pulse lasts", DURATION(1e-6, 1e7), STEP(load.width_ns), .required = true},
    {"period", "from one pulse's start to the next", DURATION(1e-6, 1e7), STEP(load.period_ns),
     .required = true},
};
static const struct key_table pulse_keys = {ROWS(pulse_rows)};

static const struct key discharge_rows[] = {
    {"current", "a constant current", LOAD_CURRENT_A(current_a)},
    {"power", "a constant power", LOAD_POWER_W},
    {"resistance", "a resistor", QUANTITY(RESISTANCE, 1e-3, 1e12), STEP(load.resistance_ohm)},
    {"pulse", "bursts of current", SECTION(pulse_keys)},
    {FOR_ROW},
    {UNTIL_ROW},
    {TIMEOUT_ROW},
};
const struct key_table discharge_keys = {ROWS(discharge_rows), .short_for = "current",
                                         .alternatives = 4};

static const struct key charge_rows[] = {
    {"current", "of the constant-current phase", LOAD_CURRENT_A(current_a)},
    {"power", "in place of a current", LOAD_POWER_W},
    {"voltage", "of the constant-voltage phase", QUANTITY(VOLTAGE, 0.1, HIGHEST_SOURCE_V),
     STEP(load.voltage_v)},
    {FOR_ROW},
    {UNTIL_ROW},
    {TIMEOUT_ROW},
};
const struct key_table charge_keys = {ROWS(charge_rows), .short_for = "current", .alternatives = 2};

static const struct key hold_rows[] = {
    {"voltage", "to keep the cell at", QUANTITY(VOLTAGE, 0.1, HIGHEST_SOURCE_V),
     STEP(load.voltage_v), .required = true},
    {FOR_ROW},
    {UNTIL_ROW},
    {TIMEOUT_ROW},
};
const struct key_table hold_keys = {ROWS(hold_rows), .short_for = "voltage"};

static const struct key pause_rows[] = {{FOR_ROW}, {UNTIL_ROW}, {TIMEOUT_ROW}};
const struct key_table pause_keys = {ROWS(pause_rows), .short_for = "for"};

static const struct key profile_rows[] = {
    {"file", "a log of time and current or power", KEY_TEXT, .required = true},
    {"scale", "multiplies the log's load", QUANTITY(NONE, -1e6, 1e6), STEP(profile.scale)},
    {FOR_ROW},
    {UNTIL_ROW},
    {TIMEOUT_ROW},
};
const struct key_table profile_keys = {ROWS(profile_rows), .short_for = "file",
                                       .has_log_options = true};

static bool read_load(struct reader *reader, const struct key_table *keys, const struct node *node,
                      struct step *step)
{
    if (reader->pack->source == SOURCE_REPLAY)
        return fail_at(reader->error, node->key_where,
                       "in a replay the log sets the current; use 'wait' to let it play");
    return keys_read(reader, keys, node, step);
}

bool step_read_discharge(struct reader *reader, const struct node *node, void *builder)
{
    struct step *step = step_add(builder, STEP_LOAD);
    struct load *load = &step->load;
    if (!read_load(reader, &discharge_keys, node, step))
        return false;
    load->kind = node_find(node, "power")        ? LOAD_POWER
                 : node_find(node, "resistance") ? LOAD_RESISTANCE
                 : node_find(node, "pulse")      ? LOAD_PULSE
                                                 : LOAD_CURRENT;
    if (load->kind == LOAD_PULSE && load->width_ns >= load->period_ns)
        return fail_at(reader->error, node_find(node_find(node, "pulse"), "width")->where,
                       "a pulse's width must be less than its period, %s",
                       units_duration_text(load->period_ns).text);
    /* Subtracted, since a negated 0 would be reported as "-0". */
    load->current_a = 0 - load->current_a;
    load->power_w = 0 - load->power_w;
    load->pulse_a = 0 - load->pulse_a;
    return finish(reader, node, step);
}

static bool ends_at_voltage(const struct reader *reader, const struct node *node)
{
    const struct node *until = node_find(node, "until");
    struct threshold threshold;
    return until && parse_threshold(reader, until->text, &threshold) &&
           threshold.dimension == DIMENSION_VOLTAGE;
}

bool step_read_charge(struct reader *reader, const struct node *node, void *builder)
{
    bool is_sentence = ((const struct step_builder *)builder)->is_sentence;
    struct step *step = step_add(builder, STEP_LOAD);
    struct load *load = &step->load;
    *load = (struct load){LOAD_CHARGER, .voltage_v = reader->pack->model.charge_v};
    if (!read_load(reader, &charge_keys, node, step))
        return false;
    /* "Charge at 1C until 4.2 V" has no constant-voltage phase: a "Hold" follows for that. */
    if ((is_sentence && ends_at_voltage(reader, node)) || load->current_a + load->power_w == 0)
        load->kind = load->power_w > 0 ? LOAD_POWER : LOAD_CURRENT;
    return finish(reader, node, step);
}

bool step_read_hold(struct reader *reader, const struct node *node, void *builder)
{
    struct step *step = step_add(builder, STEP_LOAD);
    if (reader->pack->source == SOURCE_SUPPLY)
        return fail_at(reader->error, node->key_where,
                       "a supply cannot be held at another voltage; use 'set: {voltage: ...}'");
    step->load.kind = LOAD_HOLD;
    return read_load(reader, &hold_keys, node, step) && finish(reader, node, step);
}

bool step_read_rest(struct reader *reader, const struct node *node, void *builder)
{
    bool can_unload = reader->pack->source != SOURCE_REPLAY;
    struct step *step = step_add(builder, can_unload ? STEP_LOAD : STEP_WAIT);
    return keys_read(reader, &pause_keys, node, step) && finish(reader, node, step);
}

bool step_read_wait(struct reader *reader, const struct node *node, void *builder)
{
    struct step *step = step_add(builder, STEP_WAIT);
    if (!keys_read(reader, &pause_keys, node, step) || !finish(reader, node, step))
        return false;
    return step->extent.until || step->extent.for_ns != NEVER_NS ||
           fail_at(reader->error, node->key_where, "'wait' needs a time, or 'for' or 'until'");
}

bool step_read_profile(struct reader *reader, const struct node *node, void *builder)
{
    struct step *step = step_add(builder, STEP_PROFILE);
    step->profile.scale = 1;
    if (!read_load(reader, &profile_keys, node, step) || !finish(reader, node, step))
        return false;
    step->profile.log = reader_log(reader, &profile_keys, node, LOG_NEEDS_LOAD);
    return step->profile.log != NULL;
}
