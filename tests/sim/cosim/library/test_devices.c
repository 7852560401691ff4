/* Devices that the library's caller models, and transfers that keep the bus. */
#include <string.h>

#include "bqsim/bqsim.h"
#include "tests/support/check.h"

enum { ADDRESS = 0x6B };

/* A byte sets the current in steps of 10 mA. A watchdog ends the charge 40 s after the last. */
static struct {
    bqsim_bench *bench;
    uint8_t code;
    int stops, delay_status;
    uint64_t woken_ns;
} charger;

static bool take_code(void *context __attribute__((unused)), uint8_t code)
{
    charger.delay_status = bqsim_delay_ms(charger.bench, 1);
    if (code > 100)
        return false;
    charger.code = code;
    return bqsim_set_charger(charger.bench, code * 0.01, 4.2) == BQSIM_OK &&
           bqsim_wake_device(charger.bench, "charger", UINT64_C(40000000000)) == BQSIM_OK;
}

static uint8_t give_code(void *context __attribute__((unused)))
{
    return bqsim_get_truth(charger.bench)->current_a > 0 ? charger.code : 0;
}

static void count_stop(void *stops)
{
    ++*(int *)stops;
}

static void end_charge(void *context __attribute__((unused)))
{
    charger.woken_ns = bqsim_now_ns(charger.bench);
    bqsim_set_current(charger.bench, 0);
}

static const struct bqsim_device model = {&charger.stops, NULL,       take_code,
                                          give_code,      count_stop, end_charge};

static int open_bench(void **state __attribute__((unused)))
{
    memset(&charger, 0, sizeof charger);
    charger.bench = bqsim_open_text("chip: bq27500\ncell: {model: lco-1100, soc: 30 %}\n"
                                    "devices: [{name: display, address: 0x3C}]",
                                    NULL);
    return bqsim_add_device(charger.bench, "charger", ADDRESS, &model);
}

static int close_bench(void **state __attribute__((unused)))
{
    bqsim_close(charger.bench);
    return 0;
}

TEST(a_model_sets_the_charger_and_keeps_time)
{
    bqsim_bench *bench = charger.bench;
    uint8_t code = 50;
    assert_int_equal(bqsim_i2c(bench, ADDRESS, &code, 1, &code, 1), BQSIM_OK);
    assert_int_equal(code, 50);
    assert_int_equal(charger.stops, 1);
    assert_int_equal(charger.delay_status, BQSIM_ERROR);
    assert_int_equal(bqsim_delay_ms(bench, 100000), BQSIM_OK);
    assert_near(charger.woken_ns, 40e9, 1e6);
    assert_near(bqsim_get_truth(bench)->passed_ah, 0.5 * 40 / 3600, 1e-6);
    assert_int_equal(bqsim_finish(bench), BQSIM_OK);
}

TEST(a_refused_byte_is_counted_and_a_kept_bus_has_no_stop)
{
    uint8_t codes[] = {1, 2, 101, 3};
    struct bqsim_i2c_message message = {ADDRESS, false, sizeof codes, codes};
    size_t done;
    assert_int_equal(bqsim_i2c_transfer_part(charger.bench, &message, 1, true, &done),
                     BQSIM_DATA_NACK);
    assert_int_equal(done, 2);
    message.length = 2;
    assert_int_equal(bqsim_i2c_transfer_part(charger.bench, &message, 1, true, NULL), BQSIM_OK);
    assert_int_equal(charger.stops, 1);
    assert_int_equal(bqsim_pin_read(charger.bench, "SCL"), 0);
    assert_int_equal(bqsim_i2c_transfer(charger.bench, &message, 1), BQSIM_OK);
    assert_int_equal(charger.stops, 2);
}

TEST(a_model_may_take_the_place_of_a_listed_device)
{
    bqsim_bench *bench = charger.bench;
    uint8_t byte = 0;
    assert_int_equal(bqsim_add_device(bench, "other", 0x3C, &model), BQSIM_ERROR);
    assert_int_equal(bqsim_add_device(bench, "display", 0x3D, &model), BQSIM_ERROR);
    assert_int_equal(bqsim_wake_device(bench, "display", 1), BQSIM_ERROR);
    assert_int_equal(bqsim_add_device(bench, "display", 0x3C, &(struct bqsim_device){0}), BQSIM_OK);
    assert_int_equal(bqsim_i2c(bench, 0x3C, NULL, 0, &byte, 1), BQSIM_OK);
    assert_int_equal(byte, 0xFF);
    assert_int_equal(bqsim_i2c(bench, 0x3C, &byte, 1, NULL, 0), BQSIM_DATA_NACK);
}

TEST(a_step_can_wait_for_what_the_host_writes)
{
    bqsim_bench *bench = charger.bench;
    assert_int_equal(bqsim_queue(bench, "wait: {until: 'devices.display[2] == 5'}"), BQSIM_OK);
    assert_int_equal(bqsim_i2c(bench, 0x3C, "\2\4", 2, NULL, 0), BQSIM_OK);
    assert_int_equal(bqsim_steps_running(bench), 1);
    assert_int_equal(bqsim_i2c(bench, 0x3C, "\2\5", 2, NULL, 0), BQSIM_OK);
    assert_int_equal(bqsim_steps_running(bench), 0);
}

TEST_MAIN(.setup = open_bench, .teardown = close_bench)
