/* A golden gauge, set up no further than a user would, on measured logs. */
#include "models/core/numbers.h"
#include "sim/run/session/log_player.h"
#include "tests/models/chips/impedance_track/gauging/readings.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define NICKEL "nca-18650"
#define DRIVE_CYCLE "panasonic-18650pf/mixed1_25c.csv"

static struct rig *replay_rig(const char *part, const char *cell, const char *log,
                              const char *config)
{
    return rig_new("cell: {replay: '%s'}\n"
                   "chip: {part: %s, preset: golden, chemistry: %s, %s config: {%s}}",
                   data_path(text_of("cells/%s", log)), part, cell,
                   is_bq27425(part) ? "" : "sense: 5 mOhm,", config);
}

static double replay_error(struct rig *rig, double end_v)
{
    const double within_v = 0.01, readings_per_rated = 200;
    struct log_player player = {0};
    struct error error;
    struct readings readings = {0};
    double step_ah = rig->scenario->bench.chip.chemistry.rated_ah / readings_per_rated, next_ah = 0;
    bench_init(rig->bench, &rig->scenario->bench);
    assert_true(log_player_replay(&player, rig->scenario->replay, rig->bench, &error));
    do {
        assert_int_equal(log_player_continue(&player, rig->bench, &error), PROGRESS_BUSY);
        bench_advance(rig->bench, player.wake_ns, 0);
        if (rig_now_s(rig) >= 3 && bench_truth(rig->bench).passed_ah <= next_ah) {
            take_reading(&readings, rig);
            next_ah -= step_ah;
        }
    } while (bench_voltage_v(rig->bench) > end_v + within_v);
    log_player_stop(&player);
    readings.passed_ah[0] = 0;
    return worst_error(&readings, bench_truth(rig->bench).passed_ah);
}

static void check_log(const char *part, const char *cell, const char *log, double end_v)
{
    double plain = replay_error(replay_rig(part, cell, log, ""), end_v);
    const char *config = text_of("Terminate Voltage: %g V", end_v);
    double told = replay_error(replay_rig(part, cell, log, config), end_v);
    print_message("%-12s %s: %.1f, or %.1f with its cut-off set\n", part, log, plain, told);
    assert_between(fmax(plain, told), 0, 15); /* it gauges; the figures are there to be published */
}

TEST(the_drive_cycle_is_followed)
{
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (!is_bq27425(parts[i]))
            check_log(parts[i], NICKEL, DRIVE_CYCLE, 2.5);
}

/* Its datasheet gives 40 mV across 10 mOhm, and the peaks are 19 A. */
TEST(the_drive_cycle_is_reported_to_be_past_the_range_of_a_bq27425)
{
    struct rig *rig = replay_rig("bq27425-g2a", NICKEL, DRIVE_CYCLE, "Terminate Voltage: 2.5 V");
    replay_error(rig, 2.5);
    assert_true(rig_broken(rig, RULE_ANALOG_OUT_OF_RANGE) > 0);
    assert_non_null(strstr(rig_message(rig, RULE_ANALOG_OUT_OF_RANGE), "clips at 40 mV"));
}

TEST(constant_current_logs_are_followed)
{
    static const struct {
        const char *cell, *log;
        double end_v;
    } logs[] = {
        {NICKEL, "panasonic-18650pf/ocv_c20_25c.csv", 2.5},
        {"lco-1100", "calce-cs2/cc_0p1c.csv", 2.7},
        {"lco-1100", "calce-cs2/cc_1c.csv", 2.7},
        {"lco-pouch-2300", "enertech-lco-pouch/cc_0p1c.csv", 3},
        {"lco-pouch-2300", "enertech-lco-pouch/cc_1c.csv", 3},
    };
    for (size_t k = 0; k < COUNT_OF(logs); k++)
        for (size_t i = 0; i < COUNT_OF(parts); i++)
            check_log(parts[i], logs[k].cell, logs[k].log, logs[k].end_v);
}

TEST(terminate_voltage_is_lowered_only_for_a_cell_that_needs_it)
{
    static const struct {
        const char *part, *cell, *preset;
        int terminate_mv, hibernate_mv;
    } cases[] = {
        {"bq27500", NICKEL, "golden", 2500, 2450},
        {BQ27542, NICKEL, "golden", 2500, 2450},
        {"bq27425-g2a", NICKEL, "golden", 2800, 2550},
        {"bq27500", "lco-1100", "golden", 3000, 2550},
        {"bq27425-g2a", "lco-1100", "golden", 2800, 2550},
        {"bq27425-g2a", "lco-1100", "factory", 3200, 2550},
        {BQ27542, NICKEL, "factory", 3000, 2550},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        rig_play(rig_new("cell: %s\nchip: {part: %s, preset: %s}", cases[i].cell, cases[i].part,
                         cases[i].preset),
                 "- expect: config.TerminateVoltage == %d mV\n"
                 "- expect: config.HibernateVoltage == %d mV",
                 cases[i].terminate_mv, cases[i].hibernate_mv);
}

TEST_MAIN()
