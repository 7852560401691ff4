/* StateOfCharge() against the share of the charge that is still delivered, through the pins. */
#include <math.h>
#include <string.h>

#include "models/core/numbers.h"
#include "tests/models/chips/impedance_track/gauging/readings.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

static double rated_ah(const struct rig *rig)
{
    return rig->scenario->rated_ah;
}

/* Discharges to 3 V, with a reading at about every percent. */
static double discharge_error(struct rig *rig, double rate_c, enum load_kind kind)
{
    struct readings readings = {0};
    take_reading(&readings, rig);
    double current_a = -rate_c * rated_ah(rig);
    if (kind == LOAD_POWER)
        bench_set_load(rig->bench, &(struct load){.kind = LOAD_POWER, .power_w = 3.6 * current_a});
    else
        rig_set_current(rig, current_a);
    for (int step = 1; bench_voltage_v(rig->bench) > 3; step++) {
        rig_wait_s(rig, 1 / rate_c);
        if (step % 37 == 0)
            take_reading(&readings, rig);
    }
    rig_set_current(rig, 0);
    return worst_error(&readings, bench_truth(rig->bench).passed_ah);
}

static void charge(struct rig *rig, int then_c)
{
    rig_play(rig,
             "- set: {ambient: 25 C}\n"
             "- rest: 5 h\n"
             "- charge: {current: 0.5 C, until: cell.current < %g A}\n"
             "- set: {ambient: %d C}\n"
             "- rest: 2 h",
             rated_ah(rig) / 20, then_c);
}

/* A factory part gets what its datasheet tells every user to set. */
static const char *factory_config(const char *part, const struct cell_model *cell)
{
    const char *own =
        is_bq27425(part)
            ? text_of("Design Energy: %g Wh, Taper Voltage: %g V", 3.7 * cell->rated_ah,
                      cell->charge_v - 0.1)
            : text_of("Charging Voltage: %g V, %s: %g Ah", cell->charge_v,
                      strcmp(part, BQ27542) ? "Qmax 0" : "Qmax Cell 0", cell->rated_ah);
    return text_of("Design Capacity: %g Ah, Taper Current: %g A, %s", cell->rated_ah,
                   cell->rated_ah / 10, own);
}

/* 500 cycles take 20 % of the capacity and add 50 % to the resistance. */
static struct rig *worn_rig(const char *part, const char *cell, bool golden, int soc_pct)
{
    const struct cell_model *model =
        &rig_new("cell: %s\nchip: %s", cell, part)->scenario->bench.pack.model;
    assert_near(500 * model->per_cycle.fade_pct, 20, 1e-9);
    assert_near(500 * model->per_cycle.resistance_pct, 50, 1e-9);
    struct rig *rig = rig_new("cell: {model: %s, cycles: 500, soc: %d %%}\n"
                              "chip: {part: %s, chemistry: %s, preset: %s,\n"
                              "       config: {Terminate Voltage: 3 V, %s}}",
                              cell, soc_pct, part, cell, golden ? "golden" : "factory",
                              golden ? "" : factory_config(part, model));
    if (!golden)
        rig_play(rig, "[{rest: 5 s}, {control: %s}, {rest: 5 s}]",
                 is_bq27425(part) ? "BAT_INSERT" : "IT_ENABLE");
    return rig;
}

static void expect_stage(struct rig *rig, const char *part, int stage)
{
    if (is_bq27425(part)) {
        assert_int_equal(rig_read(rig, "CONTROL_STATUS.QMAX_UP"), stage >= 1);
        assert_int_equal(rig_read(rig, "CONTROL_STATUS.RES_UP"), stage >= 2);
    } else if (strcmp(part, BQ27542) == 0) {
        rig_play(rig, "- expect: config.UpdateStatus == %d", 4 + stage);
    } else {
        rig_play(rig, "- expect: config.UpdateStatus0 == %d", stage);
    }
}

static void check_learning(const char *part, const char *cell, bool golden, int soc_pct)
{
    static const struct {
        int temp_c;
        enum load_kind kind;
        double rate_c, limit;
    } trials[] = {
        {25, LOAD_CURRENT, 1, 2}, {0, LOAD_CURRENT, 1, 4},    {25, LOAD_POWER, 1, 2},
        {0, LOAD_POWER, 1, 4},    {25, LOAD_CURRENT, 0.2, 2}, {0, LOAD_CURRENT, 0.2, 4},
    };
    struct rig *rig = worn_rig(part, cell, golden, soc_pct);
    for (int stage = 0; stage < 2; stage++) {
        if (!golden && soc_pct == 100)
            expect_stage(rig, part, stage);
        rig_play(rig, "- discharge: {current: 0.2 C, until: cell.voltage < 3 V}");
        charge(rig, 25);
    }
    if (!golden)
        expect_stage(rig, part, 2);
    print_message("%-12s %-15s %-8s", part, cell, golden ? "golden" : "factory");
    for (size_t i = 0; i < COUNT_OF(trials); i++) {
        if (i > 0)
            charge(rig, trials[i].temp_c);
        double error = discharge_error(rig, trials[i].rate_c, trials[i].kind);
        print_message("  %d C, %.1fC%s: %.1f", trials[i].temp_c, trials[i].rate_c,
                      trials[i].kind == LOAD_POWER ? " power" : "", error);
        assert_between(error, 0, trials[i].limit);
    }
    print_message("\n");
}

TEST(a_worn_cell_is_learned_in_one_cycle)
{
    static const char *const cells[] = {"lco-1100", "nca-18650", "lco-pouch-2300", "lco-4v35"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        for (size_t golden = 0; golden < 2; golden++)
            check_learning(parts[i], cells[(i + 2 * golden) % COUNT_OF(cells)], golden, 100);
}

TEST(a_factory_gauge_learns_though_it_starts_half_full)
{
    check_learning("bq27425-g2a", "lco-1100", false, 50);
    check_learning(BQ27542, "nca-18650", false, 50);
}

TEST(resistance_is_revised_with_the_qmax_that_spoiled_it)
{
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        struct rig *rig = worn_rig(parts[i], "nca-18650", i % 2, 100);
        rig_play(rig, "- discharge: {current: 0.2 C, until: cell.voltage < 3 V}");
        charge(rig, 25);
        assert_between(discharge_error(rig, 1, LOAD_CURRENT), 0, 2);
    }
}

static struct rig *golden_rig(const char *cell, const char *more)
{
    struct rig *rig =
        rig_new("cell: %s\nchip: {part: %s, preset: golden, %s}", cell, BQ27542, more);
    rig_wait_s(rig, 5);
    return rig;
}

TEST(a_golden_gauge_follows_2c)
{
    assert_between(discharge_error(golden_rig("lco-pouch-2300", ""), 2, LOAD_POWER), 0, 3);
    assert_between(discharge_error(golden_rig("lco-1100", ""), 2, LOAD_POWER), 0, 3);
}

TEST(the_wrong_chemistry_misreads_a_rested_cell)
{
    const char *cell = "{model: lco-1100, soc: 30 %}";
    assert_near(rig_read(golden_rig(cell, ""), "StateOfCharge"), 30, 2);
    /* At 3.77 V a nickel cell is over half full. */
    assert_between(rig_read(golden_rig(cell, "chemistry: nca-18650"), "StateOfCharge"), 52, 65);
}

TEST(the_wrong_sense_resistor_miscounts)
{
    struct rig *rig = rig_new("cell: lco-1100\nchip: {part: %s, preset: golden}\n"
                              "board: {sense-error: 20 %%}",
                              BQ27542);
    rig_play(rig, "[{rest: 5 s}, {discharge: {current: 0.5 C, until: cell.soc < 50 %%}}]");
    assert_near(rig_read(rig, "StateOfCharge"), 100 - 1.2 * 50, 4);
    rig_play(rig, "- rest: 2 h");
    assert_near(rig_read(rig, "StateOfCharge"), 50, 2);
}

TEST(the_wrong_design_capacity_caps_qmax)
{
    struct rig *rig = golden_rig("lco-1100", "config: {Design Capacity: 500 mAh}");
    rig_play(rig, "- discharge: {current: 0.5 C, until: cell.soc < 5 %%}\n"
                  "- rest: 3 h\n"
                  "- expect: config.QmaxCell0 == 650 mAh");
    charge(rig, 25);
    assert_between(discharge_error(rig, 0.5, LOAD_POWER), 20, 50);
}

/* The largest fall of a register from one second to the next. */
static void watch_falls(struct rig *rig, int seconds, int32_t *unfiltered, int32_t *filtered)
{
    const char *const names[] = {"UFRM", "FRM"};
    int32_t *falls[] = {unfiltered, filtered};
    int32_t last[] = {rig_read(rig, names[0]), rig_read(rig, names[1])};
    *unfiltered = *filtered = 0;
    for (int s = 0; s < seconds; s++) {
        rig_wait_s(rig, 1);
        for (int i = 0; i < 2; i++) {
            int32_t now = rig_read(rig, names[i]);
            *falls[i] = last[i] - now > *falls[i] ? last[i] - now : *falls[i];
            last[i] = now;
        }
    }
}

TEST(cold_or_a_heavy_load_makes_only_the_unfiltered_charge_jump)
{
    for (int cold = 0; cold < 2; cold++) {
        struct rig *rig = golden_rig("lco-1100", "config: {Load Select: 2}");
        rig_play(rig, "- discharge: {current: 0.3 C, for: 1 h}");
        rig_set_current(rig, cold ? -0.33 : -1.1);
        if (cold)
            rig_play(rig, "- set: {ambient: -15 C}");
        int32_t unfiltered, filtered;
        watch_falls(rig, cold ? 600 : 60, &unfiltered, &filtered);
        assert_between(unfiltered, 8, 300);
        assert_int_equal(filtered, 1);
    }
}

TEST(an_internal_short_shows_as_self_discharge)
{
    struct rig *rig = golden_rig("lco-1100", "");
    rig_play(rig, "[{fault: {kind: internal-short, resistance: 100 Ohm}}, {rest: 6 h}]");
    assert_int_equal(rig_read(rig, "SelfDischargeCurrent"), 0);
    rig_play(rig, "- rest: 3 h");
    assert_near(rig_read(rig, "SelfDischargeCurrent"), -10 * bench_voltage_v(rig->bench), 3);
}

TEST(the_charge_follows_a_fast_leak)
{
    struct rig *rig = golden_rig("lco-4v35", "");
    rig_play(rig, "- rest: 1 h\n"
                  "- fault: {kind: internal-short, resistance: 15 Ohm}\n"
                  "- rest: 1 h\n"
                  "- expect: cell.soc < 75 %% and abs(StateOfCharge - cell.soc) < 10 %%");

    /* One that is there from the start never lets the voltage settle. */
    rig_play(golden_rig("lco-4v35", ""),
             "- fault: {kind: internal-short, resistance: 20 Ohm}\n"
             "- rest: 3 h\n"
             "- expect: cell.soc < 50 %% and abs(StateOfCharge - cell.soc) < 10 %%");
}

/* The pulses wake it, and are too small to be a discharge. */
TEST(time_asleep_counts_though_the_gauge_is_woken)
{
    struct rig *rig = rig_new("cell: {model: supply, voltage: 3.9 V}\nchip: bq27425-g2a");
    rig_play(rig, "[{wait: 2 s}, {control: BAT_INSERT}, {discharge: {current: 1 A, for: 5 s}}]");
    rig_play(rig, "- repeat:\n"
                  "    times: 50\n"
                  "    steps: [{rest: 35 s}, {discharge: {current: 1 A, for: 2 ms}}]\n"
                  "- expect: not FLAGS.OCVTAKEN\n"
                  "- repeat:\n"
                  "    times: 7\n"
                  "    steps: [{rest: 35 s}, {discharge: {current: 1 A, for: 2 ms}}]\n"
                  "- expect: FLAGS.OCVTAKEN");
}

TEST(a_lost_tab_lowers_the_health)
{
    struct rig *rig = golden_rig("lco-1100", "");
    assert_between(rig_read(rig, "StateOfHealth") & 0xFF, 95, 100);
    rig_play(rig, "- fault: {kind: tab-disconnect, share: 40 %%}\n"
                  "- discharge: {current: 0.2 C, until: cell.voltage < 3 V}\n"
                  "- rest: 3 h");
    assert_between(rig_read(rig, "StateOfHealth") & 0xFF, 50, 61);
}

TEST_MAIN()
