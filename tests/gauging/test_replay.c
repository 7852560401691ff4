/* Measured logs replayed into a golden gauge. */
#include "models/core/numbers.h"
#include "sim/run/log_player.h"
#include "tests/gauging/readings.h"
#include "tests/support/files.h"

static double replay_error(const char *part, const char *cell, const char *log, double end_v)
{
    struct rig *rig = rig_new("cell: {replay: '%s'}\n"
                              "chip: {part: %s, preset: golden, chemistry: %s,\n"
                              "       config: {Terminate Voltage: %g V}}",
                              data_path(text_of("cells/%s", log)), part, cell, end_v);
    const double within_v = 0.01, every_s = 120;
    struct log_player player = {0};
    struct error error;
    struct readings readings = {0};
    bench_init(rig->bench, &rig->scenario->bench);
    assert_true(log_player_replay(&player, rig->scenario->replay, rig->bench, &error));
    double next_s = 3;
    do {
        assert_int_equal(log_player_continue(&player, rig->bench, &error), PROGRESS_BUSY);
        bench_advance(rig->bench, player.wake_ns, 0);
        if (rig_now_s(rig) >= next_s) {
            take_reading(&readings, rig);
            next_s += every_s;
        }
    } while (bench_voltage_v(rig->bench) > end_v + within_v);
    log_player_stop(&player);
    readings.passed_ah[0] = 0;
    return worst_error(&readings, bench_truth(rig->bench).passed_ah);
}

TEST(measured_logs_are_followed)
{
    static const struct {
        const char *cell, *log;
        double end_v, limit;
    } logs[] = {
        {"nca-18650", "panasonic-18650pf/mixed1_25c.csv", 2.5, 5},
        {"lco-1100", "calce-cs2/cc_0p1c.csv", 2.7, 3},
        {"lco-1100", "calce-cs2/cc_1c.csv", 2.7, 3},
        {"lco-pouch-2300", "enertech-lco-pouch/cc_0p1c.csv", 3, 3},
        {"lco-pouch-2300", "enertech-lco-pouch/cc_1c.csv", 3, 3},
    };
    for (size_t k = 0; k < COUNT_OF(logs); k++)
        for (size_t i = 0; i < COUNT_OF(parts); i++) {
            if (k == 0 && is_bq27425(parts[i]))
                continue; /* its coulomb counter clips at these currents */
            double error = replay_error(parts[i], logs[k].cell, logs[k].log, logs[k].end_v);
            print_message("%-12s %s: %.1f\n", parts[i], logs[k].log, error);
            assert_between(error, 0, logs[k].limit);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(measured_logs_are_followed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
