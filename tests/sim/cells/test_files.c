/* Cell files: reading, writing, borrowing from a built-in, and mistakes. */
#include <string.h>

#include "models/core/numbers.h"
#include "tests/models/cell/fixture.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define SHORT_FILE "capacity: 2200 mAh\nchemistry: lco\n"
#define RELEASED(name) SOURCE_DIR "/models/cell/builtin/format-1/" name ".yaml"

static struct cell_file loaded(const char *path)
{
    struct cell_file file;
    struct error error;
    if (!cells_load_file(path, NULL, (struct location){0}, &file, &error))
        fail_msg("%s", error.text);
    return file;
}

static struct cell_file rewritten(const struct cell_file *file)
{
    const char *path = scratch_path("written.yaml");
    FILE *stream = fopen(path, "w");
    assert_non_null(stream);
    cells_write(stream, file);
    assert_int_equal(fclose(stream), 0);
    return loaded(path);
}

static const char *refusal(const char *name, const char *folder)
{
    struct cell_model model;
    struct error error;
    assert_false(cells_load(name, folder, (struct location){"run.yaml", 3, 7}, &model, &error));
    return text_of("%s", error.text);
}

static void assert_same_numbers(const void *first, const void *second, size_t size)
{
    const double *a = first, *b = second;
    for (size_t i = 0; i < size / sizeof *a; i++)
        assert_near(a[i], b[i], 1e-5 * fabs(b[i]));
}

/* Walks the struct and not the schema, so that a parameter which has no key is found out. */
static void assert_same_model(const struct cell_model *a, const struct cell_model *b)
{
    const size_t first = offsetof(struct cell_model, rated_ah);
    const size_t first_limit = offsetof(struct cell_protector, over_voltage);
    assert_string_equal(a->name, b->name);
    assert_same_numbers((const char *)a + first, (const char *)b + first,
                        offsetof(struct cell_model, protector) - first);
    assert_int_equal(a->protector.fitted, b->protector.fitted);
    assert_same_numbers((const char *)&a->protector + first_limit,
                        (const char *)&b->protector + first_limit,
                        sizeof a->protector - first_limit);
}

TEST(format_1_is_read)
{
    const struct cell_model model = loaded(SOURCE_DIR "/tests/sim/cells/format-1.yaml").model;
    assert_string_equal(model.name, "format-1");
    assert_near(model.capacity_ah, 2.1, 1e-12);
    assert_near(cell_ocv_v(&model, 0.55), 3.9, 1e-12);
    assert_near(cell_ocv_v(&model, -0.01), 2.5, 1e-12);
    assert_near(model.lags[0].lead_s, 120, 0);
    assert_near(model.lags[0].cold.activation_kj_per_mol, 20, 1e-12);
    assert_near(model.transfer.ohm[0], 0.04, 1e-12);
    assert_near(model.transfer.ohm[(CELL_OHM_POINTS - 1) * 2 / 5], 0.03, 1e-12);
    assert_near(model.self_discharge_pct_per_day, 0.1, 1e-12);
    assert_near(model.protector.over_charge.trip_a, 4, 1e-12);
    /* The branches and the lag that it leaves out do nothing. */
    struct circuit_state circuit = {.soc = 1};
    double surface = 1 - (3600 + 120 * (1 - exp(-12))) / 3600 / 2.1;
    assert_near(circuit_step(&model, &circuit, -1, 25, 3600),
                3.6 + (surface - 0.1) / 1.5 - 0.065 -
                    0.05 * asinh((0.04 - 0.05 * (1 - 1 / 2.1 - 0.2)) / 0.05),
                1e-9);
}

TEST(every_built_in_is_credited_and_survives_a_round_trip)
{
    assert_true(cells_builtin_count() > 0);
    for (size_t i = 0; i < cells_builtin_count(); i++) {
        const struct cell_file file = loaded(cells_builtin_name(i)), copy = rewritten(&file);
        assert_string_equal(file.model.name, cells_builtin_name(i));
        assert_true(file.summary[0] && file.credit[0] && file.notes[0] && file.chemistry[0]);
        assert_same_model(&copy.model, &file.model);
        assert_string_equal(copy.notes, file.notes);
    }
}

TEST(every_parameter_and_awkward_text_survives_a_round_trip)
{
    struct cell_file file = {.model = cell_named("lco-1100"),
                             .summary = " #1: \"a\\b\", {25 °C}  'x' ",
                             .credit = "null"};
    for (size_t at = offsetof(struct cell_model, rated_ah);
         at < offsetof(struct cell_model, protector); at += sizeof(double))
        *(double *)(void *)((char *)&file.model + at) += 1e-5 * sqrt((double)at);
    file.model.protector = (struct cell_protector){0};
    for (size_t i = 0; i < sizeof file.notes - 1; i++)
        file.notes[i] = "--- a:  # \\ b\" "[i % 15];
    const struct cell_file copy = rewritten(&file);
    assert_same_model(&copy.model, &file.model);
    assert_string_equal(copy.summary, file.summary);
    assert_string_equal(copy.credit, file.credit);
    assert_string_equal(copy.notes, file.notes);
}

TEST(a_short_file_borrows_from_its_chemistry)
{
    struct cell_model expected = cell_named("lco-1100");
    cell_scale(&expected, 2.2);
    strcpy(expected.name, "mine");
    const struct cell_file file = loaded(scratch_file("mine.yaml", "format: 2\n" SHORT_FILE));
    assert_same_model(&file.model, &expected);
    assert_string_equal(file.credit, "");

    expected.protector.under_voltage.delay_s = 2;
    const struct cell_model changed = cell_named(scratch_file(
        "mine.yaml",
        "\xEF\xBB\xBF"
        "Format: 2\r\nChemistry: LCO-1100\r\nProtector: {Under Voltage: {delay: 2s}}\r\n"
        "CAPACITY: 2,2 Ah\r\n"));
    assert_same_model(&changed, &expected);
}

static struct cell_model of_chemistry(const char *lines)
{
    return cell_named(scratch_file("mine.yaml", text_of("capacity: 2 Ah\nchemistry: %s\n", lines)));
}

TEST(a_chemistry_may_be_named_as_on_a_datasheet)
{
    const char *same[][2] = {{"LiCoO2", "lco"}, {"Li-Po", "lco"}, {"NMC 811", "nca"}};
    for (size_t i = 0; i < sizeof same / sizeof same[0]; i++) {
        const struct cell_model model = of_chemistry(same[i][0]), plain = of_chemistry(same[i][1]);
        assert_same_model(&model, &plain);
    }
    const struct cell_model phosphate = of_chemistry("LiFePO4\ncharge-voltage: 3.65 V");
    assert_between(cell_ocv_v(&phosphate, 0.2), 3.2, 3.3);
    assert_between(cell_ocv_v(&phosphate, 0.9), 3.3, 3.4);
    assert_between(phosphate.protector.over_voltage.trip_v, 3.7, 3.9);
    assert_between(phosphate.protector.under_voltage.trip_v, 2, 2.49);
}

/* The figures are from the files of the release. */
TEST(format_1_borrows_what_it_did_when_it_was_released)
{
    const char *const versions[] = {"", "\nformat: 1"};
    for (size_t i = 0; i < COUNT_OF(versions); i++) {
        struct cell_model model = of_chemistry(text_of("lco%s", versions[i]));
        assert_near(model.series.ohm[20], 0.0758833 * 1.1 / 2, 1e-9);
        assert_near(model.branches[2].tau_s, 383.234, 1e-9);
        assert_true(model.depletion.current_a == 0 && model.hysteresis.width_pct == 0);

        struct cell_model expected = cell_named(RELEASED("nca-18650"));
        cell_scale(&expected, 2);
        strcpy(expected.name, "mine");
        model = of_chemistry(text_of("nmc%s", versions[i]));
        assert_same_model(&model, &expected);
        assert_near(of_chemistry(text_of("lfp%s", versions[i])).branches[2].tau_s, 383.234, 1e-9);
    }
}

TEST(format_2_borrows_from_the_measured_cell_of_its_chemistry)
{
    const char *const pairs[][2] = {{"NMC 811\nformat: 2", "nmc-18650"},
                                    {"LiFePO4\nformat: 2", "lfp-a123"},
                                    {"nmc-21700", "nmc-21700"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        struct cell_model model = of_chemistry(pairs[i][0]), expected = cell_named(pairs[i][1]);
        cell_scale(&expected, 2);
        strcpy(expected.name, "mine");
        assert_same_model(&model, &expected);
    }
    struct cell_model model =
        of_chemistry("lco\nformat: 2\ndepletion: none\nhysteresis: {gap: 5 mV}");
    assert_near(model.depletion.current_a, 0, 0);
    assert_near(model.hysteresis.gap_v[7], 0.005, 1e-12);
    assert_near(model.hysteresis.width_pct, cell_named("lco-1100").hysteresis.width_pct, 0);
}

TEST(datasheet_figures_show_at_the_terminals)
{
    struct cell_model model = cell_named(
        scratch_file("mine.yaml", SHORT_FILE "resistance: 45 mOhm\ndiffusion: []\n"
                                             "charge-voltage: 4.4 V\ncutoff-voltage: 2.2 V\n"));
    struct circuit_state circuit = {.soc = 0.5};
    double loaded_v = circuit_step(&model, &circuit, -0.01, 25, 10);
    assert_near((cell_ocv_v(&model, circuit.soc) - loaded_v) / 0.01, 0.045, 1e-5);
    assert_near(cell_ocv_v(&model, 1), 4.38, 0.03);
    assert_between(model.protector.over_voltage.trip_v, 4.42, 4.6);
    assert_between(model.protector.under_voltage.trip_v, 1.5, 2.19);
}

TEST(mistakes_are_placed_and_explained)
{
    static const char *const cases[][2] = {
        {"", "'capacity' is missing"},
        {"- 1\n", ":1:1: expected 'key: value' pairs"},
        {"format: 3\nnovelty: 1\n", ":1:9: this cell file has format 3"},
        {"capacity: 1 Ah\n", "add 'chemistry: lco'"},
        {"capacity: 1 Ah\nchemistry: lead\n", ":2:12: no built-in cell of chemistry 'lead'"},
        {"capacity: 1 Ah\nchemistry: [lco]\n", ":2:12: 'chemistry' needs a single value"},
        {SHORT_FILE "hysteresis: 20 mV\n", ":3:13: 'hysteresis' needs its figures, or 'none'"},
        {SHORT_FILE "hysteresis: {gap: 20 mV}\n", "needs 'width'"},
        {"capacity: 1100\nchemistry: lco\n", ":1:11: '1100' needs a unit"},
        {"capacity: 0 Ah\nchemistry: lco\n", ":1:11: '0 Ah' is out of range"},
        {SHORT_FILE "resistence: 1 Ohm\n", ":3:1: unknown key 'resistence'; did you mean"},
        {SHORT_FILE "capacity: 1 Ah\n", ":3:1: 'capacity' is repeated"},
        {SHORT_FILE "resistance: nan Ohm\n", ":3:13: 'nan Ohm' is not a finite number"},
        {SHORT_FILE "charge-voltage: 3.65 V\n", ":3:17: 3.65 V is more than 250 mV from"},
        {SHORT_FILE "cutoff-voltage: 4.3 V\n", ":3:17: the cutoff voltage (4.3 V) must be below"},
        {SHORT_FILE "ocv: [3 V, 4 V]\n", ":3:6: 'ocv' needs values by charge"},
        {SHORT_FILE "ocv: {0 %: 3 V, 90 %: 4 V}\n", ":3:1: 'ocv' needs a value at 0 % and one"},
        {SHORT_FILE "ocv: {0 %: 4 V, 100 %: 3 V}\n", ":3:24: 'ocv' must not fall"},
        {SHORT_FILE "ocv: {0 %: 3 V, 0.0 %: 3 V}\n", ":3:17: '0.0 %' is repeated"},
        {SHORT_FILE "ocv: {0 %: 3 V, 101 %: 4 V}\n", ":3:17: '101 %' is out of range"},
        {SHORT_FILE "series: {resistance: -1 mOhm}\n", ":3:22: '-1 mOhm' is out of range"},
        {SHORT_FILE "branches: [{tau: 1 s}]\n", ":3:12: 'resistance' is missing"},
        {SHORT_FILE "diffusion: [{}, {}, {}]\n", ":3:21: 'diffusion' takes at most 2 entries"},
        {SHORT_FILE "protector: maybe\n", ":3:12: 'protector' needs its limits, or 'none'"},
        {SHORT_FILE "protector: {over-voltage: {release: 5 V}}\n", ":3:27: the over-voltage"},
        {SHORT_FILE "protector: {under-voltage: {release: 1 V}}\n", ":3:28: the under-voltage"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *message = refusal(scratch_file("bad.yaml", cases[i][0]), NULL);
        assert_contains(message, "bad.yaml");
        assert_contains(message, cases[i][1]);
    }
    assert_contains(refusal(scratch_file("bad.yaml", text_of(SHORT_FILE "name: %064d", 0)), NULL),
                    ":3:7: 'name' is longer than 63 bytes");
}

TEST(a_name_is_a_built_in_or_a_path_from_the_folder)
{
    assert_string_equal(loaded("LCO 1100").model.name, "lco-1100");
    scratch_file("near.yaml", SHORT_FILE);
    struct cell_model model;
    struct error error;
    assert_true(cells_load("near.yaml", scratch_path(""), (struct location){0}, &model, &error));
    assert_contains(refusal("lco-110", NULL), "run.yaml:3:7: unknown cell 'lco-110'");
    assert_contains(refusal("lco-110", NULL), "did you mean 'lco-1100'");
    assert_contains(refusal("supply", NULL), "a cell is needed here");
    assert_contains(refusal("gone.yaml", "sub"),
                    "run.yaml:3:7: cannot read the cell file 'sub/gone.yaml'");
    assert_contains(refusal(scratch_path(""), "sub"), "run.yaml:3:7: cannot read");
}

TEST_MAIN()
