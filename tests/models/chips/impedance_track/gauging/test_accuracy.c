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
static double discharge_error(struct rig *rig, double rate_c)
{
    struct readings readings = {0};
    take_reading(&readings, rig);
    rig_set_current(rig, -rate_c * rated_ah(rig));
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

/* A factory part gets what its datasheet tells every user to set, for a cell of that capacity. */
static const char *factory_config(const char *part, double design_ah, double charge_v)
{
    const char *own =
        is_bq27425(part) ? text_of("Design Energy: %g Wh, Taper Voltage: %g V, V at Chg Term: %g V",
                                   3.7 * design_ah, charge_v - 0.1, charge_v - 0.01)
                         : text_of("Charging Voltage: %g V, %s: %g Ah", charge_v,
                                   strcmp(part, BQ27542) ? "Qmax 0" : "Qmax Cell 0", design_ah);
    return text_of("Design Capacity: %g Ah, Taper Current: %g A, %s", design_ah, design_ah / 10,
                   own);
}

/* A factory gauge, with that chemistry, after TI's learning cycle and one more on a worn cell. */
static struct rig *learned_rig(const char *part, const char *cell, const char *chemistry)
{
    const char *worn = text_of("cell: {model: %s, cycles: 500}", cell);
    struct rig *probe = rig_new("%s\nchip: %s", worn, part);
    double design_ah = round(100 * bench_truth(probe->bench).capacity_ah) / 100;
    struct rig *rig = rig_new(
        "%s\nchip: {part: %s, chemistry: %s, config: {Terminate Voltage: 3 V, %s}}", worn, part,
        chemistry, factory_config(part, design_ah, probe->scenario->bench.pack.model.charge_v));
    rig_play(rig, "[{rest: 5 s}, {control: %s}, {rest: 5 s}]",
             is_bq27425(part) ? "BAT_INSERT" : "IT_ENABLE");
    for (int cycle = 0; cycle < 3; cycle++) {
        rig_play(rig, "- discharge: {current: 0.2 C, until: cell.voltage < 3 V}");
        charge(rig, 25);
    }
    return rig;
}

/* Prints each error, and returns that at the rate and temperature of the learning cycle. */
static double measure(const char *part, const char *cell, const char *chemistry)
{
    static const struct {
        int temp_c;
        double rate_c;
    } trials[] = {{25, 0.2}, {25, 1}, {0, 0.2}, {0, 1}};
    struct rig *rig = learned_rig(part, cell, chemistry);
    double errors[COUNT_OF(trials)];
    print_message("%-12s %-15s as %-15s", part, cell, chemistry);
    for (size_t i = 0; i < COUNT_OF(trials); i++) {
        if (i > 0)
            charge(rig, trials[i].temp_c);
        errors[i] = discharge_error(rig, trials[i].rate_c);
        print_message("  %d C, %.1fC: %.1f", trials[i].temp_c, trials[i].rate_c, errors[i]);
    }
    print_message("\n");
    return errors[0];
}

TEST_ON(a_steady_discharge_like_the_learned_one_is_within_3_points, "bq27500", "bq27425-g2a",
        BQ27542)
{
    static const char *const cells[] = {"lco-1100",  "nca-18650", "lco-pouch-2300", "lco-4v35",
                                        "nmc-18650", "nmc-21700", "lfp-a123"};
    for (size_t i = 0; i < COUNT_OF(cells); i++)
        assert_between(measure(*state, cells[i], cells[i]), 0, 3);
}

TEST_ON(a_wrong_chemistry_does_worse_than_a_near_one, "bq27500", "bq27425-g2a", BQ27542)
{
    double near = measure(*state, "lco-pouch-2300", "lco-1100");
    assert_between(measure(*state, "nca-18650", "lco-1100"), near, 100);
}

static struct rig *golden_rig(const char *cell, const char *more)
{
    struct rig *rig =
        rig_new("cell: %s\nchip: {part: %s, preset: golden, %s}", cell, BQ27542, more);
    rig_wait_s(rig, 5);
    return rig;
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
    assert_between(discharge_error(rig, 0.5), 20, 50);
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
        struct rig *rig =
            golden_rig("lco-1100", "config: {Load Select: 2, Terminate Voltage: 3.5 V}");
        rig_play(rig, "- discharge: {current: 0.3 C, for: 1 h}");
        rig_set_current(rig, cold ? -0.33 : -1.1);
        if (cold)
            rig_play(rig, "- set: {ambient: -15 C}");
        int32_t unfiltered, filtered;
        watch_falls(rig, 600, &unfiltered, &filtered);
        assert_between(unfiltered, 8, 300);
        assert_int_equal(filtered, 1);
    }
}

TEST(an_internal_short_shows_as_self_discharge)
{
    struct rig *rig = golden_rig("lco-1100", "");
    rig_play(rig, "[{fault: {kind: internal-short, resistance: 100 Ohm}}, {rest: 11.5 h}]");
    /* The first reading is forced after 5 h, and Min ISD Time is 7 h. */
    assert_int_equal(rig_read(rig, "SelfDischargeCurrent"), 0);
    rig_play(rig, "- rest: 2 h");
    assert_near(rig_read(rig, "SelfDischargeCurrent"), -10 * bench_voltage_v(rig->bench), 3);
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

TEST_MAIN()
