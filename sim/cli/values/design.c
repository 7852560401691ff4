#include "sim/cli/values/design.h"

#include <math.h>

#include "models/chips/design.h"
#include "models/core/nanoseconds.h"
#include "sim/base/names/part_names.h"
#include "sim/base/units/units.h"
#include "sim/bench/wiring/bench.h"
#include "sim/run/report/charge_error.h"
#include "sim/run/session/session.h"
#include "sim/scenario/reader/setting.h"

#define ORIGIN "bqsim design"
#define PACK "chip: {preset: golden, tolerance: ideal}\n"
#define ROOM_C 25.0

enum { FIXED_SETTINGS = 4, MOST_PASSES = 20, MOST_HALVINGS = 4, READINGS = 400 };

static const struct location nowhere = {ORIGIN};

static struct scenario *parse(const struct design *design, const char *text, struct error *error)
{
    const struct scenario_options options = {design->overrides, design->override_count};
    struct scenario *scenario = scenario_parse(text, ORIGIN, &options, error);
    if (scenario && design->empty_voltage) /* so that all the preset's values suit it */
        scenario->bench.chip.chemistry.cutoff_v = design->empty_v;
    return scenario;
}

bool design_begin(struct design *design, struct error *error)
{
    if (!(design->base = parse(design, PACK, error)))
        return false;
    const struct bench_setup *bench = &design->base->bench;
    if (!bench->part->family->design)
        return fail(error,
                    "the %s learns its cell in a learning cycle, so there is nothing to work out; "
                    "run one, and write its values with 'bqsim image'",
                    bench->part->name);
    return bench->pack.source == SOURCE_CELL || fail(error, "--cell: give a cell, not a supply");
}

static bool stored_data_for(struct design *design, enum preset preset, size_t setting_count,
                            struct stored_data *data, struct error *error)
{
    struct bench_setup setup = design->base->bench;
    setup.chip.preset = preset;
    setup.settings = design->settings;
    setup.setting_count = setting_count;
    struct bench *bench = arena_array(&design->memory, 1, sizeof *bench);
    if (!bench)
        return fail(error, "out of memory");
    bench_init(bench, &setup);
    return stored_data_of_chip(bench_chip(bench), &design->memory, data, error);
}

static bool add_setting(struct design *design, const char *name, const char *value,
                        struct location where, struct error *error)
{
    const struct bench_setup *bench = &design->base->bench;
    const struct setting_scope scope = {bench->part, bench->chip.board.sense_ohm,
                                        design->base->rated_ah};
    if (!setting_parse(&scope, name, where, value, where, &design->settings[design->setting_count],
                       error))
        return false;
    design->setting_count++;
    return true;
}

static double raw_in(const struct stored_data *data, const struct parameter *parameter)
{
    return parameter_decode(parameter, stored_data_bytes(data, parameter));
}

static bool set_given_values(struct design *design, double heaviest_a, struct error *error)
{
    const struct part *part = design->base->bench.part;
    const struct design_rules *rules = part->family->design;
    const struct parameter *empty = part_parameter_for(part, PARAMETER_EMPTY_VOLTAGE);
    const struct chip_bit *bit;
    struct error ignored;
    design->settings = arena_array(&design->memory, FIXED_SETTINGS + DESIGN_MOST_CHOICES,
                                   sizeof *design->settings);
    if (!design->settings)
        return fail(error, "out of memory");
    if ((rules->capacity &&
         !add_setting(design, rules->capacity,
                      units_text(design->base->rated_ah, DIMENSION_CHARGE).text, nowhere, error)) ||
        (design->empty_voltage && !add_setting(design, empty->name, design->empty_voltage,
                                               (struct location){"--empty-voltage"}, error)) ||
        (rules->cleared && !add_setting(design, rules->cleared, "0", nowhere, error)) ||
        (find_parameter(part, rules->load_limit, &bit, nowhere, &ignored) &&
         !add_setting(design, rules->load_limit,
                      units_text(heaviest_a * rules->load_margin, DIMENSION_CURRENT).text,
                      (struct location){"--load"}, error)) ||
        !stored_data_for(design, PRESET_GOLDEN, design->setting_count, &design->designed, error))
        return false;
    design->given_count = design->setting_count;
    design->empty_v = scale_to_quantity(&empty->scale, raw_in(&design->designed, empty), 1);
    for (size_t i = 0; i < DESIGN_MOST_CHOICES && rules->choices[i].name; i++) {
        struct setting *setting = &design->settings[design->setting_count++];
        setting->parameter =
            find_parameter(part, rules->choices[i].name, &setting->bit, nowhere, error);
        if (!setting->parameter)
            return false;
        setting->raw = raw_in(&design->designed, setting->parameter);
        if (setting->bit)
            setting->raw = chip_bit_value(setting->bit, (int64_t)setting->raw);
    }
    return true;
}

/* A pack learns its capacity in ordinary use, and only then meets the corner. */
static bool read_corner(struct design *design, struct corner *corner, struct error *error)
{
    char text[1024];
    snprintf(text, sizeof text,
             PACK "ambient: %.3f degC\n"
                  "cell: {soc: 90 %%}\n"
                  "steps:\n"
                  "- charge: {current: 0.5 C, until: C/25}\n"
                  "- discharge: {current: %.9f A, until: cell.voltage < %.4f V}\n"
                  "- charge: {current: 0.5 C, until: C/25}\n"
                  "- set: {ambient: %.3f degC}\n"
                  "- rest: 1 h\n"
                  "- discharge: {current: %.9f A, until: cell.voltage < %.4f V}\n",
             design->learning_c, design->learning_a, design->empty_v, corner->temp_c,
             corner->load_a, design->empty_v);
    if (!(corner->scenario = parse(design, text, error)))
        return false;
    corner->scenario->bench.settings = design->settings;
    corner->scenario->bench.setting_count = design->setting_count;
    return true;
}

static bool run_corner(struct design *design, struct corner *corner, double *points,
                       struct error *error)
{
    struct session *session = session_new(corner->scenario, error);
    if (!session)
        return false;
    const struct bench *bench = session_bench(session);
    int64_t step_ns = s_to_ns(3600 * design->base->rated_ah / corner->load_a / READINGS);
    while (session_steps_left(session) > 1 &&
           !session_run(session, bench_now_ns(bench) + step_ns)) {
    }
    struct charge_error judged;
    charge_error_start(&judged, bench);
    int64_t start_ns = bench_now_ns(bench) - step_ns / 2; /* it began within the last step */
    do
        charge_error_look(&judged);
    while (!session_run(session, bench_now_ns(bench) + step_ns));
    charge_error_finish(&judged);
    corner->delivered_ah = corner->load_a * ns_to_s(bench_now_ns(bench) - start_ns) / 3600;
    *points = judged.against_delivered.points;
    const struct outcome *outcome = session_outcome(session);
    for (enum rule rule = 0; rule < RULE_COUNT && !design->warning.text[0]; rule++)
        if (outcome->violations->by_rule[rule].count)
            fail(&design->warning, "%s", outcome->violations->by_rule[rule].messages[0]);
    bool ok = !outcome->stopped && judged.against_delivered.known;
    if (!ok)
        fail(error, "at %s and %s, the cell gives no whole discharge down to %s%s%s",
             units_text(corner->load_a, DIMENSION_CURRENT).text,
             units_text(corner->temp_c, DIMENSION_TEMPERATURE).text,
             units_text(design->empty_v, DIMENSION_VOLTAGE).text, outcome->stopped ? ": " : "",
             outcome->stopped ? outcome->stop.text : "");
    session_free(session);
    return ok;
}

/* The fourth power lets the worst corners lead, without hiding a gain in the others. */
static double cost_of(double points)
{
    return pow(points, 4);
}

/* Takes the settings' errors if they cost less than `cost`. */
static bool is_better(struct design *design, double *cost)
{
    double points[DESIGN_MOST_CORNERS], sum = 0;
    struct error ignored;
    for (size_t i = 0; i < design->corner_count; i++) {
        if (!run_corner(design, &design->corners[i], &points[i], &ignored))
            return false;
        sum += cost_of(points[i]);
        if (sum >= *cost * 0.995)
            return false;
    }
    for (size_t i = 0; i < design->corner_count; i++)
        design->corners[i].error_points = points[i];
    *cost = sum;
    return true;
}

static double raw_named(const struct design *design, const char *name)
{
    const struct chip_bit *bit;
    struct error ignored;
    const struct parameter *parameter =
        find_parameter(design->base->bench.part, name, &bit, nowhere, &ignored);
    for (size_t i = design->given_count; i < design->setting_count; i++)
        if (design->settings[i].parameter == parameter)
            return design->settings[i].raw;
    return raw_in(&design->designed, parameter);
}

/* Last to first, raises each choice to its floor. False if one was below it. */
static bool keep_in_order(struct design *design, bool raises)
{
    const struct design_choice *choices = design->base->bench.part->family->design->choices;
    bool in_order = true;
    for (size_t i = design->setting_count; i-- > design->given_count;) {
        const char *floor_name = choices[i - design->given_count].not_below;
        if (!floor_name || design->settings[i].raw >= raw_named(design, floor_name))
            continue;
        in_order = false;
        if (raises)
            design->settings[i].raw = raw_named(design, floor_name);
    }
    return in_order;
}

/* Moves one choice, or two at once, and goes on while that helps. */
static bool try_move(struct design *design, const int steps[DESIGN_MOST_CHOICES], double *cost)
{
    const struct design_choice *choices = design->base->bench.part->family->design->choices;
    struct setting *settings = &design->settings[design->given_count], before[DESIGN_MOST_CHOICES];
    size_t count = design->setting_count - design->given_count;
    for (bool helped = false;; helped = true) {
        bool moved = true;
        for (size_t i = 0; i < count; i++) {
            before[i] = settings[i];
            settings[i].raw = clamp(before[i].raw + steps[i], choices[i].low, choices[i].high);
            moved &= !steps[i] || settings[i].raw != before[i].raw;
        }
        if (moved && keep_in_order(design, false) && is_better(design, cost))
            continue;
        for (size_t i = 0; i < count; i++)
            settings[i] = before[i];
        return helped;
    }
}

/* The first choice is a threshold, and often helps only if another makes up for its move. */
static bool try_moves(struct design *design, unsigned halvings, double *cost)
{
    const struct design_choice *choices = design->base->bench.part->family->design->choices;
    bool helped = false;
    for (int first = 0; first < 3; first++) {
        for (size_t i = first > 0; i < design->setting_count - design->given_count; i++) {
            for (int sign = -1; sign <= 1; sign += 2) {
                int steps[DESIGN_MOST_CHOICES] = {(first == 2 ? -1 : first) *
                                                  (choices[0].step >> halvings)};
                steps[i] = sign * (choices[i].step >> halvings ? choices[i].step >> halvings : 1);
                helped |= try_move(design, steps, cost);
            }
        }
    }
    return helped;
}

/* A pattern search, whose steps are halved when none of them helps. */
static void descend(struct design *design, double cost)
{
    for (unsigned pass = 0, halvings = 0; pass < MOST_PASSES && halvings <= MOST_HALVINGS; pass++)
        halvings += !try_moves(design, halvings, &cost);
}

/* What the cell delivers in ordinary use. */
static bool set_capacity(struct design *design, struct setting *setting, struct error *error)
{
    struct corner usual = {design->learning_a, design->learning_c};
    double points;
    bool ok = read_corner(design, &usual, error) && run_corner(design, &usual, &points, error);
    scenario_free(usual.scenario);
    setting->raw = round(scale_to_raw(&setting->parameter->scale, usual.delivered_ah, 1));
    return ok;
}

bool design_search(struct design *design, struct error *error)
{
    double lightest_a = INFINITY, heaviest_a = 0, coldest_c = INFINITY, hottest_c = -INFINITY;
    for (size_t i = 0; i < design->load_count; i++) {
        for (size_t j = 0; j < design->temp_count; j++) {
            double load_a = design->loads_a[i], temp_c = design->temps_c[j];
            design->corners[design->corner_count++] = (struct corner){load_a, temp_c};
            lightest_a = fmin(lightest_a, load_a), heaviest_a = fmax(heaviest_a, load_a);
            coldest_c = fmin(coldest_c, temp_c), hottest_c = fmax(hottest_c, temp_c);
        }
    }
    design->learning_a = sqrt(lightest_a * heaviest_a);
    design->learning_c = clamp(ROOM_C, coldest_c, hottest_c);
    if (!set_given_values(design, heaviest_a, error))
        return false;
    keep_in_order(design, true);
    if (design->base->bench.part->family->design->capacity &&
        !set_capacity(design, &design->settings[0], error))
        return false;
    double cost = 0;
    for (struct corner *corner = design->corners; corner < &design->corners[design->corner_count];
         corner++) {
        if (!read_corner(design, corner, error) ||
            !run_corner(design, corner, &corner->preset_points, error))
            return false;
        corner->error_points = corner->preset_points;
        cost += cost_of(corner->error_points);
    }
    descend(design, cost);
    return stored_data_for(design, PRESET_FACTORY, 0, &design->factory, error) &&
           stored_data_for(design, PRESET_GOLDEN, design->setting_count, &design->designed, error);
}

void design_free(struct design *design)
{
    for (size_t i = 0; i < design->corner_count; i++)
        scenario_free(design->corners[i].scenario);
    scenario_free(design->base);
    arena_free(&design->memory);
}
