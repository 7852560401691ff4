/* The `restore` key and the `save` step. */
#include <sys/stat.h>

#include "sim/cells/cells.h"
#include "sim/scenario/sections.h"
#include "sim/scenario/steps.h"
#include "sim/snapshot/snapshot.h"
#include "sim/support/output_file.h"

/* Makes the scenario describe the saved bench, for the steps and the reports. */
static void describe_saved_bench(struct reader *reader)
{
    struct scenario *scenario = reader->scenario;
    struct bench_setup *setup = &scenario->bench;
    const struct bench *saved = &scenario->restore.snapshot->bench;
    const struct part *part = snapshot_part(scenario->restore.snapshot);
    setup->part = reader->scope.part = part;
    setup->pack = (struct pack_setup){.source = saved->pack.source, .model = saved->pack.model};
    setup->bus = saved->bus.config;
    setup->chip.interface = reader->scope.interface = saved->bus.config.kind;
    setup->chip.board = saved->board;
    setup->chip.identity =
        part->family == FAMILY_IMPEDANCE_TRACK ? saved->any_chip.it.identity : part->identity;
    reader->pack = &setup->pack;
    reader->scope.sense_ohm = saved->board.sense_ohm;
    scenario->rated_ah = reader->scope.rated_ah = setup->pack.model.rated_ah;
    if (setup->pack.source != SOURCE_REPLAY)
        scenario->replay = NULL;
    scenario->cell_name = scenario->replay                      ? scenario->replay->path
                          : setup->pack.source == SOURCE_REPLAY ? "replay"
                          : setup->pack.source == SOURCE_SUPPLY ? CELLS_SUPPLY
                                                                : setup->pack.model.name;
}

static bool note_what_is_overruled(struct reader *reader, const struct node *root)
{
    const struct node *chip = node_find(root, "chip");
    bool has_cell = node_find(root, "cell") && reader->pack->source != SOURCE_REPLAY;
    if (!has_cell && !node_find(root, "board") && !(chip && chip->count > 1))
        return true;
    char text[600];
    struct buffer note = BUFFER_OVER(text);
    buffer_add(&note, "%s: its bench takes the place of 'cell', 'chip' and 'board'",
               reader->scenario->restore.path);
    return reader_note(reader, text);
}

bool section_load_saved_state(struct reader *reader, const struct node *root,
                              const char *given_path)
{
    struct scenario *scenario = reader->scenario;
    const struct node *node = node_find(root, "restore");
    if (!node)
        return true;
    if (!node_text(node, reader->error))
        return false;
    const char *path = given_path ? reader_text(reader, given_path) : reader_path(reader, node);
    struct snapshot *snapshot = path ? reader_array(reader, 1, sizeof *snapshot) : NULL;
    struct error cause;
    if (!snapshot)
        return false;
    if (!snapshot_load(path, snapshot, &cause))
        return fail_at(reader->error, given_path ? (struct location){0} : node->where, "%s",
                       cause.text);
    scenario->restore = (struct restore_plan){snapshot, path, reader->caller_is_host};
    scenario->start_ns = snapshot->bench.now_ns;
    scenario->bench.ambient_c = snapshot->bench.ambient_c.to;
    scenario->bench.chip.seed = snapshot->session.seed;
    describe_saved_bench(reader);
    return note_what_is_overruled(reader, root);
}

bool section_read_restore(struct reader *reader, const struct node *node, void *scenario)
{
    const struct restore_plan *restore = &((const struct scenario *)scenario)->restore;
    const struct part *saved = snapshot_part(restore->snapshot);
    if (reader->scope.part != saved)
        return fail_at(reader->error, node->where,
                       "%s holds a %s, but 'chip' names the %s; a state fits only its own part",
                       restore->path, saved->name, reader->scope.part->name);
    describe_saved_bench(reader);
    return true;
}

/* A pipe or a device is left alone: opening it would be noticed. */
static bool can_write(const char *path, struct error *error)
{
    struct stat found;
    struct output_file file;
    if (stat(path, &found) == 0 && !S_ISREG(found.st_mode) && !S_ISDIR(found.st_mode))
        return true;
    if (!output_file_open(&file, path, error))
        return false;
    output_file_discard(&file);
    return true;
}

bool step_read_save(struct reader *reader, const struct node *node, void *builder)
{
    struct step *step = step_add(builder, STEP_SAVE);
    struct error cause;
    const struct named_file *inputs = reader->scenario->inputs;
    step->path = reader_path(reader, node);
    reader->scenario->inputs = inputs; /* this one is not read */
    return step->path &&
           (can_write(step->path, &cause) || fail_at(reader->error, node->where, "%s", cause.text));
}
