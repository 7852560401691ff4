#include "tests/benchmarks/references.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tests/benchmarks/measure.h"
#include "tests/benchmarks/process.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

enum { SEGMENTS = 20, FLOOR_STEPS = 2000000, FLOOR_RUNS = 7, SPICE_SECONDS = 86400 };
enum curve { OPEN_CIRCUIT_V, SERIES_OHM, FAST_OHM, SLOW_OHM, CURVES };

static const double CAPACITY_AS = 3600, LOAD_A = 0.5, FAST_S = 20, SLOW_S = 400;
static const double ROOM_K = 298.15, ACTIVATION_K = 3000, HEAT_J_PER_K = 20, LOSS_W_PER_K = 0.05;

struct bare_cell {
    double curves[CURVES][SEGMENTS + 1];
    double fast_decay, slow_decay;
    double soc, fast_v, slow_v, temperature_k;
};

static struct bare_cell bare_cell_new(void)
{
    static const double empty[CURVES] = {3.2, 0.1, 0.03, 0.03};
    static const double full[CURVES] = {4.2, 0.08, 0.02, 0.02};
    struct bare_cell cell = {.fast_decay = exp(-1 / FAST_S),
                             .slow_decay = exp(-1 / SLOW_S),
                             .soc = 0.9,
                             .temperature_k = ROOM_K};
    for (int curve = 0; curve < CURVES; curve++) {
        for (int point = 0; point <= SEGMENTS; point++)
            cell.curves[curve][point] =
                empty[curve] + (full[curve] - empty[curve]) * point / SEGMENTS;
    }
    return cell;
}

static double curve_value(const struct bare_cell *cell, enum curve curve)
{
    double place = cell->soc * SEGMENTS;
    int segment = place <= 0 ? 0 : place < SEGMENTS ? (int)place : SEGMENTS - 1;
    const double *ends = &cell->curves[curve][segment];
    return ends[0] + (ends[1] - ends[0]) * (place - segment);
}

/* One second. Returns the terminal voltage. */
static double bare_cell_step(struct bare_cell *cell, double current_a)
{
    double chill = exp(ACTIVATION_K * (1 / cell->temperature_k - 1 / ROOM_K));
    cell->fast_v = cell->fast_v * cell->fast_decay +
                   curve_value(cell, FAST_OHM) * (1 - cell->fast_decay) * chill * current_a;
    cell->slow_v = cell->slow_v * cell->slow_decay +
                   curve_value(cell, SLOW_OHM) * (1 - cell->slow_decay) * chill * current_a;
    double over_v = curve_value(cell, SERIES_OHM) * chill * current_a + cell->fast_v + cell->slow_v;
    double terminal_v = curve_value(cell, OPEN_CIRCUIT_V) + over_v;
    double heating_w = over_v * current_a - (cell->temperature_k - ROOM_K) * LOSS_W_PER_K;
    cell->temperature_k += heating_w / HEAT_J_PER_K;
    cell->soc += current_a / CAPACITY_AS;
    return terminal_v;
}

static double floor_run_ms(void)
{
    struct bare_cell cell = bare_cell_new();
    double current_a = -LOAD_A, counted_as = 0, total_v = 0;
    double start_ms = processor_ms();
    for (int step = 0; step < FLOOR_STEPS; step++) {
        total_v += bare_cell_step(&cell, current_a);
        counted_as += current_a;
        if (cell.soc < 0.1)
            current_a = LOAD_A;
        else if (cell.soc > 0.95)
            current_a = -LOAD_A;
    }
    double run_ms = processor_ms() - start_ms;
    /* The mean is the open-circuit voltage halfway between the turning points. */
    assert_near(total_v / FLOOR_STEPS, 3.725, 0.005);
    assert_near(0.9 + counted_as / CAPACITY_AS, cell.soc, 1e-6);
    return run_ms;
}

double reference_floor_s(void)
{
    double best_ms = INFINITY;
    for (int run = 0; run < FLOOR_RUNS; run++)
        best_ms = fmin(best_ms, floor_run_ms());
    return best_ms / 1e3 / FLOOR_STEPS;
}

static double printed_value(const char *name)
{
    const char *label = text_of("%s = ", name), *found = strstr(process_output(), label);
    if (!found)
        fail_msg("bench: ngspice did not print %s", name);
    return strtod(found + strlen(label), NULL);
}

double reference_ngspice_s(void)
{
    scratch_file("cell.cir", file_text(SOURCE_DIR "/tests/benchmarks/cell.cir"));
    struct cost cost = process_best("ngspice -b cell.cir");
    assert_near(printed_value("seconds"), SPICE_SECONDS, 1);
    assert_between(printed_value("swing"), 0.8, 1);
    return cost.processor_s / SPICE_SECONDS;
}
