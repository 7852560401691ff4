/* The C library, through its public header and its shared object. */
#include <bqsim/bqsim.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

#include "models/core/numbers.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

#define assert_ok(call) assert_string_equal((call) == BQSIM_OK ? "" : bqsim_last_error(), "")
#define assert_fails(call, status, cause)                                                          \
    (assert_int_equal(call, status), assert_contains(bqsim_last_error(), cause))

enum { GAUGE = 0x55, VOLTAGE = 0x08 };

#define SECOND_NS UINT64_C(1000000000)
#define ON_SUPPLY "cell: {model: supply, voltage: 3.8 V}\n"
#define I2C_BENCH ON_SUPPLY "chip: {part: bq27500, preset: golden, tolerance: ideal}\n"
#define HDQ_BENCH ON_SUPPLY "chip: {part: bq27000, config: {Design Capacity: 1000 mAh}}\n"

static bqsim_bench *open_text(const char *yaml)
{
    bqsim_bench *bench = bqsim_open_text(yaml, NULL);
    if (!bench)
        fail_msg("%s", bqsim_last_error());
    return bench;
}

static bqsim_bench *started(const char *yaml)
{
    bqsim_bench *bench = open_text(yaml);
    assert_ok(bqsim_delay_ms(bench, 5000));
    return bench;
}

/* The word, or a status. */
static int read_word(bqsim_bench *bench, uint8_t command)
{
    uint8_t bytes[2];
    int status = bqsim_i2c(bench, GAUGE, &command, 1, bytes, 2);
    return status ? status : bytes[0] | bytes[1] << 8;
}

static double value_of(bqsim_bench *bench, const char *expression)
{
    double value = NAN;
    assert_ok(bqsim_evaluate(bench, expression, &value));
    return value;
}

TEST(opens_a_file_with_overrides)
{
    const char *path = scratch_file("pack.yaml", "chip: bq27200\n");
    bqsim_bench *bench = bqsim_open(path, (const char *[]){"cell.soc=40 %", "ambient=5 C", NULL});
    assert_near(bqsim_get_truth(bench)->soc_pct, 40, 0.01);
    assert_near(bqsim_get_truth(bench)->temp_c, 5, 0.01);
    assert_int_equal(bqsim_now_ns(bench), 0);
    bqsim_close(bench);

    assert_null(bqsim_open(path, (const char *[]){"cell.sok=1 %", NULL}));
    assert_contains(bqsim_last_error(), "'soc'");
    assert_null(bqsim_open(path, (const char *[]){"host.plugin=i2c-monitor", NULL}));
    assert_contains(bqsim_last_error(), "leave out 'plugin'");
    bench = bqsim_open_text("chip: bq27201x", NULL);
    assert_fails(bqsim_delay_ms(bench, 1), BQSIM_ERROR, "<scenario>:1:7: ");
}

TEST(takes_null_anywhere)
{
    uint8_t byte = 0;
    int32_t raw;
    double value;
    assert_null(bqsim_open(NULL, NULL));
    assert_null(bqsim_open_text(NULL, NULL));
    bqsim_bench *b = started(I2C_BENCH);
    const int statuses[] = {bqsim_record(b, NULL),
                            bqsim_play(b, NULL),
                            bqsim_queue(b, NULL),
                            bqsim_inject(b, NULL),
                            bqsim_i2c_transfer(b, NULL, 1),
                            bqsim_i2c(b, GAUGE, NULL, 1, &byte, 1),
                            bqsim_i2c(b, GAUGE, &byte, 1, NULL, 1),
                            bqsim_pin_read(b, NULL),
                            bqsim_peek(b, NULL, &raw),
                            bqsim_peek(b, "Flags", NULL),
                            bqsim_evaluate(b, NULL, &value),
                            bqsim_evaluate(b, "1", NULL),
                            bqsim_times_broken(b, NULL),
                            bqsim_record(NULL, "out"),
                            bqsim_finish(NULL),
                            bqsim_delay_us(NULL, 1),
                            bqsim_play(NULL, ""),
                            bqsim_queue(NULL, ""),
                            bqsim_run_steps(NULL),
                            bqsim_set_current(NULL, 1),
                            bqsim_set_power(NULL, 1),
                            bqsim_set_charger(NULL, 1, 4),
                            bqsim_set_ambient(NULL, 1),
                            bqsim_set_voltage(NULL, 1),
                            bqsim_set_battery(NULL, true),
                            bqsim_inject(NULL, "none"),
                            bqsim_i2c(NULL, GAUGE, NULL, 0, NULL, 0),
                            bqsim_i2c_set_speed(NULL, 1),
                            bqsim_hdq_read(NULL, 0, &byte),
                            bqsim_hdq_write(NULL, 0, 0),
                            bqsim_pin_drive(NULL, "SDA", BQSIM_LOW),
                            bqsim_pin_read(NULL, "SDA"),
                            bqsim_pin_wait(NULL, "SDA", true, 1),
                            bqsim_peek(NULL, "Flags", &raw),
                            bqsim_evaluate(NULL, "1", &value),
                            bqsim_problem_count(NULL),
                            bqsim_times_broken(NULL, "")};
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        assert_int_equal(statuses[i], BQSIM_ERROR);
    assert_string_equal(bqsim_last_error(), "'bench' is NULL");
    assert_true(isnan(bqsim_get_truth(NULL)->voltage_v));
    assert_null(bqsim_get_problem(NULL, 0));
    assert_int_equal(bqsim_now_ns(NULL), 0);
    assert_int_equal(bqsim_steps_running(NULL), 0);
    assert_int_equal(bqsim_next_event_ns(NULL), UINT64_MAX);
    bqsim_close(NULL);
    assert_ok(bqsim_finish(b));
    bqsim_close(b);
}

TEST(refuses_bad_input_and_carries_on)
{
    uint8_t byte = 0;
    double value;
    bqsim_bench *b = started("chip: bq27200");
    assert_fails(bqsim_set_current(b, NAN), BQSIM_ERROR, "NaN");
    assert_fails(bqsim_set_current(b, -5000), BQSIM_ERROR, "from -1000 A to 1000 A, not -5000 A");
    assert_fails(bqsim_set_ambient(b, 298), BQSIM_ERROR, "150");
    assert_fails(bqsim_set_charger(b, 0.5, 4200), BQSIM_ERROR, "voltage");
    assert_fails(bqsim_set_voltage(b, 3), BQSIM_ERROR, "supply");
    assert_fails(bqsim_i2c_set_speed(b, 0), BQSIM_ERROR, "speed");
    assert_fails(bqsim_i2c(b, 0xAA, &byte, 1, NULL, 0), BQSIM_ERROR, "7 bits");
    assert_fails(bqsim_i2c(b, GAUGE, &byte, SIZE_MAX, NULL, 0), BQSIM_ERROR, "65535");
    assert_fails(bqsim_hdq_read(b, 0, &byte), BQSIM_ERROR, "speaks I2C");
    assert_fails(bqsim_pin_read(b, "SDAA"), BQSIM_ERROR, "'SDA'");
    assert_fails(bqsim_times_broken(b, "i2c.bus-fee"), BQSIM_ERROR, "'i2c.bus-free'");
    assert_fails(bqsim_inject(b, "nak"), BQSIM_ERROR, "'nack'");
    assert_fails(bqsim_play(b, "- let: {a: 1}\n- rest: 5"), BQSIM_ERROR, "<steps>:2:9: ");
    assert_fails(bqsim_evaluate(b, "a", &value), BQSIM_ERROR, "<expression>:1:1: ");
    assert_fails(bqsim_evaluate(b, "chip.mode", &value), BQSIM_ERROR, "not a number");
    assert_fails(bqsim_record(b, scratch_path("late")), BQSIM_ERROR, "straight after");
    assert_int_equal(bqsim_now_ns(b), 5 * SECOND_NS);
    assert_ok(bqsim_finish(b));
    bqsim_close(b);
}

TEST(i2c_takes_the_time_of_its_bits)
{
    bqsim_bench *bench = started(I2C_BENCH);
    /* Five bytes of nine clocks, and the starts and the stop. */
    for (uint32_t hz = 10000; hz <= 100000; hz *= 10) {
        assert_ok(bqsim_i2c_set_speed(bench, hz));
        assert_ok(bqsim_delay_ms(bench, 700));
        uint64_t start_ns = bqsim_now_ns(bench);
        assert_near(read_word(bench, VOLTAGE), 3800, 2);
        assert_between(bqsim_now_ns(bench) - start_ns, 45e9 / hz, 50e9 / hz + 2e5);
    }
    uint8_t command = VOLTAGE, bytes[2];
    const struct bqsim_i2c_message messages[] = {{GAUGE, false, 1, &command},
                                                 {0x56, true, 2, bytes}};
    assert_fails(bqsim_i2c_transfer(bench, messages, 2), BQSIM_ADDRESS_NACK, "0x56");
    assert_ok(bqsim_i2c(bench, GAUGE, NULL, 0, NULL, 0));
    assert_ok(bqsim_i2c(bench, GAUGE, &command, 1, NULL, 0));
    assert_ok(bqsim_i2c(bench, GAUGE, NULL, 0, bytes, 2));
    assert_near(bytes[0] | bytes[1] << 8, 3800, 2);
    bqsim_close(bench);
}

static void hdq_pulse(bqsim_bench *bench, uint64_t low_us, uint64_t high_us)
{
    assert_ok(bqsim_pin_drive(bench, "HDQ", BQSIM_LOW));
    assert_ok(bqsim_delay_us(bench, low_us));
    assert_ok(bqsim_pin_drive(bench, "HDQ", BQSIM_FLOAT));
    assert_ok(bqsim_delay_us(bench, high_us));
}

TEST(hdq_by_the_master_and_by_hand)
{
    enum { AT_RATE_LOW = 0x02, PATTERN = 0xA6 };
    bqsim_bench *bench = started(HDQ_BENCH);
    uint8_t byte = 0;
    assert_ok(bqsim_hdq_write(bench, AT_RATE_LOW, PATTERN));
    assert_ok(bqsim_hdq_read(bench, AT_RATE_LOW, &byte));
    assert_int_equal(byte, PATTERN);

    assert_ok(bqsim_delay_ms(bench, 1));
    hdq_pulse(bench, 200, 50);
    for (unsigned bit = 0; bit < 8; bit++) {
        uint64_t low_us = AT_RATE_LOW >> bit & 1 ? 30 : 110;
        hdq_pulse(bench, low_us, bit < 7 ? 210 - low_us : 10);
    }
    for (unsigned bit = 0; bit < 8; bit++) {
        assert_ok(bqsim_pin_wait(bench, "HDQ", false, 400000));
        assert_ok(bqsim_delay_us(bench, 65));
        assert_int_equal(bqsim_pin_read(bench, "HDQ"), PATTERN >> bit & 1);
        assert_ok(bqsim_pin_wait(bench, "HDQ", true, 400000));
    }
    assert_fails(bqsim_pin_wait(bench, "HDQ", false, 1000000), BQSIM_TIMEOUT, "high after 1 ms");
    assert_ok(bqsim_inject(bench, "no-reply"));
    assert_fails(bqsim_hdq_read(bench, AT_RATE_LOW, &byte), BQSIM_TIMEOUT, "did not answer");
    assert_ok(bqsim_finish(bench));
    bqsim_close(bench);
}

/* A conversion of 125 ms each second. */
TEST(sees_the_thermistors_pulses)
{
    bqsim_bench *bench = started("{chip: {part: bq27500, tolerance: ideal}}");
    assert_ok(bqsim_set_current(bench, -0.5));
    assert_ok(bqsim_delay_ms(bench, 3000));
    assert_ok(bqsim_pin_wait(bench, "BI/TOUT", false, SECOND_NS));
    assert_ok(bqsim_pin_wait(bench, "BI/TOUT", true, SECOND_NS));
    uint64_t rose_ns = bqsim_now_ns(bench);
    assert_ok(bqsim_pin_wait(bench, "BI/TOUT", false, SECOND_NS));
    assert_near(bqsim_now_ns(bench) - rose_ns, 125e6, 1e5);
    while (!bqsim_pin_read(bench, "BI/TOUT"))
        assert_ok(bqsim_delay_ns(bench, bqsim_next_event_ns(bench) - bqsim_now_ns(bench)));
    assert_near(bqsim_now_ns(bench) - rose_ns, 1e9, 1e5);
    bqsim_close(bench);
}

TEST(waits_for_a_pin_of_the_gauge)
{
    bqsim_bench *bench = started("{cell: {model: lco-4v35, soc: 75 %}, "
                                 "chip: {part: bq27425-g2b, preset: golden}}");
    assert_ok(bqsim_set_current(bench, -0.5));
    assert_ok(bqsim_pin_wait(bench, "GPOUT", false, 5 * SECOND_NS));
    uint64_t fell_ns = bqsim_now_ns(bench);
    uint64_t next_ns = bqsim_next_event_ns(bench);
    assert_ok(bqsim_pin_wait(bench, "GPOUT", true, SECOND_NS));
    assert_near(bqsim_now_ns(bench) - fell_ns, 1e6, 2e4);
    assert_between(next_ns, fell_ns + 1, bqsim_now_ns(bench));

    assert_true(value_of(bench, "Flags.BAT_DET") == 1);
    assert_ok(bqsim_pin_drive(bench, "BIN", BQSIM_HIGH));
    assert_ok(bqsim_delay_ms(bench, 3000));
    assert_true(value_of(bench, "Flags.BAT_DET") == 0);
    bqsim_close(bench);
}

TEST(sets_the_surroundings)
{
    int32_t raw;
    bqsim_bench *bench = started(I2C_BENCH);
    assert_ok(bqsim_set_voltage(bench, 4));
    assert_ok(bqsim_set_power(bench, -2));
    assert_ok(bqsim_set_ambient(bench, 40));
    assert_ok(bqsim_delay_ms(bench, 36000));
    const struct bqsim_truth *truth = bqsim_get_truth(bench);
    assert_near(truth->current_a, -0.5, 2e-3);
    assert_near(truth->passed_ah, -0.005, 1e-4);
    assert_near(truth->temp_c, 40, 1e-6);
    assert_ok(bqsim_peek(bench, "AverageCurrent", &raw));
    assert_near(raw, -500, 3);
    assert_ok(bqsim_peek(bench, "Flags.DSG", &raw));
    assert_int_equal(raw, 1);
    assert_ok(bqsim_set_battery(bench, false));
    assert_ok(bqsim_delay_ms(bench, 1000));
    assert_true(read_word(bench, VOLTAGE) < 0);
    bqsim_close(bench);

    bench = started("{cell: {soc: 50 %}, chip: bq27200}");
    assert_ok(bqsim_set_charger(bench, 0.5, 4.1));
    assert_near(bqsim_get_truth(bench)->current_a, 0.5, 1e-3);
    assert_ok(bqsim_delay_ms(bench, 7200000));
    assert_near(bqsim_get_truth(bench)->voltage_v, 4.1, 2e-3);
    bqsim_close(bench);
}

TEST(steps_run_alongside_after_and_beside)
{
    bqsim_bench *bench =
        open_text(I2C_BENCH "steps: [rest: 10 s, discharge: {current: 1 A, for: 10 s}]");
    assert_ok(bqsim_queue(bench, "[let: {began: time}, charge: {current: 0.2 A, for: 5 s}]"));
    assert_ok(bqsim_delay_ms(bench, 12000));
    assert_near(bqsim_get_truth(bench)->current_a, -1, 1e-3);
    assert_ok(bqsim_play(bench, "- read: {register: Voltage, as: mv}\n- wait: 1 s"));
    assert_near(bqsim_now_ns(bench), 13e9, 2e6);
    assert_ok(bqsim_run_steps_for(bench, 2 * SECOND_NS));
    assert_near(bqsim_now_ns(bench), 15e9, 2e6);
    assert_int_equal(bqsim_steps_running(bench), 1);
    assert_ok(bqsim_run_steps_for(bench, UINT64_MAX));
    assert_int_equal(bqsim_steps_running(bench), 0);
    assert_int_equal(bqsim_now_ns(bench), 25 * SECOND_NS);
    assert_near(value_of(bench, "mv"), 3800, 30);
    assert_near(value_of(bench, "began"), 20, 0);

    for (int i = 0; i < 40; i++)
        assert_ok(bqsim_queue(bench, text_of("[wait: 1 s, let: {n%d: %d}]", i, i)));
    assert_ok(bqsim_run_steps(bench));
    assert_near(value_of(bench, "n1 + n39"), 40, 0);
    assert_ok(bqsim_play(bench, "Rest for 1 minute"));
    assert_int_equal(bqsim_now_ns(bench), 125 * SECOND_NS);
    assert_ok(bqsim_finish(bench));
    bqsim_close(bench);
}

TEST(shares_the_bus_with_steps_and_polling)
{
    bqsim_bench *bench = started(ON_SUPPLY "chip: {part: bq27200, tolerance: ideal}\n"
                                           "host: {poll: {every: 1 ms, read: TEMP}}");
    assert_ok(bqsim_queue(bench, "repeat: {times: 50, steps: [read: FLAGS]}"));
    for (int i = 0; i < 50; i++) {
        assert_near(read_word(bench, VOLTAGE), 3800, 5);
        assert_ok(bqsim_play(bench, "[read: {register: VOLT, as: v}, expect: abs(v - 3800) < 5]"));
    }
    assert_ok(bqsim_run_steps(bench));
    bqsim_close(bench);
}

TEST(injects_faults)
{
    bqsim_bench *bench = started(I2C_BENCH);
    int clean = read_word(bench, VOLTAGE);
    assert_ok(bqsim_inject(bench, "{kind: bit-flip, register: Voltage, bit: 9, count: 1}"));
    assert_int_equal(read_word(bench, VOLTAGE), clean ^ 0x200);
    assert_ok(bqsim_inject(bench, "{kind: stuck-low, line: SDA}"));
    assert_fails(read_word(bench, VOLTAGE), BQSIM_BUS_ERROR, "stuck");
    assert_ok(bqsim_inject(bench, "none"));
    assert_ok(bqsim_delay_ms(bench, 1));
    assert_int_equal(read_word(bench, VOLTAGE), clean);
    bqsim_close(bench);
}

TEST(lists_problems)
{
    bqsim_bench *bench = started(I2C_BENCH);
    assert_int_equal(bqsim_problem_count(bench), 0);
    assert_ok(bqsim_i2c_set_speed(bench, 450000));
    read_word(bench, VOLTAGE);
    assert_true(bqsim_times_broken(bench, "i2c.clock-rate") > 0);
    assert_int_equal(bqsim_times_broken(bench, "hdq.break"), 0);
    assert_fails(bqsim_play(bench, "expect: Voltage < 3 V"), BQSIM_FAILED, "Voltage = 3");
    assert_fails(bqsim_play(bench, "wait: {until: Voltage < 3 V, timeout: 1 s}"), BQSIM_OVER,
                 "timed out");
    assert_fails(read_word(bench, VOLTAGE), BQSIM_OVER, "timed out");

    int count = bqsim_problem_count(bench);
    const struct bqsim_problem *problem = bqsim_get_problem(bench, 0);
    assert_int_equal(problem->kind, BQSIM_RULE_BROKEN);
    assert_string_equal(problem->rule, "i2c.clock-rate");
    assert_contains(problem->message, "450 kHz");
    assert_between(problem->first_ns, 5e9, 5.001e9);
    assert_int_equal(bqsim_get_problem(bench, count - 2)->kind, BQSIM_EXPECTATION_FAILED);
    assert_int_equal(bqsim_get_problem(bench, count - 1)->kind, BQSIM_RUN_STOPPED);
    assert_null(bqsim_get_problem(bench, count));
    assert_null(bqsim_get_problem(bench, -1));
    assert_fails(bqsim_finish(bench), BQSIM_FAILED, "i2c.clock-rate");
    bqsim_close(bench);
}

TEST(ends_at_its_duration_even_in_a_transfer)
{
    bqsim_bench *bench = started(I2C_BENCH "duration: 5000.1 ms\nsteps: [rest: 1 h]");
    assert_fails(read_word(bench, VOLTAGE), BQSIM_OVER, "'duration'");
    assert_fails(bqsim_delay_ms(bench, UINT64_MAX), BQSIM_OVER, "'duration'");
    assert_fails(bqsim_run_steps(bench), BQSIM_OVER, "'duration'");
    assert_fails(bqsim_set_current(bench, 1), BQSIM_OVER, "'duration'");
    assert_int_equal(bqsim_now_ns(bench), 5000100000);
    assert_near(value_of(bench, "Voltage"), 3800, 2);
    assert_ok(bqsim_finish(bench));
    bqsim_close(bench);
}

TEST(closing_writes_a_folder_that_export_opens)
{
    bqsim_bench *bench = open_text(I2C_BENCH);
    assert_fails(bqsim_record(bench, scratch_file("taken", "")), BQSIM_ERROR, "taken");
    assert_ok(bqsim_record(bench, scratch_path("closed")));
    assert_ok(bqsim_delay_ms(bench, 5000));
    read_word(bench, VOLTAGE);
    bqsim_close(bench);
    assert_contains(file_text(scratch_path("closed/report.json")), "\"passed\": true");
    assert_int_equal(shell("bqsim export closed --vcd closed.vcd").status, 0);
    assert_contains(file_text(scratch_path("closed.vcd")), "SCL");
}

struct worker {
    pthread_t thread;
    const char *folder;
    double current_a;
    int voltage_mv, status;
    bool has_own_error;
};

static void *work(void *context)
{
    struct worker *worker = context;
    bqsim_bench *bench = bqsim_open_text("chip: {part: bq27500, preset: golden}", NULL);
    bqsim_record(bench, worker->folder);
    bqsim_pin_read(bench, strrchr(worker->folder, '/'));
    bqsim_set_current(bench, worker->current_a);
    bqsim_play(bench, "[wait: 30 min, expect: Flags.DSG]");
    worker->voltage_mv = read_word(bench, VOLTAGE);
    worker->status = bqsim_finish(bench);
    worker->has_own_error = strstr(bqsim_last_error(), strrchr(worker->folder, '/')) != NULL;
    bqsim_close(bench);
    return NULL;
}

TEST(benches_on_threads_are_independent)
{
    struct worker workers[8];
    for (size_t i = 0; i < COUNT_OF(workers); i++) {
        workers[i] = (struct worker){.folder = scratch_path(text_of("thread%zu", i)),
                                     .current_a = -0.1 * (double)(i + 1)};
        assert_int_equal(pthread_create(&workers[i].thread, NULL, work, &workers[i]), 0);
    }
    for (size_t i = 0; i < COUNT_OF(workers); i++)
        assert_int_equal(pthread_join(workers[i].thread, NULL), 0);
    for (size_t i = 0; i < COUNT_OF(workers); i++) {
        struct worker alone = {.folder = scratch_path("alone"), .current_a = workers[i].current_a};
        work(&alone);
        assert_int_equal(workers[i].status, BQSIM_OK);
        assert_true(workers[i].has_own_error);
        assert_int_equal(workers[i].voltage_mv, alone.voltage_mv);
        assert_string_equal(file_text(text_of("%s/samples.csv", workers[i].folder)),
                            file_text(scratch_path("alone/samples.csv")));
    }
}

TEST(a_saved_bench_opens_where_it_was)
{
    const char *path = scratch_path("it's: #saved");
    bqsim_bench *first = started("chip: {part: bq27500, preset: golden}\n");
    assert_ok(bqsim_set_current(first, -0.7));
    assert_ok(bqsim_save(first, path));
    assert_fails(bqsim_save(first, scratch_path("no/folder")), BQSIM_ERROR, "cannot write");
    bqsim_bench *second = bqsim_open_saved(path, (const char *[]){"duration=2 min", NULL});
    assert_int_equal(bqsim_now_ns(second), 5 * SECOND_NS);
    assert_ok(bqsim_delay_ms(first, 118000));
    assert_ok(bqsim_delay_ms(second, 118000));
    assert_int_equal(read_word(second, VOLTAGE), read_word(first, VOLTAGE));
    assert_near(bqsim_get_truth(second)->soc_pct, bqsim_get_truth(first)->soc_pct, 0);
    assert_fails(bqsim_delay_ms(second, 3000), BQSIM_OVER, "duration");
    bqsim_close(first);
    bqsim_close(second);
    assert_null(bqsim_open_saved(scratch_file("other.json", "{}"), NULL));
    assert_contains(bqsim_last_error(), "other.json: this is not a saved state");
}

TEST(a_caller_learns_why_a_charge_did_not_terminate)
{
    bqsim_bench *bench =
        bqsim_open_text("chip: {part: bq27200, preset: golden}\ncell: {soc: 50 %}\n"
                        "steps: [{charge: {current: C/2, until: C/4}}, {rest: 1 min}]",
                        NULL);
    assert_int_equal(bqsim_decision_count(bench), 0);
    assert_int_equal(bqsim_run_steps(bench), BQSIM_OK);
    assert_int_equal(bqsim_decision_count(bench), 1);
    const struct bqsim_decision *decision = bqsim_get_decision(bench, 0);
    assert_string_equal(decision->topic, "termination");
    assert_string_equal(decision->outcome, "refused");
    assert_string_equal(decision->reason, "current-above-taper");
    assert_string_equal(decision->basis, "documented");
    assert_int_equal(decision->count, 1);
    assert_near(bqsim_now_ns(bench) - decision->time_ns, 54e9, 6e9);
    assert_contains(decision->message, "Taper Current");
    assert_null(bqsim_get_decision(bench, 1));
    assert_null(bqsim_get_decision(bench, -1));
    assert_int_equal(bqsim_decision_count(NULL), BQSIM_ERROR);

    assert_int_equal(bqsim_finish(bench), BQSIM_OK);
    assert_string_equal(bqsim_get_advice(bench, 0)->name, "host.no-traffic");
    assert_string_equal(bqsim_get_advice(bench, 1)->name, "setup.taper");
    bqsim_close(bench);
}

TEST_MAIN()
