/* Other devices on the gauge's bus. */
#include "tests/support/check.h"
#include "tests/support/files.h"
#include "tests/support/rig.h"

#define CHARGER "devices: [{name: charger, address: 0x6B, registers: {0x0B: 4, 0xFE: [1, 2]}}]\n"
#define BENCH "chip: {part: bq27500, tolerance: ideal}\ncell: {model: supply, voltage: 3.8 V}\n"

static enum bus_status point(struct rig *rig, uint8_t address)
{
    uint8_t command = 0x08;
    return rig_i2c(rig, &(struct i2c_message){address, false, 1, &command}, 1).status;
}

TEST(registers_lie_behind_a_pointer_that_counts_up_and_wraps)
{
    assert_outcome_passed(session_outcome(
        run_text(BENCH CHARGER
                 "steps:\n"
                 "- i2c: {address: 0x6B, write: [0x00, 7, 8]}\n" /* the gauge is starting up */
                 "- i2c: {address: 0x6B, write: [0xFE], read: 3, as: got}\n"
                 "- expect: [got.ok, 'got.data[0] == 1', 'got.data[1] == 2', 'got.data[2] == 7']\n"
                 "- i2c: {address: 0x6B, read: 1, as: got}\n"
                 "- expect: ['got.data[0] == 8', 'devices.charger[0x0B] == 4']\n"
                 "- device: {name: charger, registers: {0x0B: 9}}\n"
                 "- expect: ['devices.charger[11] == 9', 'devices.charger[1] == 8']\n"
                 "- device: {name: charger, present: false}\n"
                 "- i2c: {address: 0x6B, read: 1, as: got}\n"
                 "- expect: not got.ok\n"
                 "- read: {register: VOLT, as: volts}\n"
                 "- expect: abs(volts - 3.8 V) < 5 mV\n")));
}

TEST(the_gauges_limits_hold_only_for_its_own_traffic)
{
    struct rig *rig = rig_new(BENCH CHARGER "bus: {speed: 400 kHz, gap: 2 us}");
    rig_wait_s(rig, 3);
    for (int i = 0; i < 2; i++)
        assert_int_equal(point(rig, 0x6B), BUS_OK);
    rig_assert_no_rule_broken(rig);
    point(rig, 0x55);
    assert_int_equal(rig_broken(rig, RULE_I2C_CLOCK_RATE), 1);
}

/* The bq27425's datasheet asks for 66 us between the packets that are addressed to it. */
TEST(the_gap_counts_between_the_gauges_own_packets)
{
    struct rig *rig = rig_new("chip: bq27425-g2a\n" CHARGER "bus: {speed: 400 kHz, gap: 30 us}");
    rig_wait_s(rig, 3);
    static const uint8_t addresses[] = {0x6B, 0x55, 0x6B, 0x55};
    for (size_t i = 0; i < sizeof addresses; i++)
        assert_int_equal(point(rig, addresses[i]), BUS_OK);
    rig_assert_no_rule_broken(rig);
    point(rig, 0x55);
    assert_int_equal(rig_broken(rig, RULE_I2C_BUS_FREE), 1);
}

TEST(a_fault_of_the_gauge_waits_for_its_traffic)
{
    struct rig *rig = rig_new(BENCH CHARGER);
    rig_play(rig, "[{wait: 3 s}, {fault: {kind: nack, count: 1}}]");
    assert_int_equal(point(rig, 0x6B), BUS_OK);
    assert_int_equal(point(rig, 0x55), BUS_ADDRESS_NACK);
    assert_int_equal(point(rig, 0x55), BUS_OK);
}

TEST(a_saved_state_holds_its_devices)
{
    scratch_file("first.yaml", BENCH CHARGER "steps: [{i2c: {address: 0x6B, write: [0x0A, 7]}}, "
                                             "{save: state.json}]");
    scratch_file(
        "second.yaml",
        "restore: state.json\n"
        "devices: [{name: charger, address: 0x6B}, {name: display, address: 0x3C}]\n"
        "steps:\n"
        "- i2c: {address: 0x6B, read: 1, as: got}\n"
        "- i2c: {address: 0x3C, write: [1, 2]}\n"
        "- expect: ['got.data[0] == 4', 'devices.charger[10] == 7', 'devices.display[1] == 2']\n");
    assert_int_equal(
        shell("bqsim run --strict first.yaml && bqsim run --strict second.yaml").status, 0);
}

TEST(mistakes_are_explained)
{
    static const char *const cases[][2] = {
        {"devices: [{name: a, address: 0xD6}]",
         ":3:11: an address has 7 bits; without its read/write bit, this one is 0x6B"},
        {"devices: [{name: a, address: 0x55}]", "the bq27500 answers at 0x55"},
        {"devices: [{name: a, address: 0x0B}]", "in ROM mode"},
        {"devices: [{name: a, address: 1}, {name: b, address: 1}]", "'a' has the address 0x01"},
        {"devices: [{name: a, address: 1}, {name: A, address: 2}]", "two devices are called"},
        {"devices: [{name: 'a b', address: 1}]", "a device's name is"},
        {"devices: [{name: a}]", "address"},
        {"devices: [{name: a, address: 1, registers: {0xFF: [1, 2]}}]", "past the last register"},
        {"devices: [{name: a, address: 1, registers: {1: [1, 2], 0x02: 3}}]", "given twice"},
        {"devices: [{name: a, address: 1, registers: {1: 256}}]", "255"},
        {CHARGER "steps: [device: {name: chargr, present: no}]", "did you mean 'charger'"},
        {CHARGER "steps: [device: {name: charger}]", "needs 'registers' or 'present'"},
        {CHARGER "steps: [expect: 'devices.charger[256] == 0']", "from 0 to 255"},
        {"steps: [expect: 'devices.charger[0] == 0']", "'devices' lists no 'charger'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scratch_file("bad.yaml", text_of(BENCH "%s", cases[i][0]));
        assert_contains(shell("bqsim check bad.yaml").err, cases[i][1]);
    }
    scratch_file("bad.yaml", "chip: bq27000\n" CHARGER);
    assert_contains(shell("bqsim check bad.yaml").err, "HDQ");
}

TEST(the_bus_takes_fifteen)
{
    const char *text = BENCH "devices:\n";
    for (int i = 1; i <= 16; i++) {
        text = text_of("%s- {name: d%d, address: %d}\n", text, i, 0x20 + i);
        scratch_file("many.yaml",
                     text_of("%ssteps: [{i2c: {address: %d, read: 1, as: a}}, expect: a.ok]", text,
                             0x20 + i));
        assert_int_equal(shell("bqsim run many.yaml").status, i <= 15 ? 0 : 2);
    }
}

TEST_MAIN()
