/* fit and compare, on logs made from known cells and on measured ones. */
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "models/cell/circuit.h"
#include "models/core/numbers.h"
#include "models/core/random.h"
#include "tests/models/cell/fixture.h"
#include "tests/sim/cli/expect.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define NOISE_V 0.002 /* either way, so 1.15 mV rms */

/* A cycler with a cell in it. Its chamber starts at the cell's temperature. */
struct cycler {
    const struct cell_model *model;
    struct circuit_state state;
    double temp_c, ambient_c, time_s;
    double offset_a; /* what it adds to a current that it logs */
    struct random random;
    FILE *log;
};

static void apply(struct cycler *cycler, double current_a, double dt_s)
{
    const struct cell_model *model = cycler->model;
    struct thermal_decay decay = thermal_decay_over(model, dt_s);
    double voltage_v = circuit_step(model, &cycler->state, current_a, cycler->temp_c, dt_s);
    double heat_w = circuit_heat_w(model, &cycler->state, current_a, voltage_v);
    cycler->temp_c = thermal_advance(model, &decay, cycler->temp_c, heat_w, cycler->ambient_c, 0);
    cycler->time_s += dt_s;
    if (cycler->log)
        fprintf(cycler->log, "%.3f,%.5f,%.4f,%.2f\n", cycler->time_s,
                current_a != 0 ? current_a + cycler->offset_a : 0,
                voltage_v + random_between(&cycler->random, -NOISE_V, NOISE_V),
                cycler->temp_c + random_between(&cycler->random, -0.05, 0.05));
}

static struct cycler cycler_with(const struct cell_model *model, double soc, double temp_c)
{
    return (struct cycler){.model = model, .state.soc = soc, .temp_c = temp_c, .ambient_c = temp_c};
}

static void start_log(struct cycler *cycler, const char *name, double current_a)
{
    cycler->log = fopen(scratch_path(name), "w");
    assert_non_null(cycler->log);
    fputs("time_s,current_a,voltage_v,temp_c\n", cycler->log);
    apply(cycler, current_a, 0);
}

static bool would_pass_a_limit(const struct cycler *cycler, double current_a, double dt_s)
{
    struct circuit_state state = cycler->state;
    double voltage_v = circuit_step(cycler->model, &state, current_a, cycler->temp_c, dt_s);
    return current_a != 0 &&
           (voltage_v < cycler->model->cutoff_v || voltage_v > cycler->model->charge_v);
}

/* False once a voltage limit has cut it short. */
static bool hold(struct cycler *cycler, double rate_c, int rows, double dt_s)
{
    double current_a = rate_c * cycler->model->rated_ah;
    for (int i = 0; i < rows; i++) {
        if (would_pass_a_limit(cycler, current_a, dt_s)) {
            while (!would_pass_a_limit(cycler, current_a, dt_s / 32))
                apply(cycler, current_a, dt_s / 32);
            return false;
        }
        apply(cycler, current_a, dt_s);
    }
    return true;
}

static void log_discharge(const char *name, const struct cell_model *model, double rate_c,
                          double temp_c)
{
    struct cycler cycler = cycler_with(model, 1, temp_c);
    start_log(&cycler, name, 0);
    hold(&cycler, -rate_c, INT32_MAX, 8 / rate_c);
    fclose(cycler.log);
}

static void log_pulses(const char *name, const struct cell_model *model, double temp_c)
{
    struct cycler cycler = cycler_with(model, 1, temp_c);
    start_log(&cycler, name, 0);
    while (hold(&cycler, -3, 20, 0.5) && hold(&cycler, 0, 20, 2) && hold(&cycler, -1, 30, 10)) {
        hold(&cycler, 0, 10, 3);
        hold(&cycler, 0, 20, 60);
    }
    fclose(cycler.log);
}

static void log_drive(const char *name, const struct cell_model *model, double temp_c, int seconds)
{
    struct cycler cycler = cycler_with(model, 1, temp_c);
    start_log(&cycler, name, 0);
    for (int i = 0; i < seconds; i += 3)
        hold(&cycler, -random_between(&cycler.random, 0, 1.5), 3, 1);
    fclose(cycler.log);
}

/* Far from the typical cell in every figure that the tests look at. */
static struct cell_model known_cell(void)
{
    struct cell_model model = plain_cell();
    model.rated_ah = 2;
    model.capacity_ah = 2.07;
    model.charge_v = 4.2;
    model.cutoff_v = 3;
    for (int i = 0; i < CELL_OCV_POINTS; i++) {
        double soc = i / (CELL_OCV_POINTS - 1.0);
        model.ocv_v[i] = 3.55 + 0.25 * soc + 0.38 * soc * soc - 0.55 * exp(-soc / 0.04);
    }
    fill_ohms(&model.series, 0.04, 0.04);
    fill_ohms(&model.transfer, 0.02, 0.02);
    fill_ohms(&model.branches[0].resistance, 0.004, 0.004);
    fill_ohms(&model.branches[1].resistance, 0.015, 0.015);
    fill_ohms(&model.branches[2].resistance, 0.008, 0.008);
    model.series.cold.activation_kj_per_mol = 18;
    model.transfer.cold.activation_kj_per_mol = 42;
    for (int i = 0; i < CELL_BRANCHES; i++) {
        model.branches[i].tau_s = (const double[]){2, 32, 200}[i];
        model.branches[i].resistance.cold.activation_kj_per_mol = 20;
    }
    model.lags[0] = (struct cell_lag){30, 80, {30, 0}};
    model.lags[1] = (struct cell_lag){200, 700, {30, 0}};
    model.heat_capacity_j_per_k = 50;
    model.thermal_k_per_w = 7;
    return model;
}

/* NAN for null. */
static double field(const char *json, const char *key)
{
    json_t *root = json_loads(json, 0, NULL), *value = json_object_get(root, key);
    assert_non_null(value);
    double number = json_is_null(value) ? NAN : json_number_value(value);
    json_decref(root);
    return number;
}

static const char *compared(const char *arguments)
{
    return expect_status(0, text_of("bqsim compare --json %s", arguments)).out;
}

static double sustained_v(const struct cell_model *model, double current_a, double temp_c)
{
    struct circuit_factors factors = circuit_factors_at(model, temp_c, 1, 1);
    return circuit_sustained_v(model, &factors, 0.5, current_a);
}

TEST(a_fit_recovers_a_known_cell_from_noisy_logs)
{
    struct cell_model known = known_cell();
    log_discharge("slow.csv", &known, 0.05, 25);
    log_pulses("warm.csv", &known, 25);
    log_pulses("cold.csv", &known, 5);
    log_discharge("fast.csv", &known, 1, 25);
    struct command_result result =
        expect_status(0, "bqsim fit slow.csv fast.csv warm.csv cold.csv -o known.yaml");
    assert_contains(result.err, "fitting: iteration 1,");
    assert_contains(result.out, "cold.csv");
    assert_contains(result.out, "curvature: the logs span only 5 to");
    assert_null(strstr(result.out, "activation"));

    struct cell_model fitted = cell_named(scratch_path("known.yaml"));
    assert_near(fitted.capacity_ah, known.capacity_ah, 0.01);
    assert_near(fitted.charge_v, 4.2, 1e-9);
    assert_near(fitted.cutoff_v, 3, 1e-9);
    for (int i = 10; i < CELL_OCV_POINTS; i++)
        assert_near(fitted.ocv_v[i], known.ocv_v[i], 0.003);
    assert_near(fitted.series.ohm[20], 0.04, 0.004);
    assert_near(fitted.transfer.ohm[20], 0.02, 0.004);
    assert_near(fitted.branches[1].tau_s, 32, 8);
    assert_near(fitted.lags[0].lead_s + fitted.lags[1].lead_s, 230, 30);
    assert_near(fitted.series.cold.activation_kj_per_mol, 18, 3);
    assert_near(fitted.transfer.cold.activation_kj_per_mol, 42, 8);
    assert_near(fitted.heat_capacity_j_per_k, 50, 3);
    assert_near(fitted.thermal_k_per_w, 7, 0.4);
    assert_near(sustained_v(&fitted, -2, 5), sustained_v(&known, -2, 5), 0.01);

    log_drive("unseen.csv", &known, 15, 4000);
    assert_between(field(compared("known.yaml unseen.csv"), "rmse_mv"), 1, 3);
}

TEST(one_discharge_is_enough_and_the_rest_is_said_to_be_assumed)
{
    struct cell_model known = known_cell();
    log_discharge("only.csv", &known, 0.5, 25);
    const char *out =
        expect_status(0, "cut -d, -f1-3 only.csv >bare.csv; bqsim fit bare.csv -o one.yaml").out;
    assert_contains(out, "activation, curvature:");
    assert_contains(out, "thermal resistance:");
    assert_contains(out, "temperature: not in 1 of 1 logs");
    assert_contains(file_text(scratch_path("one.yaml")), "bare.csv");
    const char *json = compared("one.yaml bare.csv");
    assert_between(field(json, "rmse_mv"), 1, 4);
    assert_near(field(json, "delivered_error_pct"), 0, 0.5);
    assert_between(field(compared("one.yaml bare.csv --ambient -10degC"), "delivered_error_pct"),
                   -40, -3);
    expect_status(0, "bqsim fit bare.csv -o - 2>/dev/null | cmp - one.yaml");
}

TEST(logs_may_start_part_charged_or_loaded_and_be_of_a_faded_cell)
{
    struct cell_model known = known_cell(), faded = known;
    faded.capacity_ah *= 0.9;
    log_pulses("new.csv", &known, 25);
    log_discharge("faded.csv", &faded, 0.2, 25);
    struct cycler cycler = cycler_with(&known, 1, 25);
    hold(&cycler, -1, 150, 10);
    start_log(&cycler, "cut.csv", -known.rated_ah);
    hold(&cycler, -1, 100, 10);
    hold(&cycler, 0.5, 200, 10);
    fclose(cycler.log);

    const char *out = expect_status(0, "bqsim fit faded.csv cut.csv new.csv -o mixed.yaml >report; "
                                       "awk '/^cut.csv/ {print $(NF-3)}' report")
                          .out;
    assert_near(strtod(out, NULL), 100 * (1 - 1500 / 3600.0 * 2 / 2.07), 1);
    assert_near(cell_named(scratch_path("mixed.yaml")).capacity_ah, known.capacity_ah, 0.02);
    assert_between(field(compared("mixed.yaml new.csv"), "rmse_mv"), 1, 5);
}

TEST(an_offset_in_the_logged_current_does_not_become_capacity)
{
    struct cell_model known = known_cell();
    struct cycler cycler = cycler_with(&known, 1, 25);
    cycler.offset_a = -0.008;
    start_log(&cycler, "loop.csv", 0);
    hold(&cycler, -0.05, INT32_MAX, 200);
    hold(&cycler, 0.05, INT32_MAX, 200);
    fclose(cycler.log);
    assert_contains(expect_status(0, "bqsim fit loop.csv -o loop.yaml").out, "Current offset");
    assert_near(cell_named(scratch_path("loop.yaml")).capacity_ah, known.capacity_ah, 0.03);
}

TEST(a_phosphate_cell_is_known_by_its_voltages)
{
    struct cell_model known = known_cell();
    known.charge_v = 3.6;
    known.cutoff_v = 2.5;
    for (int i = 0; i < CELL_OCV_POINTS; i++) {
        double soc = i / (CELL_OCV_POINTS - 1.0);
        known.ocv_v[i] = 3.22 + 0.12 * soc - 0.72 * exp(-soc / 0.03) + 0.15 * exp((soc - 1) / 0.01);
    }
    log_pulses("lfp.csv", &known, 25);
    log_discharge("lfp-fast.csv", &known, 1, 25);
    log_discharge("lfp-unseen.csv", &known, 0.5, 25);
    assert_contains(expect_status(0, "bqsim fit lfp.csv lfp-fast.csv -o lfp.yaml").out,
                    "from 3.6 V to 2.5 V");
    assert_between(field(compared("lfp.yaml lfp-unseen.csv"), "rmse_mv"), 1, 8);
}

static void log_loop(const char *name, const struct cell_model *model, double rate_c)
{
    struct cycler cycler = cycler_with(model, 1, 25);
    start_log(&cycler, name, 0);
    hold(&cycler, -rate_c, INT32_MAX, 20 / rate_c);
    hold(&cycler, 0, 20, 300);
    hold(&cycler, rate_c, INT32_MAX, 20 / rate_c);
    fclose(cycler.log);
}

TEST(a_fit_tells_hysteresis_from_resistance)
{
    struct cell_model known = known_cell();
    known.hysteresis.width_pct = 8;
    for (int i = 0; i < CELL_OHM_POINTS; i++)
        known.hysteresis.gap_v[i] = 0.05 * (1 - i / (CELL_OHM_POINTS - 1.0));
    log_loop("slow-loop.csv", &known, 0.05);
    log_loop("fast-loop.csv", &known, 0.5);
    expect_status(0, "bqsim fit slow-loop.csv fast-loop.csv -o gap.yaml");
    struct cell_model fitted = cell_named(scratch_path("gap.yaml"));
    assert_near(fitted.hysteresis.gap_v[20], 0.025, 0.004);
    assert_near(fitted.depletion.current_a, 0, 0);
}

TEST(an_early_end_is_fitted_and_predicted_at_another_rate)
{
    struct cell_model known = known_cell();
    known.depletion = (struct cell_depletion){5, 80, 0.04, {5, 0}};
    log_discharge("light.csv", &known, 0.1, 25);
    log_discharge("medium.csv", &known, 1, 25);
    log_discharge("between.csv", &known, 1.5, 25);
    log_discharge("heavy.csv", &known, 2, 25);
    assert_null(strstr(
        expect_status(0, "bqsim fit light.csv medium.csv heavy.csv -o early.yaml").err, "warning"));
    assert_near(field(compared("early.yaml between.csv"), "delivered_error_pct"), 0, 2);
}

TEST(the_capacity_is_the_largest_or_the_chosen_and_the_others_are_warned_of)
{
    struct cell_model known = known_cell(), faded = known;
    faded.capacity_ah *= 0.9;
    log_discharge("young.csv", &known, 0.1, 25);
    log_discharge("old.csv", &faded, 0.1, 25);
    struct command_result result = expect_status(0, "bqsim fit old.csv young.csv -o age.yaml");
    assert_contains(result.out, "capacity is that of young.csv");
    assert_contains(result.err, "old.csv: warning: the fit has given up");
    assert_near(cell_named(scratch_path("age.yaml")).capacity_ah, known.capacity_ah, 0.02);
    result = expect_status(0, "bqsim fit old.csv young.csv -o age.yaml --capacity-from ./old.csv");
    assert_contains(result.err, "young.csv: warning: the fit has given up");
    assert_near(cell_named(scratch_path("age.yaml")).capacity_ah, faded.capacity_ah, 0.02);
}

TEST(a_list_gives_each_log_its_own_options)
{
    struct cell_model known = known_cell();
    log_discharge("at-25.csv", &known, 0.5, 25);
    log_discharge("at-0.csv", &known, 0.5, 0);
    log_discharge("at-10.csv", &known, 0.5, 10);
    expect_status(0, "mkdir -p sub; cut -d, -f1-3 at-25.csv >sub/a.csv; "
                     "cut -d, -f1-3 at-0.csv | sed 1s/voltage_v/x/ >sub/b.csv");
    scratch_file("sub/list.yaml",
                 "- a.csv\n- {file: b.csv, Ambient: 0 degC, soc: 100 %, weight: 2, "
                 "voltage-column: x, voltage-unit: V}\n");
    expect_status(0, "bqsim fit sub/list.yaml -o listed.yaml --capacity-from a.csv");
    assert_between(field(compared("listed.yaml at-10.csv"), "rmse_mv"), 1, 15);
    assert_contains(expect_status(2, "bqsim fit sub/list.yaml -o sub/list.yaml").err,
                    "would replace this list");
    assert_contains(expect_status(2, "bqsim fit sub/list.yaml -o sub/b.csv").err,
                    "would replace this log");
}

TEST(compare_finds_the_start_and_counts_a_discharge_that_follows_a_charge)
{
    struct cell_model model = cell_named("lco-1100");
    struct cycler cycler = cycler_with(&model, 0.2345, 25);
    start_log(&cycler, "up-down.csv", 0);
    hold(&cycler, 0.5, 100, 36);
    double fullest = cycler.state.soc;
    hold(&cycler, -0.5, INT32_MAX, 10);
    fclose(cycler.log);
    const char *json = compared("lco-1100 up-down.csv --soc auto --cutoff-voltage 3.3V");
    assert_near(field(json, "soc_pct"), 23.45, 0.1);
    assert_near(field(json, "log_delivered_ah"), (fullest - cycler.state.soc) * model.capacity_ah,
                0.04);
    assert_near(field(json, "delivered_error_pct"), 0, 0.5);
    assert_near(field(compared("lco-1100 up-down.csv --soc 23%"), "soc_pct"), 23, 1e-9);
}

TEST(a_thermal_figure_is_called_typical_only_if_it_is)
{
    struct cell_model known = known_cell();
    known.heat_capacity_j_per_k = 300;
    known.thermal_k_per_w = 2;
    log_discharge("tepid.csv", &known, 1, 25);
    const char *out = expect_status(0, "bqsim fit tepid.csv -o tepid.yaml").out;
    double typical = 19 * known.capacity_ah;
    assert_between(cell_named(scratch_path("tepid.yaml")).heat_capacity_j_per_k / typical, 1.03, 8);
    assert_contains(out, "heat-capacity: the logged warming gives only a rough");
}

/* 1 A from plain_cell() gives 4.1 V less 1 V an hour, and so 3.5 V after 600 mAh. */
TEST(compare_agrees_with_arithmetic)
{
    struct cell_file file = {.model = plain_cell()};
    file.model.charge_v = 4.2;
    file.model.cutoff_v = 3.5;
    FILE *stream = fopen(scratch_path("plain.yaml"), "w");
    assert_non_null(stream);
    cells_write(stream, &file);
    fclose(stream);
    scratch_file("sums.csv", "t,a,b\n0,0,4.2\n360,1,4.03\n1080,1,3.76\n1800,1,3.5\n");
    const char *options =
        "plain.yaml sums.csv --time-column t --time-unit s --current-column a "
        "--current-unit A --voltage-column b --voltage-unit V --sign discharge-positive";
    const char *json = compared(options);
    assert_near(field(json, "rows"), 4, 0);
    assert_near(field(json, "charge_ah"), -0.5, 1e-9);
    assert_near(field(json, "rmse_mv"), sqrt((30 * 30 + 40 * 40 + 100 * 100) / 4.0), 1e-3);
    assert_near(field(json, "mean_mv"), (-30 + 40 + 100) / 4.0, 1e-3);
    assert_near(field(json, "max_mv"), 100, 1e-3);
    assert_near(field(json, "cell_delivered_ah"), 0.6, 1e-5);
    assert_near(field(json, "delivered_error_pct"), 20, 1e-3);
    assert_near(field(compared(text_of("%s --soc 80", options)), "delivered_error_pct"), -20, 1e-3);
    assert_true(
        isnan(field(compared(text_of("%s --cutoff-voltage 3V", options)), "delivered_error_pct")));
    assert_contains(expect_status(0, text_of("bqsim compare %s", options)).out,
                    "600 mAh (+20.0 %)");
}

TEST(bad_input_is_explained_and_overwrites_nothing)
{
    const char *heading = "time_s,current_a,voltage_v\n";
    scratch_file("rest.csv", text_of("%s0,0,3.8\n10,0,3.8\n20,0,3.8\n", heading));
    scratch_file("pack.csv", text_of("%s0,0,12.6\n600,-1,12\n1200,-1,11\n", heading));
    scratch_file("blip.csv", text_of("%s0,0,3.8\n1,-1,3.75\n2,-1,3.75\n3,0,3.8\n", heading));
    scratch_file("typo.yaml", "- {file: blip.csv, ambiant: 5}\n");
    scratch_file("hot.yaml", "- blip.csv\n- {file: blip.csv, ambient: 500}\n");
    scratch_file("map.yaml", "file: blip.csv\n");
    const char *const cases[][2] = {
        {"fit typo.yaml -o kept.yaml", "did you mean 'ambient'"},
        {"fit hot.yaml -o kept.yaml", "hot.yaml:2:"},
        {"fit map.yaml -o kept.yaml", "expected a list of logs"},
        {"fit blip.csv -o kept.yaml --capacity-from rest.csv", "not one of the logs"},
        {"fit rest.csv -o kept.yaml", "no charge flows"},
        {"fit pack.csv -o kept.yaml", "one cell has 1 to 5 V"},
        {"fit blip.csv -o kept.yaml", "--capacity"},
        {"fit absent.csv -o kept.yaml", "absent.csv"},
        {"fit blip.csv -o kept.yaml --capacity 2000", "--capacity"},
        {"fit blip.csv -o kept.yaml --cutoff-voltage 3.9", "below the charge voltage"},
        {"fit blip.csv", "missing -o"},
        {"fit blip.csv -o ./blip.csv", "would replace this log"},
        {"fit blip.csv -o no/folder.yaml", "no/folder.yaml"},
        {"compare lco-110 blip.csv", "did you mean 'lco-1100'"},
        {"compare lco-1100 blip.csv --soc 120", "--soc"},
        {"compare lco-1100 blip.csv --curent-unit A", "--current-unit"},
    };
    const char *kept = scratch_file("kept.yaml", "earlier\n");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct command_result result = shell("bqsim %s --sign discharge-negative", cases[i][0]);
        assert_contains(result.err, cases[i][1]);
        assert_int_equal(result.status, 2);
    }
    assert_string_equal(file_text(kept), "earlier\n");
}

TEST(a_measured_rate_that_is_left_out_is_predicted)
{
    const char *slow = data_path("cells/calce-cs2/cc_0p1c.csv");
    const char *fast = data_path("cells/calce-cs2/cc_1c.csv");
    expect_status(0, text_of("bqsim fit '%s' -o calce.yaml", slow));
    const char *json = compared(text_of("calce.yaml '%s'", fast));
    assert_between(field(json, "rmse_mv"), 0, 55);
    assert_near(field(json, "delivered_error_pct"), 0, 5);
}

TEST(the_built_in_cells_put_empty_where_it_was_measured)
{
    const char *const pairs[][2] = {
        {"lco-1100", "calce-cs2/cc_0p1c.csv"},
        {"lco-1100", "calce-cs2/cc_1c.csv"},
        {"lco-pouch-2300", "enertech-lco-pouch/cc_0p1c.csv"},
        {"lco-pouch-2300", "enertech-lco-pouch/cc_1c.csv"},
        {"nca-18650", "panasonic-18650pf/mixed1_25c.csv"},
        {"nca-18650", "panasonic-18650pf/cc_1c_25c.csv"},
        {"nmc-21700", "lg-m50/Cell796_2C_25degC.csv"},
        {"nmc-18650", "lg-hg2/10degC_575_Dis_2C.csv"},
        {"lfp-a123", "a123-lfp/A123_OCV_P25_S1.csv"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const char *path = data_path(text_of("cells/%s", pairs[i][1]));
        const char *json = compared(text_of("%s '%s' --soc auto", pairs[i][0], path));
        assert_between(field(json, "rmse_mv"), 0, 25);
        assert_near(field(json, "delivered_error_pct"), 0, 3);
    }
    const char *json = compared(text_of("lco-1100 '%s'", data_path("cells/calce-cs2/cc_2c.csv")));
    assert_near(field(json, "delivered_error_pct"), 0, 3);
}

TEST_MAIN()
