/* Power modes, flags, GPOUT and BIN. */
#include "tests/models/chips/cedv/lab.h"

enum { GPOUT, BIN };

/* How long GPOUT is low, to 0.1 ms. */
static double low_ms(struct rig *rig, double seconds)
{
    int steps = 0;
    for (int i = 0; i < seconds * 1e4; i++) {
        rig_wait_ns(rig, 100 * NS_PER_US);
        steps += !pin_is_high(rig, GPOUT);
    }
    return steps * 0.1;
}

TEST(it_calibrates_then_sleeps_and_wakes_for_a_load)
{
    struct rig *rig = lab(3.8, PLAIN);
    rig_wait_s(rig, 5);
    assert_true(rig_read(rig, "CONTROL_STATUS.CCA"));
    assert_near(rig->bench->chip->supply_a, 50e-6, 1e-9);
    hold_current(rig, -9, 30);
    assert_true(rig_read(rig, "BatteryStatus.SLEEP"));
    assert_near(rig->bench->chip->supply_a, 9e-6, 1e-9);
    rig_wait_s(rig, 60);
    send(rig, 0x0013);
    assert_string_equal(rig_mode(rig), "snooze");
    send(rig, 0x0014);
    hold_current(rig, -29, 0.1);
    assert_string_equal(rig_mode(rig), "sleep");
    rig_wait_s(rig, 20);
    assert_string_equal(rig_mode(rig), "normal");
    hold_current(rig, 0, 100);
    hold_current(rig, -31, 0.1);
    assert_string_equal(rig_mode(rig), "normal");

    rig = lab(3.8, "Operation Config A.SLEEP: 0");
    rig_wait_s(rig, 100);
    assert_string_equal(rig_mode(rig), "normal");
}

TEST(dsg_follows_its_thresholds_and_relax_time)
{
    struct rig *rig = lab(3.8, PLAIN);
    hold_current(rig, -59, 3);
    assert_false(rig_read(rig, "BatteryStatus.DSG"));
    assert_true(ask(rig, GAUGING_STATUS) & 0x40);
    hold_current(rig, -62, 3);
    hold_current(rig, -41, 100);
    hold_current(rig, -38, 58);
    assert_true(rig_read(rig, "BatteryStatus.DSG"));
    rig_wait_s(rig, 4);
    assert_false(rig_read(rig, "BatteryStatus.DSG"));
    hold_current(rig, 77, 20);
    assert_false(ask(rig, GAUGING_STATUS) & 0x40);
}

TEST(temperature_and_voltage_alarms_have_hysteresis)
{
    static const struct {
        double current_ma, temp_c;
        int flags, charging_mv;
    } steps[] = {{500, 45, 0, 4200},        {500, 45.1, 0x100, 4200}, {500, 54.9, 0x100, 4200},
                 {500, 55, 0x900, 0},       {500, 50.1, 0x900, 0},    {500, 50, 0x100, 4200},
                 {-500, 59.9, 0x100, 4200}, {-500, 60, 0x500, 4200},  {-500, 55, 0x100, 4200},
                 {-500, 40.1, 0x100, 4200}, {-500, 40, 0, 4200},      {-500, -0.1, 0x100, 4200}};
    struct rig *rig = lab(3.8, PLAIN);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        hold_current(rig, steps[i].current_ma, 0);
        soak(rig, steps[i].temp_c, 4);
        assert_int_equal(rig_read(rig, "BatteryStatus") & 0x0D00, steps[i].flags);
        assert_int_equal(rig_read(rig, "ChargingVoltage"), steps[i].charging_mv);
    }
    static const double volts[] = {3.151, 3.150, 3.249, 3.250};
    for (size_t i = 0; i < COUNT_OF(volts); i++) {
        hold_voltage(rig, volts[i], 3);
        assert_int_equal(rig_read(rig, "BatteryStatus.SYSDWN"), i == 1 || i == 2);
    }
}

TEST(a_flag_can_follow_the_voltage)
{
    static const double volts[] = {3.201, 3.2, 3.299, 3.3};
    struct rig *rig = lab(3.8, PLAIN ", Flag Config A: 0x0003, Operation Config A.SLEEP: 0");
    for (size_t i = 0; i < COUNT_OF(volts); i++) {
        hold_voltage(rig, volts[i], 2);
        assert_int_equal(rig_read(rig, "BatteryStatus.TDA"), i == 1 || i == 2);
    }
}

TEST(the_temperature_has_three_sources)
{
    struct rig *rig = lab(3.8, "Int Temp Offset: 1 K");
    rig_write(rig, "Temperature", 2800);
    rig_wait_s(rig, 2);
    assert_int_equal(rig_read(rig, "Temperature"), 2992);
    rig = lab(3.8, "Operation Config A.WRTEMP: 1");
    rig_write(rig, "Temperature", 2800);
    soak(rig, 30, 2);
    assert_int_equal(rig_read(rig, "Temperature"), 2800);
    assert_int_equal(rig_read(rig, "InternalTemperature"), 3032);
    rig =
        rig_new("cell: supply\nambient: 40 C\nboard: {thermistor: 10 kOhm}\nchip: {part: bq27220, "
                "tolerance: ideal, config: {Operation Config A.TEMPS: 1}}");
    assert_near(rig_read(rig, "Temperature"), 2982, 1);
}

TEST(soc_int_pulses_have_their_widths)
{
    struct rig *rig = just_powered(3.925, PLAIN ", Operation Config B: 0x1011");
    assert_near(low_ms(rig, 2.5), 625, 0.2);
    send(rig, 0x000C);
    assert_near(low_ms(rig, 2), 512, 0.2);
    pass_charge(rig, -29);
    assert_near(low_ms(rig, 6), 1, 0.11);
    assert_int_equal(rig_read(rig, "SOC"), 79);
    assert_near(low_ms(rig, 3), 0, 0);
}

TEST(a_trip_point_holds_gpout_until_a_new_one_is_written)
{
    struct rig *rig = lab(3.925, PLAIN ", IO Config: 0x03");
    rig_write(rig, "BTPDischargeSet", 2390);
    pass_charge(rig, -9);
    assert_false(pin_is_high(rig, GPOUT));
    pass_charge(rig, -3);
    assert_true(pin_is_high(rig, GPOUT) && rig_read(rig, "OperationStatus.BTPINT"));
    rig_write(rig, "BTPDischargeSet", 2000);
    rig_write(rig, "BTPChargeSet", 2395);
    pass_charge(rig, 5);
    assert_false(pin_is_high(rig, GPOUT));
    pass_charge(rig, 5);
    assert_true(pin_is_high(rig, GPOUT));
}

TEST(bat_gd_waits_for_the_first_reading_and_can_inhibit_a_charge)
{
    struct rig *rig = just_powered(3.8, "Operation Config A: 0x348C");
    rig_wait_s(rig, 1);
    assert_false(pin_is_high(rig, GPOUT));
    rig_wait_s(rig, 1);
    assert_true(pin_is_high(rig, GPOUT));
    soak(rig, 46, 2);
    assert_false(pin_is_high(rig, GPOUT));
}

TEST(bin_or_the_host_tells_of_the_battery)
{
    struct rig *rig = lab(3.925, PLAIN);
    bench_drive_pin(rig->bench, BIN, 1.8, 0);
    rig_wait_s(rig, 1);
    send(rig, 0x000D);
    assert_string_equal(rig_mode(rig), "bat-insert-check");
    hold_voltage(rig, 3.656, 1);
    bench_drive_pin(rig->bench, BIN, 0, 0);
    rig_wait_s(rig, 2);
    assert_int_equal(rig_read(rig, "SOC"), 50);

    rig = lab(3.925, "Operation Config A.BIEnable: 0");
    assert_int_equal(rig_read(rig, "BatteryStatus.BATTPRES"), 0);
    assert_int_equal(rig_read(rig, "OperationStatus.INITCOMP"), 0);
    send(rig, 0x000D);
    rig_wait_s(rig, 2);
    assert_true(rig_read(rig, "OperationStatus.INITCOMP"));
    send(rig, 0x000E);
    assert_false(rig_read(rig, "BatteryStatus.BATTPRES"));
}

TEST(the_board_offset_is_measured_and_taken_off)
{
    struct rig *rig = rig_new("cell: supply\nboard: {offset: 15 uV}\nchip: {part: bq27220, "
                              "tolerance: ideal, config: {Deadband: 0 mA}}");
    rig_wait_s(rig, 3);
    assert_near(rig_read(rig, "Current"), 1.5, 0.5);
    send(rig, 0x0009);
    rig_wait_s(rig, 20);
    assert_true(rig_read(rig, "CONTROL_STATUS.BCA"));
    rig_wait_s(rig, 60);
    assert_int_equal(rig_read(rig, "Current"), 0);
}

TEST(calibration_mode_needs_calmd_and_restarts_the_analog_count)
{
    struct rig *rig = lab(3.8, "");
    send(rig, 0x0081);
    assert_string_equal(rig_mode(rig), "normal");
    send(rig, 0x002D), send(rig, 0x0081);
    rig_wait_s(rig, 3.5);
    assert_int_equal(rig_read(rig, "AnalogCount"), 3);
    assert_int_equal(rig_read(rig, "RawVoltage"), 3800);
    send(rig, 0x0080);
    assert_string_equal(rig_mode(rig), "normal");
}

TEST(the_standby_and_maximum_loads_adapt)
{
    struct rig *rig = lab(3.925, PLAIN);
    hold_current(rig, -21, 100);
    assert_int_equal(rig_read(rig, "StandbyCurrent"), -10);
    hold_current(rig, -19, 100);
    assert_int_equal(rig_read(rig, "StandbyCurrent"), -19);
    hold_current(rig, -1400, 3600);
    assert_int_equal(rig_read(rig, "MaxLoadCurrent"), -1400);
    hold_voltage(rig, 4.2, 0);
    hold_current(rig, 90, 200);
    assert_int_equal(rig_read(rig, "MaxLoadCurrent"), -1200);
}

TEST_MAIN()
