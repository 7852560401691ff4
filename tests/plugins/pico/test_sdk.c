/* The Pico adapter, against the SDK 2.2.0's i2c.c, time.c, gpio.c and stdio.c. */
#include "tests/plugins/stm32/firmware.h"

static void build_once(void)
{
    static bool built;
    if (built)
        return;
    scratch_file("firmware.c", file_text(SOURCE_DIR "/tests/plugins/pico/firmware.c.in"));
    build("firmware.c");
    built = true;
}

static const char *trial(const char *host, const char *rest)
{
    build_once();
    return run_firmware("bq27500", host, rest, "").out;
}

TEST(i2c_calls_give_the_sdks_results)
{
    const char *out = trial("args: errors", "duration: 3 s\ndevices: [{name: rom, address: 0x10}]");
    assert_contains(out, "no pins: -1.");
    assert_contains(out, "need GPIO_FUNC_I2C");
    assert_near(number_after(out, "voltage "), 3800, 1);
    assert_contains(out, "absent: -1 -1.");
    assert_contains(out, "8-bit address: -1.");
    assert_contains(out, "empty: 0.");
    assert_contains(out, "2.9 ms: -2.");
    assert_contains(out, "3.1 ms: 32.");
    assert_contains(out, "each: 32 -2.");
    assert_contains(out, "burst: 5A 00.");
    out = run_firmware("bq27542-g1", "args: errors", "", "").out;
    assert_contains(out, "read-only: 1."); /* the bytes before the one that was refused */
}

TEST(a_stuck_bus_hangs_a_blocking_write)
{
    const char *out = trial("args: stuck", "steps: [pin: {SDA: low}, rest: 3 s]");
    assert_contains(out, "stuck: -2 -1.");
    assert_contains(out, "i2c_write_blocking never returns");
}

TEST(a_forgotten_gap_is_not_made_up_for)
{
    build_once();
    struct command_result result = run_firmware("bq27542-g1", "args: twice", "", "--strict");
    assert_contains(result.out, "i2c.bus-free");
    assert_int_equal(result.status, 1);
    result = run_firmware("bq27542-g1", "args: twice", "", "--strict --set bus.gap=70us");
    assert_int_equal(result.status, 0);
}

TEST(host_pins_choose_the_gauges_controller)
{
    const char *out = trial("args: buses, pins: {6: SDA, GP7: SCL}", "");
    assert_contains(out, "i2c0 -1.");
    assert_near(number_after(out, "] i2c1 "), 3800, 1);
}

TEST(a_timers_sign_says_where_its_delay_starts)
{
    const char *out = trial("args: timers", "");
    assert_contains(out, "from starts 20."); /* at 10, 20 ... 200 ms */
    assert_contains(out, "from ends 13.");   /* at 10, 25 ... 190 ms */
    assert_contains(out, "masked 0.");
    assert_contains(out, "past 0.");
    assert_contains(out, "room 16, long 4, -5.");
    assert_contains(out, "sleeps in an interrupt handler");
}

TEST(edges_interrupt_when_they_come)
{
    const char *out = trial("args: pins, pins: {7: SDA}",
                            "steps: [rest: 3 s, pin: {SDA: low}, rest: 0.5 s, pin: {SDA: float}, "
                            "rest: 1 s]");
    assert_contains(out, "unwired 0");
    assert_contains(out, " 1.\n");
    assert_contains(out, "pin 7, events 4 at 3000 ms.");
    assert_contains(out, "pin 7, events 8 at 3500 ms.");
}

TEST(core_1_runs_while_core_0_waits_or_spins)
{
    const char *out = trial("args: cores", "");
    assert_contains(out, "core 1 at 2030 ms.");
    assert_contains(out, "spun until 2060 ms.");
}

TEST(printf_needs_stdio_and_waits_for_the_uart)
{
    const char *out = trial("args: console", "");
    assert_null(strstr(out, "too soon"));
    assert_contains(out, "ignored: output before stdio_init_all");
    /* All but the FIFO's 32 characters, of 10 bits each at 115200 baud. */
    assert_near(number_after(out, "printing took "), (148 - 32) * 10 / 0.1152, 100);
    assert_contains(out, "no input: -2.");
}

TEST(the_example_reads_the_gauge)
{
    build(SOURCE_DIR "/plugins/pico/example");
    struct command_result result = run_firmware("bq27500", "", "", "--strict");
    assert_int_equal(result.status, 0);
    assert_contains(result.out, "3800 mV, 0 mA");
}

TEST_MAIN()
