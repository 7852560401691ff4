/* Rules of the algorithm that show in the registers, and the golden preset, through the pins. */
#include "tests/models/chips/impedance_track/gauging/readings.h"
#include "tests/support/decided.h"
#include "tests/support/files.h"

static struct rig *golden_rig(const char *part, const char *cell, const char *config)
{
    struct rig *rig = rig_new(
        "cell: {model: %s}\nchip: {part: %s, preset: golden, tolerance: ideal, config: {%s}}", cell,
        part, config);
    rig_wait_s(rig, 5);
    return rig;
}

TEST_ON(rup_dis_sets_at_a_reset_and_at_empty_until_a_rested_reading, "bq27500", "bq27425-g2a",
        BQ27542)
{
    struct rig *rig = golden_rig(*state, "lco-1100, soc: 20 %", "Terminate Voltage: 3.2 V");
    rig_play(rig, "- expect: not CONTROL_STATUS.RUP_DIS and CONTROL_STATUS.VOK\n"
                  "- control: RESET\n"
                  "- rest: 10 s\n"
                  "- expect: CONTROL_STATUS.RUP_DIS and not CONTROL_STATUS.VOK\n"
                  "- rest: 1 h\n"
                  "- discharge: {current: C/5, until: 3.21 V}\n"
                  "- expect: not CONTROL_STATUS.RUP_DIS\n"
                  "- discharge: {current: C/5, until: 3.15 V}\n"
                  "- rest: 10 min\n"
                  "- expect: CONTROL_STATUS.RUP_DIS\n"
                  "- rest: 5 h\n"
                  "- expect: not CONTROL_STATUS.RUP_DIS");
}

TEST(load_mode_keeps_its_effect_through_a_discharge)
{
    rig_play(golden_rig("bq27500", "nca-18650", "Terminate Voltage: 3.3 V"),
             "- discharge: {current: 1.5 A, for: 20 min}\n"
             "- let: {as_current: FCC}\n"
             "- configure: {Load Mode: 1}\n"
             "- wait: 1 s\n"
             "- expect: FCC < as_current - 10 mAh");
}

TEST(a_plateau_under_full_is_not_the_flat_band)
{
    const char *cell =
        scratch_file("plateau.yaml", "chemistry: nmc\ncapacity: 3 Ah\n"
                                     "ocv: {0 %: 2.7 V, 8 %: 3.3 V, 30 %: 3.6 V, 45 %: 3.66 V, "
                                     "82 %: 4.1 V, 99 %: 4.16 V, 100 %: 4.18 V}\n");
    struct rig *rig = golden_rig(BQ27542, cell, "Update Status: 4");
    rig_play(rig, "- discharge: {current: C/5, until: cell.soc < 38 %%}\n- rest: 6 h");
    assert_int_equal(rig_decided(rig, QMAX_FLAT_BAND), 1);
    rig_play(rig, "- discharge: {current: C/5, until: 3 V}\n- rest: 6 h\n"
                  "- charge: {current: C/2, until: cell.soc > 95 %%}\n- rest: 6 h");
    assert_int_equal(rig_decided(rig, QMAX_FLAT_BAND), 1);
}

/* Real bq27441s with the factory's chemistry learned 12 to 168 times, on nickel cells too. */
TEST(a_bq27425_keeps_a_steep_table_on_a_cell_of_another_chemistry)
{
    struct rig *rig =
        rig_new("cell: nca-18650\nchip: {part: bq27425-g2a, config: {Op Config.BIE: 1, "
                "Design Capacity: 2900 mAh, Taper Current: 250 mA, Terminate Voltage: 3 V}}");
    rig_play(rig, "- repeat:\n"
                  "    times: 3\n"
                  "    steps: [{rest: 3 h}, {discharge: {current: C/5, until: 3 V}}, {rest: 6 h},\n"
                  "            {charge: {current: C/2, until: C/25}}]\n"
                  "- expect: CONTROL_STATUS.RES_UP and config.Cell0R_a14 > 6 * config.Cell0R_a5");
}

TEST(update_status_6_waits_for_the_rest_after_the_discharge)
{
    struct rig *rig = golden_rig(BQ27542, "lco-1100", "Update Status: 5");
    rig_play(rig, "- discharge: {current: C/5, until: 3 V}\n"
                  "- rest: 5 min\n"
                  "- expect: config.UpdateStatus == 5 and decisions.ra.done > 10\n"
                  "- rest: 5 h\n"
                  "- expect: config.UpdateStatus == 6");
}

TEST(soc_holds_at_99_until_fc_and_at_1_until_terminate_voltage)
{
    for (int holds = 0; holds < 2; holds++) {
        const char *config =
            text_of("Pack Configuration.SOCHold99: %d, Pack Configuration.SOCHold1: %d, "
                    "Reserve Energy: 400 mWh",
                    holds, holds);
        struct rig *rig = golden_rig(BQ27542, "lco-1100", config);
        assert_int_equal(rig_read(rig, "StateOfCharge"), 100 - holds);
        rig_play(rig,
                 "- discharge: {current: C/5, until: cell.soc < 5 %%}\n"
                 "- expect: RM == 0 mAh and StateOfCharge == %d %%\n"
                 "- discharge: {current: C/5, until: 2.99 V}\n"
                 "- expect: StateOfCharge == 0 %%\n"
                 "- charge: {current: C/2, until: FLAGS.FC}\n"
                 "- expect: StateOfCharge == 100 %%",
                 holds);
    }
}

TEST(fc_by_its_threshold_is_explained)
{
    struct rig *rig =
        golden_rig(BQ27542, "lco-1100, soc: 80 %", "FC Set %: 90 %, FC Clear %: 85 %");
    rig_play(rig, "- charge: {current: C/2, until: StateOfCharge >= 89 %%}");
    assert_int_equal(rig_decided(rig, TERMINATION_THRESHOLD), 0);
    rig_play(rig, "- charge: {current: C/2, until: StateOfCharge >= 90 %%}");
    rig_assert_decided(rig, TERMINATION_THRESHOLD, "FC Set % (90");
}

TEST(a_restart_on_an_unrested_cell_is_a_jump)
{
    for (int rested = 0; rested < 2; rested++) {
        struct rig *rig = golden_rig("bq27500", "lco-1100", "");
        rig_play(
            rig,
            "[{discharge: {current: 1 C, for: 30 min}}, {rest: %s}, {control: RESET}, {rest: 5 s}]",
            rested ? "1 h" : "1 s");
        assert_int_equal(rig_decided(rig, JUMP_RESET), !rested);
    }
}

TEST_ON(a_restart_is_a_jump_from_over_3_points_away, "bq27500", "bq27441-g1a", "bq27426")
{
    const struct cell_model *cell = &golden_rig(*state, "lco-1100", "")->bench->pack.model;
    for (int past = 0; past < 2; past++) {
        struct rig *rig = rig_new("cell: {model: supply, voltage: %.4f V}\nchip: {part: %s, "
                                  "preset: golden, tolerance: ideal, chemistry: lco-1100}",
                                  cell_ocv_v(cell, 0.8), (char *)*state);
        rig_wait_s(rig, 5);
        bench_set_supply(rig->bench, cell_ocv_v(cell, past ? 0.765 : 0.775), 0);
        rig_play(
            rig,
            strcmp(*state, "bq27500") == 0
                ? "[{rest: 2 s}, {control: RESET}, {rest: 5 s}]"
                : "[{control: SET_CFGUPDATE}, {rest: 2 s}, {control: SOFT_RESET}, {rest: 5 s}]");
        assert_int_equal(rig_decided(rig, OCV_RESET), 2);
        assert_int_equal(rig_decided(rig, JUMP_RESET), past);
    }
}

TEST(a_refusal_gives_the_value_the_limit_and_the_cure)
{
    struct rig *rig = golden_rig(BQ27542, "lco-1100", "");
    rig_play(rig, "[{set: {ambient: 8 C}}, {discharge: {current: C/5, for: 1 h}}, {rest: 6 h}]");
    rig_assert_decided(rig, QMAX_TEMPERATURE, "room temperature");
    rig_assert_decided(rig, QMAX_TOO_LITTLE_CHARGE,
                       "of Design Capacity (1100 mAh), and an update needs 37");
}

/* Each cell is as large as the sense resistor suits, and the last as large as the part can store.
 */
TEST_ON(golden_suits_a_cell_of_any_size, "bq27500", "bq27425-g2a", BQ27542)
{
    const double sizes_ah[] = {0.02, 0.1, is_bq27425(*state) ? 8 : 30};
    for (size_t i = 0; i < COUNT_OF(sizes_ah); i++) {
        const char *cell = text_of("{model: lco-1100, capacity: %g Ah}", sizes_ah[i]);
        const char *sense = is_bq27425(*state) ? ""
                            : sizes_ah[i] > 1  ? "sense: 2 mOhm,"
                                               : "sense: 20 mOhm,";
        struct rig *rig = rig_new("cell: %s\nchip: {part: %s, preset: golden, %s chemistry: %s}",
                                  cell, (const char *)*state, sense, cell);
        rig_wait_s(rig, 5);
        if (strcmp(*state, "bq27500") != 0)
            assert_between(rig_read(rig, "StateOfHealth") & 0xFF, 90, 100);
        rig_play(rig, "- expect: not FLAGS.SOC1 and not FLAGS.SOCF\n"
                      "- discharge: {current: C/2, until: cell.soc < 50 %%}\n"
                      "- expect: AverageCurrent < 0 mA and abs(StateOfCharge - 50 %%) <= 6 %%\n"
                      "- discharge: {current: C/5, until: 3 V}\n"
                      "- expect: FLAGS.SOC1 and decisions.ra.done > 0\n"
                      "- charge: {current: C/2, until: C/40}\n"
                      "- expect: FLAGS.FC");
        /* A bq27425's least taper charge is fixed, and takes 22.5 mA. */
        assert_int_equal(rig_decided(rig, TERMINATION_TAPER),
                         !is_bq27425(*state) || sizes_ah[i] > 0.02);
    }
}

TEST_MAIN()
