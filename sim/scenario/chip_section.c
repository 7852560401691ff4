/* The chip, the board around it and its bus. */
#include <string.h>

#include "sim/cells/cells.h"
#include "sim/scenario/part_names.h"
#include "sim/scenario/sections.h"
#include "sim/scenario/setting.h"
#include "sim/units/units.h"

#define TYPICAL_RBI_F 100e-9

static bool read_setting(struct reader *reader, const char *name, const struct node *node,
                         struct setting *setting)
{
    struct setting_scope scope = {reader->scope.part, reader->scope.sense_ohm,
                                  reader->scope.rated_ah};
    return node_text(node, reader->error) &&
           setting_parse(&scope, name, node->key_where, node->text, node->where, setting,
                         reader->error);
}

/* "PKCFG: {GPIEN: 1}" is "PKCFG.GPIEN: 1". */
static bool read_fields(struct reader *reader, const struct node *node, struct setting *settings)
{
    if (!node_expect_map(node, reader->error))
        return false;
    for (size_t i = 0; i < node->count; i++) {
        char name[200];
        struct buffer text = BUFFER_OVER(name);
        buffer_add(&text, "%s.%s", node->key, node->items[i].key);
        if (!read_setting(reader, name, &node->items[i], &settings[i]))
            return false;
    }
    return true;
}

static size_t settings_in(const struct node *value)
{
    return value->kind == NODE_MAP ? value->count : 1;
}

bool section_read_settings(struct reader *reader, const struct node *node,
                           const struct setting **settings, size_t *count)
{
    if (node->kind == NODE_SCALAR && strcasestr(node->text, ".csv"))
        return fail_at(
            reader->error, node->where,
            "the %s has no data flash for a .gg.csv file; give its EEPROM values by name",
            reader->scope.part->name);
    if (!node_expect_map(node, reader->error))
        return false;
    *count = 0;
    for (size_t i = 0; i < node->count; i++)
        *count += settings_in(&node->items[i]);
    struct setting *next = reader_array(reader, *count, sizeof *next);
    *settings = next;
    if (!next)
        return false;
    for (size_t i = 0; i < node->count; i++) {
        const struct node *value = &node->items[i];
        if (value->kind == NODE_MAP ? !read_fields(reader, value, next)
                                    : !read_setting(reader, value->key, value, next))
            return false;
        next += settings_in(value);
    }
    return true;
}

static bool read_part(struct reader *reader, const struct node *node, void *field)
{
    struct bench_setup *bench = field;
    const struct part *part = find_part(node->text, node->where, reader->error);
    if (!part)
        return false;
    bench->part = reader->scope.part = part;
    bench->chip.interface = part->i2c ? BUS_I2C : BUS_HDQ;
    bench->chip.board = (struct board){.sense_ohm = part->sense_ohm,
                                       .rbi_f = TYPICAL_RBI_F,
                                       .thermistor = THERMISTOR_103AT,
                                       .rid_ohm = TYPICAL_RID_OHM};
    bench->chip.identity = part->identity;
    bench->chip.timing = ASSUMED_TIMING;
    return true;
}

static const char *const bus_names[] = {[BUS_I2C] = "i2c", [BUS_HDQ] = "hdq"};

static bool read_interface(struct reader *reader, const struct node *node, void *field)
{
    const struct part *part = reader->scope.part;
    unsigned bus;
    if (!node_choose(node, bus_names, COUNT_OF(bus_names), &bus, reader->error))
        return false;
    if (bus == BUS_I2C ? !part->i2c : !part->hdq)
        return fail_at(reader->error, node->where, "the %s speaks only %s", part->name,
                       part->i2c ? "I2C" : "HDQ");
    *(enum bus_kind *)field = bus;
    return true;
}

static bool read_config(struct reader *reader, const struct node *node, void *field)
{
    struct bench_setup *bench = field;
    reader->scope.sense_ohm = bench->chip.board.sense_ohm;
    return section_read_settings(reader, node, &bench->settings, &bench->setting_count);
}

static const char *const presets[] = {[PRESET_FACTORY] = "factory", [PRESET_GOLDEN] = "golden"};
static const char *const tolerances[] = {
    [TOLERANCE_TYPICAL] = "typical", [TOLERANCE_IDEAL] = "ideal", [TOLERANCE_RANDOM] = "random"};
static const char *const converters[] = {[false] = "fast", [true] = "cycle"};

#define CHIP(member) FIELD(struct bench_setup, chip.member)

static const struct key chip_rows[] = {
    {"part", "the gauge, such as bq27200", KEY_TEXT, .read = read_part, .required = true},
    {"sense", "the sense resistor", QUANTITY(RESISTANCE, 1e-4, 10), CHIP(board.sense_ohm)},
    {"preset", "the stored values to start from", CHOICE(presets), CHIP(preset)},
    {"chemistry", "the cell that the gauge believes it has", SECTION(chemistry_keys),
     CHIP(chemistry), .read = section_read_chemistry},
    {"config", "stored values by name, applied after the preset", KEY_MAP, .read = read_config},
    {"tolerance", "offset, gain and clock errors", CHOICE(tolerances), CHIP(tolerance)},
    {"converters", "closed form, or clock by clock", CHOICE(converters), CHIP(cycle_converters)},
    {"interface", "the bus to use", CHOICE(bus_names), CHIP(interface), .read = read_interface},
    {"sealed", "sealed mode", .kind = KEY_OTHER_PART},
    {"identity", "device type or version to read", .kind = KEY_OTHER_PART},
    {"timing", "assumed command timings to adjust", .kind = KEY_OTHER_PART},
};
const struct key_table chip_keys = {ROWS(chip_rows), .short_for = "part"};

bool section_read_chip(struct reader *reader, const struct node *node, void *field)
{
    struct bench_setup *bench = field;
    if (!keys_read(reader, &chip_keys, node, bench))
        return false;
    reader->scope.sense_ohm = bench->chip.board.sense_ohm;
    bench->bus = bus_default_config(bench->chip.interface, bench->part->i2c, bench->part->hdq);
    if (!node_find(node, "chemistry"))
        cell_chemistry(bench->chip.preset == PRESET_GOLDEN ? &reader->catalog_model
                                                           : &bench->pack.model,
                       &bench->chip.chemistry);
    return true;
}

static bool read_drift(struct reader *reader, const struct node *node, void *field)
{
    return units_parse_in(node->text, "ppm/K", -5000, 5000, field, node->where, reader->error);
}

#define BOARD(member) FIELD(struct board, member)

static const struct key board_rows[] = {
    {"rbi", "the capacitor on RBI", QUANTITY(CAPACITANCE, 0, 10), OR_OFF(0), BOARD(rbi_f)},
    {"rbi-resistor", "from RBI to VCC", QUANTITY(RESISTANCE, 1e3, 1e9), OR_OFF(0), BOARD(rbi_ohm)},
    {"offset", "that the layout adds across SRP and SRN", QUANTITY(VOLTAGE, -0.01, 0.01),
     BOARD(offset_v)},
    {"sense-error", "of the sense resistor", QUANTITY(PERCENT, -90, 1000), BOARD(sense_error_pct)},
    {"sense-drift", "of the sense resistor, in ppm/K", KEY_TEXT, BOARD(sense_drift_ppm_per_k),
     .read = read_drift},
    {"external-power", "the chip stays up with the pack out", KEY_BOOLEAN, BOARD(external_power)},
    {"rid", "RID pin", .kind = KEY_OTHER_PART},
    {"thermistor", "thermistor input (it measures its own die)", .kind = KEY_OTHER_PART},
    {"bat-gd-gates-load", "BAT_GD pin", .kind = KEY_OTHER_PART},
};
const struct key_table board_keys = {ROWS(board_rows)};

/* These ranges go far beyond what is legal: breaking a rule is a thing to simulate. */
#define PULSE(member) DURATION(1e-7, 1), FIELD(struct hdq_pulses, member)
#define BUS(member) FIELD(struct bus_config, member)

static const struct key hdq_rows[] = {
    {"one", "the host's low time for a 1", PULSE(one_ns)},
    {"zero", "the host's low time for a 0", PULSE(zero_ns)},
    {"bit", "from one bit's start to the next", PULSE(bit_ns)},
    {"break", "the low time of a break", PULSE(break_ns)},
    {"recovery", "the high time after a break", PULSE(recovery_ns)},
};
static const struct key_table hdq_keys = {ROWS(hdq_rows)};

static const struct key bus_rows[] = {
    {"speed", "the I2C clock", QUANTITY(FREQUENCY, 1, 5e6), BUS(speed_hz)},
    {"gap", "the host's pause between packets", DURATION(0, 60), BUS(gap_ns)},
    {"stretch-limit", "how long the host waits for a held clock", DURATION(0, 3600),
     BUS(stretch_limit_ns)},
    {"pullup", "each line's resistor, or off", PULLUP, BUS(pullup_ohm)},
    {"pullup-voltage", "what the lines are pulled up to", QUANTITY(VOLTAGE, 0.5, 7), BUS(pullup_v)},
    {"capacitance", "of each line", QUANTITY(CAPACITANCE, 0, 1e-6), BUS(capacitance_f)},
    {"hdq", "the host's HDQ timing", SECTION(hdq_keys), BUS(hdq)},
};
const struct key_table bus_keys = {ROWS(bus_rows)};

bool section_read_bus(struct reader *reader, const struct node *node, void *field)
{
    static const struct {
        const char *key;
        enum bus_kind bus;
    } particular[] = {{"speed", BUS_I2C}, {"stretch-limit", BUS_I2C}, {"hdq", BUS_HDQ}};
    for (size_t i = 0; i < COUNT_OF(particular); i++) {
        const struct node *value = node_find(node, particular[i].key);
        if (value && !reader_need_bus(reader, value, particular[i].bus))
            return false;
    }
    return keys_read(reader, &bus_keys, node, field);
}
