/* Faults on demand, and the rule that the bench itself checks. */
#include "models/core/numbers.h"
#include "tests/support/check.h"
#include "tests/support/rig.h"

#define SUPPLY "cell: {model: supply, voltage: 3.8 V}\n"
#define I2C_PART SUPPLY "chip: {part: bq27200, tolerance: ideal}\n"
#define HDQ_PART SUPPLY "chip: {part: bq27000, tolerance: ideal}\n"

enum { VOLT = 0x08, TEMP = 0x06 };

static struct rig *started(const char *setup)
{
    struct rig *rig = rig_new("%s", setup);
    rig_wait_s(rig, 6);
    return rig;
}

static enum bus_status try_i2c(struct rig *rig, uint8_t address)
{
    uint8_t data[2];
    struct i2c_message messages[] = {{0x55, false, 1, &address}, {0x55, true, 2, data}};
    return rig_i2c(rig, messages, 2).status;
}

static enum bus_status try_hdq(struct rig *rig, uint8_t address)
{
    return rig_hdq(rig, (struct hdq_request){.send_break = true, .address = address}).status;
}

TEST(a_nack_hits_only_its_register_and_only_for_its_time)
{
    struct rig *rig = started(I2C_PART);
    rig_play(rig, "[{fault: {kind: nack, register: VOLT, for: 1 s}}]");
    assert_int_equal(try_i2c(rig, VOLT), BUS_DATA_NACK);
    assert_int_equal(try_i2c(rig, TEMP), BUS_OK);
    rig_wait_s(rig, 0.99);
    assert_int_equal(try_i2c(rig, VOLT), BUS_DATA_NACK);
    rig_wait_s(rig, 0.01);
    assert_int_equal(try_i2c(rig, VOLT), BUS_OK);
}

TEST(a_rate_is_the_share_of_transactions_hit)
{
    struct rig *rig = started(I2C_PART);
    rig_play(rig, "[{fault: {kind: nack, rate: 25 %%}}]");
    int refused = 0;
    for (int i = 0; i < 2000; i++)
        refused += try_i2c(rig, VOLT) == BUS_ADDRESS_NACK;
    assert_near(refused, 500, 60); /* three standard deviations */
}

TEST(a_bit_flip_changes_exactly_one_bit_of_a_word)
{
    struct rig *rig = started(I2C_PART);
    int32_t good = rig_read(rig, "VOLT");
    rig_play(rig, "[{fault: {kind: bit-flip, register: VOLT, bit: 9}}]");
    assert_int_equal(rig_read(rig, "VOLT") ^ good, 1 << 9);
    rig_play(rig, "[{fault: {kind: bit-flip, register: VOLT}}]");
    for (int i = 0; i < 100; i++)
        assert_int_equal(__builtin_popcount((unsigned)(rig_read(rig, "VOLT") ^ good)), 1);
    rig_play(rig, "[{fault: none}]");
    assert_int_equal(rig_read(rig, "VOLT"), good);
}

TEST(the_built_in_host_retries_twice_and_then_says_why_it_failed)
{
    const char *text = HDQ_PART "steps: [{fault: {kind: no-reply, count: %d}}, {read: VOLT}]";
    assert_outcome_passed(session_outcome(run_text(text, 2)));
    assert_contains(session_outcome(run_text(text, 3))->stop.text,
                    "reading VOLT at 0x08 failed 3 times: the gauge did not answer");
}

TEST(a_stretch_delays_the_transfer)
{
    struct rig *rig = started(I2C_PART);
    bench_inject(rig->bench, &(struct fault){.kind = FAULT_STRETCH,
                                             .for_ns = NEVER_NS,
                                             .rate = 1,
                                             .stretch_ns = 30 * NS_PER_MS});
    assert_int_equal(try_i2c(rig, VOLT), BUS_OK);
    assert_between(rig_now_s(rig), 6.030, 6.031);
}

TEST(trouble_on_the_wires_is_not_blamed_on_the_host)
{
    struct rig *i2c = started(I2C_PART);
    rig_play(i2c, "[{fault: {kind: stuck-low, for: 1 s}}]");
    assert_int_equal(try_i2c(i2c, VOLT), BUS_STUCK);
    rig_play(i2c, "[{wait: 2 s}, {fault: {kind: bounce, for: 20 ms}}, {wait: 1 s}]");
    assert_int_equal(try_i2c(i2c, VOLT), BUS_OK);
    rig_assert_no_rule_broken(i2c);

    struct rig *hdq = started(HDQ_PART);
    rig_play(hdq, "[{fault: {kind: bounce, for: 20 ms}}, {wait: 1 s}]");
    assert_int_equal(try_hdq(hdq, VOLT), BUS_OK);
    assert_int_equal(rig_broken(hdq, RULE_HDQ_BIT_TIMING) + rig_broken(hdq, RULE_HDQ_BREAK), 0);
}

TEST(an_access_that_bounce_has_changed_is_not_blamed_on_the_host)
{
    assert_outcome_passed(
        session_outcome(run_text("%ssteps: [{wait: 6 s}, {fault: {kind: bounce, for: 2 s}},"
                                 " {repeat: {times: 200, steps: [{i2c: {write: [8], read: 2}}]}}]",
                                 I2C_PART)));
}

TEST(a_host_may_retry_until_a_gauge_is_back_from_an_outage)
{
    static const char *const outages[] = {"{fault: brown-out}, {wait: 100 ms}",
                                          "{battery: remove}, {wait: 1 s}, {battery: insert}"};
    for (size_t i = 0; i < COUNT_OF(outages); i++) {
        struct rig *rig = started(SUPPLY "chip: bq27500\n");
        rig_play(rig, "[%s, {wait: 240 ms}]", outages[i]);
        assert_int_equal(try_i2c(rig, VOLT), BUS_ADDRESS_NACK);
        rig_wait_s(rig, 0.02);
        assert_int_equal(try_i2c(rig, VOLT), BUS_OK);
        rig_assert_no_rule_broken(rig);
    }
}

TEST(a_pack_pulled_in_mid_transfer_frees_the_bus)
{
    struct rig *rig = started(I2C_PART);
    uint8_t address = VOLT;
    uint8_t data[2];
    struct i2c_message messages[] = {{0x55, false, 1, &address}, {0x55, true, 2, data}};
    bus_start_i2c(&rig->bench->bus, rig->bench->now_ns, messages, 2);
    rig_wait_ns(rig, 330 * NS_PER_US); /* in the first data byte */
    bench_set_battery(rig->bench, false);
    rig_wait_s(rig, 1);
    assert_int_equal(data[1], 0xFF);
    assert_int_equal(try_i2c(rig, VOLT), BUS_ADDRESS_NACK);
}

/* 3830 mV is 0x0EF6 and 3850 mV is 0x0F0A. */
static uint64_t torn_reads(const char *between, const char *after)
{
    struct rig *rig = rig_new("cell: {model: supply, voltage: 3.83 V}\n"
                              "chip: {part: bq27000, tolerance: ideal}\n");
    rig_play(rig, "[{wait: 6 s}, {hdq: {read: 0x08}}, %s {wait: 6 s}, {hdq: {read: 0x09}}, %s]",
             between, after);
    bench_finish(rig->bench);
    return rig_broken(rig, RULE_HOST_TORN_READ);
}

TEST(a_torn_word_is_reported_unless_the_host_checks_it)
{
    assert_int_equal(torn_reads("{set: {voltage: 3.85 V}},", ""), 1);
    assert_int_equal(torn_reads("{set: {voltage: 3.85 V}},", "{hdq: {read: 0x08}}"), 0);
    assert_int_equal(torn_reads("{set: {voltage: 3.82 V}},", ""), 0);
    assert_int_equal(torn_reads("", ""), 0);
}

TEST(a_value_just_past_its_limit_does_not_read_as_the_limit)
{
    static const struct {
        struct notice notice;
        const char *expected;
    } cases[] = {
        {{.text = "{v} {v}", .values = {2.59998, 2.6}}, "2.59998 V 2.6 V"},
        {{.text = "{ns} {ns}", .values = {189999, 190000}}, "189.999 us 190 us"},
        {{.text = "{v} {v}", .values = {2.51234, 2.6}}, "2.512 V 2.6 V"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[MESSAGE_SIZE];
        notice_format(&cases[i].notice, NULL, text, sizeof text);
        assert_string_equal(text, cases[i].expected);
    }
}

TEST_MAIN()
