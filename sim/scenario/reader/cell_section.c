/* The three places that name a cell: `cell`, a battery swap and `chip.chemistry`. */
#include <string.h>

#include "sim/base/support/names.h"
#include "sim/base/units/units.h"
#include "sim/cells/files/cells.h"
#include "sim/scenario/reader/sections.h"

#define DEFAULT_SUPPLY_V 3.8

struct cell_draft {
    struct pack_setup pack;
    double rated_ah;          /* 0: the model's own */
    double resistance_factor; /* 0: as the model has it */
    double rid_ohm;
    bool has_model;
    const struct log_source *replay;
};

static bool read_model(struct reader *reader, const struct node *node, void *field)
{
    struct cell_draft *cell = field;
    if (names_equal(node->text, CELLS_SUPPLY)) {
        cell->pack.source = SOURCE_SUPPLY;
        return true;
    }
    cell->has_model = true;
    return cells_load(node->text, reader->folder, node->where, &cell->pack.model, reader->error) &&
           reader_path(reader, node);
}

static const struct key replay_rows[] = {
    {"file", "a log of time, current and voltage", KEY_TEXT, .required = true},
};
static const struct key_table replay_keys = {ROWS(replay_rows), .short_for = "file",
                                             .has_log_options = true};

static bool read_replay(struct reader *reader, const struct node *node, void *field)
{
    struct cell_draft *cell = field;
    if (cell->pack.source == SOURCE_SUPPLY)
        return fail_at(reader->error, node->key_where,
                       "give either a supply or 'replay', not both");
    if (!keys_read(reader, &replay_keys, node, cell))
        return false;
    cell->pack.source = SOURCE_REPLAY;
    cell->replay = reader_log(reader, &replay_keys, node, LOG_NEEDS_CURRENT_AND_VOLTAGE);
    return cell->replay != NULL;
}

static bool read_resistance(struct reader *reader, const struct node *node, void *field)
{
    double *factor = field;
    bool percent = strchr(node->text, '%');
    double whole = percent ? 100 : 1;
    if (strcasestr(node->text, "ohm") || strstr(node->text, "Ω"))
        return fail_at(reader->error, node->where,
                       "'resistance' scales the model's own: give a factor or a percentage, such "
                       "as 1.5 or 150 %%");
    if (!units_parse_between(node->text, percent ? DIMENSION_PERCENT : DIMENSION_NONE, whole / 100,
                             whole * 100, factor, node->where, reader->error))
        return false;
    *factor /= whole;
    return true;
}

#define CELL(member) FIELD(struct cell_draft, member)

/* A swap takes all but the last of these, a cell all but the first, and a chemistry three. */
static const struct key cell_rows[] = {
    {"rid", "the pack's identification resistor", QUANTITY(RESISTANCE, 0, 1e9), OR_OFF(INFINITY),
     CELL(rid_ohm), .needs = FEATURE_RID},
    {"model", "a built-in cell, a cell file or 'supply'", TEXT(CELL), .read = read_model},
    {"capacity", "scales the cell to this rating", QUANTITY(CHARGE, 1e-3, 1e3), CELL(rated_ah)},
    {"resistance", "scales the cell's resistances by this factor or percentage", TEXT(NUMBER),
     CELL(resistance_factor), .read = read_resistance},
    {"soc", "the charge at which it starts, rested", QUANTITY(PERCENT, 0, 100), CELL(pack.soc_pct)},
    {"cycles", "full cycles that have aged it", QUANTITY(NONE, 0, 1e5), CELL(pack.cycles)},
    {"voltage", "of a supply", SOURCE_VOLTAGE, CELL(pack.supply_v)},
    {"replay", "a measured log in place of a model", SECTION(replay_keys), .read = read_replay},
};
const struct key_table cell_keys = {cell_rows + 1, COUNT_OF(cell_rows) - 1, .short_for = "model"};
const struct key_table swap_keys = {cell_rows, COUNT_OF(cell_rows) - 1, .short_for = "model"};
const struct key_table chemistry_keys = {cell_rows + 1, 3, .short_for = "model"};

static bool check_source(struct reader *reader, const struct node *node, enum source_kind source)
{
    const struct node *voltage = node_find(node, "voltage");
    if (voltage && source != SOURCE_SUPPLY)
        return fail_at(reader->error, voltage->key_where,
                       "'voltage' needs 'model: supply'; a cell's voltage follows from 'soc'");
    const struct node *state = node_find(node, "soc");
    if (!state)
        state = node_find(node, "cycles");
    if (!state)
        state = node_find(node, "resistance");
    if (state && source != SOURCE_CELL)
        return fail_at(reader->error, state->key_where, "'%s' does not apply to a %s", state->key,
                       source == SOURCE_SUPPLY ? "supply" : "replay");
    return true;
}

/* Without a `model`, a cell keeps the one that the draft has. It is not yet scaled. */
static bool read_draft(struct reader *reader, const struct key_table *keys, const struct node *node,
                       struct cell_draft *cell)
{
    cell->pack.soc_pct = 100;
    cell->pack.supply_v = DEFAULT_SUPPLY_V;
    if (!keys_read(reader, keys, node, cell) || !check_source(reader, node, cell->pack.source))
        return false;
    return cell->has_model || cell->pack.source == SOURCE_CELL ||
           cells_stand_in(&cell->pack.model, reader->error);
}

static void scale(struct cell_draft *cell)
{
    if (cell->rated_ah > 0)
        cell_scale(&cell->pack.model, cell->rated_ah);
    if (cell->resistance_factor > 0)
        cell_scale_resistance(&cell->pack.model, cell->resistance_factor);
}

static void put_in_place(struct reader *reader, struct cell_draft *cell, struct pack_setup *pack)
{
    scale(cell);
    *pack = cell->pack;
    reader->pack = pack;
    reader->scope.rated_ah = pack->model.rated_ah;
}

bool section_read_cell(struct reader *reader, const struct node *node, void *field)
{
    struct bench_setup *bench = field;
    struct scenario *scenario = reader->scenario;
    struct cell_draft cell = {0};
    if (!read_draft(reader, &cell_keys, node, &cell))
        return false;
    if (!cell.has_model && cell.pack.source == SOURCE_CELL &&
        !cells_load(CELLS_DEFAULT, NULL, node->where, &cell.pack.model, reader->error))
        return false;
    reader->catalog_model = cell.pack.model;
    put_in_place(reader, &cell, &bench->pack);
    reader->cell_is_stand_in = !cell.has_model && cell.pack.source != SOURCE_CELL;
    if (reader->cell_is_stand_in)
        reader->catalog_model = cell.pack.model; /* a stand-in has no size of its own */

    scenario->replay = cell.replay;
    scenario->rated_ah = bench->pack.model.rated_ah;
    scenario->cell_name = cell.replay                         ? cell.replay->path
                          : cell.pack.source == SOURCE_SUPPLY ? CELLS_SUPPLY
                                                              : bench->pack.model.name;
    return true;
}

bool section_read_swap(struct reader *reader, const struct node *node, struct pack_setup *pack,
                       double *rid_ohm)
{
    struct cell_draft cell = {.pack.model = reader->scenario->bench.pack.model,
                              .rid_ohm = reader->scenario->bench.chip.board.rid_ohm};
    if (!read_draft(reader, &swap_keys, node, &cell))
        return false;
    put_in_place(reader, &cell, pack);
    *rid_ohm = cell.rid_ohm;
    return true;
}

/* The cell that the gauge believes it has, unless the scenario names one. */
static bool usual_chemistry(struct reader *reader, struct location where, struct cell_model *model)
{
    const struct bench_setup *bench = &reader->scenario->bench;
    bool golden = bench->chip.preset == PRESET_GOLDEN;
    *model = golden ? reader->catalog_model : bench->pack.model;
    if (!bench->part->chemistry || (golden && !reader->cell_is_stand_in))
        return true;
    if (!cells_load(bench->part->chemistry, NULL, where, model, reader->error))
        return false;
    if (golden)
        cell_scale(model, reader->catalog_model.rated_ah);
    return true;
}

bool section_read_chemistry(struct reader *reader, const struct node *node, void *field)
{
    struct cell_draft cell = {0};
    if ((!keys_given(&chemistry_keys, node, "model") &&
         !usual_chemistry(reader, node->where, &cell.pack.model)) ||
        !read_draft(reader, &chemistry_keys, node, &cell))
        return false;
    scale(&cell);
    cell_chemistry(&cell.pack.model, field);

    struct bench_setup *bench = &reader->scenario->bench;
    for (size_t i = 0; i < ROM_CHEMISTRIES && bench->part->rom_chemistries[i]; i++) {
        if (!cells_load(bench->part->rom_chemistries[i], NULL, node->where, &cell.pack.model,
                        reader->error))
            return false;
        cell_chemistry(&cell.pack.model, &bench->chip.rom_chemistries[i]);
    }
    return true;
}
