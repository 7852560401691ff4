/* The ROM gauges against figures and names that their manuals give only once. */
#include "tests/models/chips/impedance_track/rom_gauges/lab.h"

/* Figure 2-1: "Via SOFT_RESET or a 240 second timeout". */
TEST_ON(the_time_out_leaves_as_soft_reset_does, ROM_GAUGES)
{
    int soc[2];
    for (int times_out = 0; times_out <= 1; times_out++) {
        struct rig *rig = lab(*state, "");
        int before = rig_read(rig, "SOC");
        change_mode(rig, IT_SET_CFGUPDATE);
        if (has_firmware_2(*state))
            rig_play(rig, "[control: CHEM_B]");
        bench_set_supply(rig->bench, 3.7, 0);
        rig_wait_s(rig, times_out ? 241 : 2);
        if (!times_out)
            change_mode(rig, IT_SOFT_RESET);
        soc[times_out] = rig_read(rig, "SOC");
        assert_true(soc[times_out] < before - 20);
        if (has_firmware_2(*state))
            assert_int_equal(ask(rig, 0x0008), 0x1202);
    }
    assert_int_equal(soc[1], soc[0]);
}

/* "Approximately 3 minutes and 45 seconds after the initialization", and it takes 16 s. */
TEST_ON(the_first_calibration_waits_225_s_even_at_rest, ROM_GAUGES)
{
    enum { CCA = 1 << 11 };
    struct rig *rig = lab(*state, "");
    int first_s = 0, seen = 0;
    for (int second = 3; second < 300; second++) {
        rig_wait_s(rig, 1);
        if (ask(rig, IT_CONTROL_STATUS) & CCA && !seen++)
            first_s = second;
    }
    assert_between(first_s, 222, 225 + (has_firmware_2(*state) ? 48 : 20));
    assert_near(seen, 16, 1);
}

TEST(the_manuals_other_names_are_understood)
{
    struct rig *rig = lab("bq27441-g1a", "");
    rig_play(rig, "[control: TOGGLE_GPOUT, wait: {until: pin.GPOUT == 0, timeout: 1.1 s}]");
    rig = lab("bq27427", "config: {OpConfig.TempSource: 2}");
    assert_int_equal(stored_word(rig, 64, 0), 0x647A);
}

TEST_MAIN()
