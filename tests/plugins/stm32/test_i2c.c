/* The I2C calls, against ST's stm32f4xx_hal_i2c.c and stm32l4xx_hal_i2c.c. */
#include "tests/plugins/stm32/firmware.h"

TEST_ON(statuses_and_error_codes_are_those_of_the_family, "f4", "l4")
{
    bool is_f4 = strcmp(*state, "f4") == 0;
    const char *busy = is_f4 ? "status 2, error 0x20." : "status 1, error 0x20.";
    build_specimen("i2c", text_of("'-DHEADER=<stm32%sxx_hal.h>'", (const char *)*state));

    const char *out = output_of("bq27500", "args: states", "");
    assert_contains(out, "absent: status 1, error 0x4.");
    assert_contains(out, is_f4 ? "probe: status 1, error 0x0." : "probe: status 1, error 0x20.");
    assert_contains(out, "after DeInit: status 2, error 0x0.");
    assert_contains(out, "state 0x0.");
    assert_contains(out, "32 bytes in 1 ms: status 1, error 0x20.");
    assert_contains(out, text_of("then: %s", busy));
    assert_contains(out, "32 bytes in 9 ms: status 0, error 0x0.");
    assert_contains(out, "masked: 0, state 0x21.");
    assert_contains(out, "unmasked: 1.");

    out = output_of("bq27500", "args: frames", "");
    assert_contains(out, "absent: 0 1.");
    assert_near(number_after(out, "voltage "), 3800, 1);
    assert_contains(out, "written 0x38.");
    assert_contains(out, text_of("held: %s", busy));

    out = run_firmware("bq27500", "args: twice",
                       "steps: [rest: 2 s, fault: {kind: stuck-low}, rest: 2 s]", "")
              .out;
    assert_contains(out, text_of("first: %s", busy));
    assert_int_equal(number_after(out, "took "), 26); /* more than 25 ticks */
}

TEST(a_message_in_several_frames_has_one_address_on_the_wire)
{
    build_specimen("i2c", "'-DHEADER=<main.h>'");
    run_firmware("bq27500", "args: frames", "", "-o out");
    const char *decoded = shell("bqsim decode out").out;
    assert_contains(decoded, "W 08  R D8 0E"); /* 3800 mV */
    assert_contains(decoded, "W 02 38");
}

TEST(a_forgotten_gap_is_not_made_up_for_unless_the_scenario_sets_one)
{
    build_specimen("i2c", "'-DHEADER=<main.h>'");
    struct command_result result = run_firmware("bq27542-g1", "args: twice", "", "--strict");
    assert_contains(result.out, "i2c.bus-free");
    assert_int_equal(result.status, 1);
    result = run_firmware("bq27542-g1", "args: twice", "", "--strict --set bus.gap=70us");
    assert_int_equal(result.status, 0);
}

TEST_MAIN()
