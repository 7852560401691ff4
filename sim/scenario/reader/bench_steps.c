/* Steps that do what hands would do at the bench. */
#include <math.h>
#include <string.h>

#include "sim/base/names/part_names.h"
#include "sim/base/support/names.h"
#include "sim/base/units/units.h"
#include "sim/scenario/reader/sections.h"
#include "sim/scenario/reader/steps.h"

#define HIGHEST_PIN_V 30.0

#define SET(member) FIELD(struct set_step, member)

static const struct key set_rows[] = {
    {"ambient", "the temperature around the pack", AMBIENT, SET(ambient_c)},
    {"voltage", "of the supply", SOURCE_VOLTAGE, SET(voltage_v)},
    {"pullup", "each bus line's resistor, or off", PULLUP, SET(pullup_ohm)},
    {"over", "ramps the temperature and voltage over this time", ANY_DURATION, SET(over_ns)},
};
const struct key_table set_keys = {ROWS(set_rows)};

bool step_read_set(struct reader *reader, const struct node *node, void *builder)
{
    struct set_step *set = &step_add(builder, STEP_SET)->set;
    *set = (struct set_step){.ambient_c = NAN, .voltage_v = NAN, .pullup_ohm = NAN};
    if (!keys_read(reader, &set_keys, node, set))
        return false;
    if (!isnan(set->voltage_v) && reader->pack->source != SOURCE_SUPPLY)
        return fail_at(reader->error, node_find(node, "voltage")->key_where,
                       "only a supply's voltage can be set; use 'cell: {model: supply}'");
    if (!isnan(set->ambient_c) || !isnan(set->voltage_v))
        return true;
    if (isnan(set->pullup_ohm))
        return fail_at(reader->error, node->key_where,
                       "'set' needs 'ambient', 'voltage' or 'pullup'");
    return !set->over_ns || fail_at(reader->error, node_find(node, "over")->key_where,
                                    "only 'ambient' and 'voltage' can ramp");
}

static bool read_level(struct reader *reader, const struct node *node, struct pin_step *pin)
{
    enum { LOW, HIGH, FLOAT };
    static const char *const words[] = {[LOW] = "low", [HIGH] = "high", [FLOAT] = "float"};
    struct error *error = reader->error;
    int word = names_find(node->text, words, COUNT_OF(words));
    if (word >= 0) {
        pin->floating = word == FLOAT || (word == HIGH && pin->is_line);
        double least_v = pin->is_line ? 0 : reader->scope.part->pins[pin->index].high_v;
        pin->volts = word == HIGH ? fmax(reader->scenario->bench.bus.pullup_v, least_v) : 0;
        return true;
    }
    if (pin->is_line)
        return fail_at(error, node->where, "%s is open-drain: it can only be low, or float",
                       node->key);
    if (!strpbrk(node->text, "0123456789"))
        return fail_at(error, node->where, "expected low, high, float or a voltage, not '%.80s'",
                       node->text);
    return units_parse_between(node->text, DIMENSION_VOLTAGE, 0, HIGHEST_PIN_V, &pin->volts,
                               node->where, error) ||
           node_name_in_error(node, error);
}

bool step_read_pin(struct reader *reader, const struct node *node, void *builder)
{
    struct error *error = reader->error;
    const struct node *over = node_find(node, "over");
    int64_t over_ns = 0;
    if (!node_expect_map(node, error) ||
        (over && !(node_text(over, error) &&
                   (units_parse_duration(over->text, &over_ns, over->where, error) ||
                    node_name_in_error(over, error)))))
        return false;
    if (node->count == (over ? 1 : 0))
        return fail_at(error, node->key_where, "'pin' needs {NAME: low, high, float or a voltage}");
    for (size_t i = 0; i < node->count; i++) {
        const struct node *level = &node->items[i];
        if (level == over)
            continue;
        struct pin_step *pin = &step_add(builder, STEP_PIN)->pin;
        pin->over_ns = over_ns;
        if (!find_pin(reader->scope.part, reader->scope.interface, level->key, &pin->is_line,
                      &pin->index, level->key_where, error) ||
            !node_text(level, error) || !read_level(reader, level, pin))
            return false;
        if (over_ns && (pin->is_line || pin->floating))
            return fail_at(error, over->key_where, "%s cannot ramp",
                           pin->is_line ? "a bus line" : "a floating pin");
    }
    return true;
}

static bool read_swap(struct reader *reader, const struct node *node, void *field)
{
    struct battery_step *battery = field;
    if (reader->pack->source == SOURCE_REPLAY)
        return fail_at(reader->error, node->key_where,
                       "a replayed log cannot be swapped for a cell");
    struct pack_setup *pack = reader_array(reader, 1, sizeof *pack);
    *battery = (struct battery_step){.present = true, .swap = pack};
    return pack && section_read_swap(reader, node, pack, &battery->rid_ohm);
}

static const char *const actions[] = {[false] = "remove", [true] = "insert"};

static const struct key battery_rows[] = {
    {"action", "takes it out or puts it back", CHOICE(actions),
     FIELD(struct battery_step, present)},
    {"swap", "another cell to put in its place", SECTION(swap_keys), .read = read_swap},
};
const struct key_table battery_keys = {ROWS(battery_rows), .short_for = "action",
                                       .alternatives = 2};

bool step_read_battery(struct reader *reader, const struct node *node, void *builder)
{
    return keys_read(reader, &battery_keys, node, &step_add(builder, STEP_BATTERY)->battery);
}
