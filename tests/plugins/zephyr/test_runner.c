/* The Zephyr module's own half, under a stand-in for native_sim's scheduler. */
#include "plugins/zephyr/runner/bench.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

enum { GAUGE = 0x55, RUNNING = -1 };

static uint64_t now_us, wake_us, gpio_us;
static int exit_status;
static unsigned i2c_interrupts, gpio_interrupts;

static uint64_t get_time(void)
{
    return now_us;
}

static void wake_at(uint64_t us)
{
    assert_true(us >= now_us);
    wake_us = us;
}

static void on_i2c(void)
{
    i2c_interrupts++;
}

static void on_gpio(void)
{
    gpio_interrupts += bqsim_zephyr_take_interrupts() == 1U << 3;
    gpio_us = now_us;
}

static void on_exit_call(int status)
{
    exit_status = status;
}

static struct bqsim_zephyr_runner runner = {get_time, wake_at, on_i2c, on_gpio, on_exit_call};

static void boot_file(const char *path, bool is_test)
{
    now_us = i2c_interrupts = gpio_interrupts = 0;
    exit_status = RUNNING;
    runner.is_test = is_test;
    assert_true(bqsim_zephyr_open(&runner, path, NULL, NULL));
}

static void boot(const char *rest, bool is_test)
{
    boot_file(scratch_file("bench.yaml", text_of("cell: {model: supply, voltage: 3.8 V}\n"
                                                 "chip: {part: bq27500, tolerance: ideal}\n"
                                                 "devices: [{name: ram, address: 0x10}]\n%s\n",
                                                 rest)),
              is_test);
}

static void sleep_us(uint64_t us)
{
    uint64_t until_us = now_us + us;
    while (wake_us <= until_us && exit_status == RUNNING) {
        now_us = wake_us;
        bqsim_zephyr_follow();
    }
    if (exit_status == RUNNING)
        now_us = until_us;
}

static int transfer(uint8_t address, const struct bqsim_zephyr_piece *pieces, size_t count)
{
    unsigned before = i2c_interrupts;
    assert_int_equal(bqsim_zephyr_i2c_begin(address, pieces, count), BQSIM_BUSY);
    while (i2c_interrupts == before && exit_status == RUNNING)
        sleep_us(1);
    return bqsim_zephyr_i2c_status();
}

static int read_word(uint8_t address, uint8_t command)
{
    uint8_t low, high;
    const struct bqsim_zephyr_piece pieces[] = {
        {&command, 1}, {&low, 1, .read = true, .restart = true}, {&high, 1, .read = true}};
    int status = transfer(address, pieces, 3);
    return status == BQSIM_OK ? low | high << 8 : status;
}

TEST(a_transfer_takes_its_time_on_zephyrs_clock)
{
    boot("host: {start: ready}", false);
    assert_near(read_word(GAUGE, 0x08), 3800, 1);
    assert_in_range(now_us, 450, 700); /* 45 clocks, three conditions and the gauge's stretches */
    assert_int_equal(read_word(0x20, 0), BQSIM_ADDRESS_NACK);
    assert_true(bqsim_zephyr_close());
}

TEST_ON(two_writes_are_one_message_unless_they_ask_for_a_restart, "burst", "restart")
{
    bool restart = *(const char *)*state == 'r';
    boot("", false);
    const struct bqsim_zephyr_piece pieces[] = {{(uint8_t[]){0x30}, 1},
                                                {(uint8_t[]){0x34, 0x12}, 2, .restart = restart}};
    assert_int_equal(transfer(0x10, pieces, 2), BQSIM_OK);
    assert_int_equal(read_word(0x10, 0x30), restart ? 0 : 0x1234);
    assert_int_equal(read_word(0x10, 0x34), restart ? 0x12 : 0);
    bqsim_zephyr_close();
}

TEST(an_edge_interrupts_at_its_own_time)
{
    boot("steps: [rest: 3 s, pin: {SDA: low}, rest: 1 ms, pin: {SDA: float}, rest: 1 s]", false);
    bqsim_zephyr_wire(3, "SDA");
    bqsim_zephyr_set_triggers(3, BQSIM_ZEPHYR_FALLING);
    sleep_us(3500000);
    assert_int_equal(gpio_interrupts, 1);
    assert_in_range(gpio_us, 3000000, 3000001);
    assert_int_equal(bqsim_zephyr_levels(), 1U << 3);
    bqsim_zephyr_drive(3, BQSIM_LOW);
    sleep_us(5);
    assert_int_equal(bqsim_zephyr_levels(), 0);
    assert_int_equal(gpio_interrupts, 2);
    bqsim_zephyr_wire(0, "NOWHERE");
    assert_int_equal(exit_status, 2);
    bqsim_zephyr_close();
}

TEST(the_example_ends_with_its_steps_and_passes)
{
    boot_file(SOURCE_DIR "/plugins/zephyr/example/bq27441.yaml", false);
    assert_in_range(read_word(GAUGE, 0x04), 3000, 4250);
    sleep_us(100000000);
    assert_int_equal(exit_status, 0);
    assert_in_range(now_us, 60000000, 70000001);
    assert_true(bqsim_zephyr_close());
}

TEST(a_failed_or_unreached_expectation_or_a_broken_rule_fails_the_program)
{
    boot("steps: [rest: 3 s, expect: VOLT > 4 V]", false);
    sleep_us(4000000);
    assert_false(bqsim_zephyr_close());
    boot("steps: [rest: 3 s, expect: VOLT > 3 V]", false);
    sleep_us(2000000);
    assert_false(bqsim_zephyr_close());
    boot("host: {start: ready}", false);
    assert_int_equal(bqsim_zephyr_i2c_set_speed(1000000), BQSIM_OK);
    read_word(GAUGE, 0x08);
    assert_false(bqsim_zephyr_close());
}

TEST(tests_outlast_the_steps_but_fail_if_the_run_ends_first)
{
    boot("duration: 5 s\nsteps: [rest: 1 s]", true);
    sleep_us(4900000);
    assert_int_equal(exit_status, RUNNING);
    sleep_us(200000);
    assert_int_equal(exit_status, 1);
    bqsim_zephyr_close();
}

TEST_MAIN()
