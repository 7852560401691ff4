/* The HDQ engines, against the table of the bq26500 with the two further limits of the bq27542. */
#include "models/core/numbers.h"
#include "tests/support/check.h"
#include "tests/support/mock_bus.h"

static const struct hdq_timing timing = {
    .pins = {.high_v = 1.9, .low_v = 0.7, .pulldown_a = 3e-6},
    .break_ns = 190000,
    .recovery_ns = 40000,
    .host_bit_ns = 190000,
    .host_one = {17000, 50000},
    .host_zero = {100000, 145000},
    .response = {190000, 320000},
    .chip_bit = {190000, 260000},
    .chip_one = {32000, 50000},
    .chip_zero = {80000, 145000},
    .max_rise_ns = 950,
    .turnaround_ns = 210000,
};

enum { REGISTER = 0x0B, VALUE = 0x63 };

static struct mock_bus mock;

/* Without capacitance, so that the chip sees the host's times exactly. */
static struct bus_config power_up(void)
{
    mock_bus_init(&mock, NULL, &timing);
    mock.chip.memory[REGISTER] = VALUE;
    struct bus_config config = mock.bus.config;
    config.capacitance_f = 0;
    bus_configure(&mock.bus, 0, &config);
    return config;
}

static enum bus_status transfer(struct hdq_request request, struct random *slices)
{
    bus_start_hdq(&mock.bus, mock.now_ns, &request);
    return mock_bus_finish(&mock, slices);
}

static bool reads_value(bool send_break)
{
    struct hdq_request request = {.send_break = send_break, .address = REGISTER};
    return transfer(request, NULL) == BUS_OK && mock.bus.result.byte == VALUE;
}

static void bang_pulse(int64_t low_ns, int64_t high_ns)
{
    mock_bus_drive(&mock, BUS_DRIVER_GPIO, LINE_HDQ, true, low_ns);
    mock_bus_drive(&mock, BUS_DRIVER_GPIO, LINE_HDQ, false, high_ns);
}

static void bang_byte(unsigned byte, int64_t bit_ns)
{
    for (unsigned i = 0; i < 8; i++) {
        int64_t low_ns = byte >> i & 1 ? 30000 : 120000;
        bang_pulse(low_ns, bit_ns - low_ns);
    }
}

static void assert_within(int64_t time_ns, struct window_ns window)
{
    assert_between(time_ns, window.min, window.max);
}

TEST(the_answer_lies_in_the_windows_and_follows_the_chips_clock)
{
    const double ratios[] = {0.965, 1, 1.025};
    double cycles[COUNT_OF(ratios)];
    for (size_t i = 0; i < COUNT_OF(ratios); i++) {
        mock_bus_init(&mock, NULL, &timing);
        mock.chip.memory[REGISTER] = VALUE;
        bus_set_clock(&mock.bus, mock.bus.devices, ratios[i]);
        assert_true(reads_value(true));
        assert_int_equal(mock.edge_count, 2 * 17);
        for (size_t bit = 0; bit < 8; bit++) {
            const struct mock_edge *fall = &mock.edges[2 * (9 + bit)];
            assert_within(fall[0].time_ns - fall[-2].time_ns,
                          bit ? timing.chip_bit : timing.response);
            assert_within(fall[1].time_ns - fall[0].time_ns,
                          VALUE >> bit & 1 ? timing.chip_one : timing.chip_zero);
        }
        cycles[i] = (double)(mock.edges[32].time_ns - mock.edges[16].time_ns) * ratios[i];
        assert_near(cycles[i], cycles[0], 10);
        assert_int_equal(mock.notice_count, 0);
    }
}

TEST(each_host_time_from_both_sides)
{
    for (int64_t miss = 0; miss <= 1; miss++) {
        const struct {
            struct hdq_pulses pulses;
            enum rule rule;
            int64_t measured_ns;
        } cases[] = {
            {{17000 - miss, 120000, 200000, 200000, 50000}, RULE_HDQ_BIT_TIMING, 16999},
            {{50000 + miss, 120000, 200000, 200000, 50000}, RULE_HDQ_BIT_TIMING, 50001},
            {{30000, 100000 - miss, 200000, 200000, 50000}, RULE_HDQ_BIT_TIMING, 99999},
            {{30000, 145000 + miss, 200000, 200000, 50000}, RULE_HDQ_BIT_TIMING, 145001},
            {{30000, 120000, 190000 - miss, 200000, 50000}, RULE_HDQ_BIT_TIMING, 189999},
            {{30000, 120000, 200000, 190000 - miss, 50000}, RULE_HDQ_BREAK, 189999},
            {{30000, 120000, 200000, 200000, 40000 - miss}, RULE_HDQ_BREAK, 39999},
        };
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            struct bus_config config = power_up();
            config.hdq = cases[i].pulses;
            bus_configure(&mock.bus, 0, &config);
            assert_int_equal(reads_value(true), !miss || cases[i].rule == RULE_HDQ_BIT_TIMING);
            assert_int_equal(miss ? mock.broken[cases[i].rule] : mock.notice_count, miss);
            if (miss)
                assert_near(mock.first_notice.values[0], cases[i].measured_ns, 0);
        }
    }
}

TEST(a_one_as_long_as_a_zero_is_reported_and_misread)
{
    struct bus_config config = power_up();
    config.hdq.one_ns = 110000;
    bus_configure(&mock.bus, 0, &config);
    assert_false(reads_value(true));
    assert_int_equal(mock.broken[RULE_HDQ_BIT_TIMING], 1);
}

TEST(the_turnaround_from_both_sides)
{
    for (int64_t miss = 0; miss <= 1; miss++) {
        struct bus_config config = power_up();
        config.hdq.bit_ns = 200000;
        config.gap_ns = 10000 - miss;
        bus_configure(&mock.bus, 0, &config);
        assert_true(reads_value(true));
        assert_true(reads_value(true));
        assert_int_equal(mock.notice_count, miss);
    }
}

TEST(the_rise_time_from_both_sides)
{
    /* 10 kOhm * C * ln(3.27 / (3.27 - 1.9)) is 950 ns at 109.2 pF. */
    for (unsigned miss = 0; miss <= 1; miss++) {
        struct bus_config config = power_up();
        config.pullup_ohm = 10e3;
        config.capacitance_f = miss ? 110e-12 : 109e-12;
        bus_configure(&mock.bus, 0, &config);
        assert_true(reads_value(true));
        assert_int_equal(mock.notice_count, miss);
    }
}

TEST(a_break_is_needed_at_first_and_after_silence)
{
    power_up();
    assert_true(reads_value(false));
    assert_true(reads_value(false));
    assert_int_equal(mock.broken[RULE_HDQ_BREAK], 1);
    mock.chip.silent = true;
    assert_int_equal(transfer((struct hdq_request){0}, NULL), BUS_NO_REPLY);
    mock.chip.silent = false;
    assert_true(reads_value(false));
    assert_int_equal(mock.broken[RULE_HDQ_BREAK], 2);

    bus_enable(&mock.bus, mock.bus.devices, mock.now_ns, false);
    assert_int_equal(transfer((struct hdq_request){0}, NULL), BUS_NO_REPLY);
    bus_enable(&mock.bus, mock.bus.devices, mock.now_ns, true);
    assert_true(reads_value(true));
    assert_int_equal(mock.notice_count, 2);
}

TEST(a_host_may_pause_between_bits_and_abandon_a_command)
{
    power_up();
    bang_pulse(190000, 40000);
    bang_byte(0x80 | 0x21, 190000);
    bang_pulse(190000, 40000);
    bang_byte(0x80 | 0x20, NS_PER_MIN);
    bang_byte(0xA7, NS_PER_HOUR);
    assert_int_equal(mock.chip.memory[0x20], 0xA7);
    assert_int_equal(mock.chip.memory[0x21], 0);
    assert_int_equal(mock.notice_count, 0);
}

TEST(a_break_during_the_chips_bit_must_be_twice_as_long)
{
    for (int64_t times = 1; times <= 2; times++) {
        power_up();
        bang_pulse(200000, 50000);
        bang_byte(0x00, 200000);
        mock_bus_wait(&mock, 60000);
        assert_false(bus_line_high(&mock.bus, LINE_HDQ));
        bang_pulse(times * 190000, 0);
        mock.edge_count = 0;
        mock_bus_wait(&mock, 10 * NS_PER_MS);
        assert_int_equal(mock.edge_count, times == 1 ? 2 * 7 : 0);
        assert_int_equal(mock.broken[RULE_HDQ_COLLISION], 1);
    }
}

TEST(a_line_held_low_fails_the_transfer_without_blaming_the_host)
{
    power_up();
    mock_bus_drive(&mock, BUS_DRIVER_FAULT, LINE_HDQ, true, 0);
    assert_int_equal(transfer((struct hdq_request){0}, NULL), BUS_STUCK);
    for (int bounce = 0; bounce < 9; bounce++)
        mock_bus_drive(&mock, BUS_DRIVER_FAULT, LINE_HDQ, bounce & 1, 3000);
    assert_true(reads_value(true));
    bus_set_pullup(&mock.bus, mock.now_ns, INFINITY);
    mock_bus_wait(&mock, NS_PER_MIN);
    assert_int_equal(transfer((struct hdq_request){0}, NULL), BUS_STUCK);
    bus_set_pullup(&mock.bus, mock.now_ns, 10e3);
    assert_true(reads_value(false));
    assert_int_equal(mock.notice_count, 0);
}

TEST(a_monitor_alone_decodes_a_recording)
{
    power_up();
    assert_true(reads_value(true));
    struct hdq_monitor monitor;
    hdq_monitor_init(&monitor, &timing, 0);
    enum hdq_symbol symbol = HDQ_NOTHING;
    for (size_t i = 0; i < mock.edge_count; i++)
        symbol = hdq_monitor_edge(&monitor, &mock.bus.links.notices, mock.edges[i].time_ns,
                                  mock.edges[i].high);
    assert_int_equal(symbol, HDQ_DATA);
    assert_int_equal(monitor.frame.bits, VALUE << 8 | REGISTER);
    assert_int_equal(mock.notice_count, 0);
}

static int64_t random_ns(struct random *random, int64_t low_ns, int64_t high_ns)
{
    return (int64_t)random_between(random, (double)low_ns, (double)high_ns);
}

/* Writes random bytes and reads them back, with random legal settings. Returns the digest. */
static uint64_t echo_randomly(uint64_t seed, struct random *slices)
{
    struct random random = {seed};
    struct bus_config config = power_up();
    mock.chip.pauses = slices && seed & 1;
    for (int round = 0; round < 20; round++) {
        config.capacitance_f = random_between(&random, 0, 200e-12);
        config.hdq.one_ns = random_ns(&random, 17000, 49000);
        config.hdq.zero_ns = random_ns(&random, 100000, 144000);
        config.hdq.bit_ns = random_ns(&random, 190000, 2000000);
        config.hdq.break_ns = random_ns(&random, 190000, 1000000);
        config.hdq.recovery_ns = random_ns(&random, 40000, 100000);
        bus_configure(&mock.bus, mock.now_ns, &config);
        bus_set_clock(&mock.bus, mock.bus.devices, random_between(&random, 0.965, 1.025));
        uint64_t bits = random_bits(&random);
        uint8_t address = (bits >> 8) % MOCK_SIZE;
        struct hdq_request write = {round == 0 || bits >> 20 & 1, true, address, (uint8_t)bits};
        struct hdq_request read = {bits >> 21 & 1, false, address, 0};
        assert_int_equal(transfer(write, slices), BUS_OK);
        assert_int_equal(mock.chip.memory[address], write.byte);
        assert_int_equal(transfer(read, slices), BUS_OK);
        assert_int_equal(mock.bus.result.byte, write.byte);
    }
    assert_int_equal(mock.notice_count, 0);
    return mock.digest;
}

TEST(random_transfers_arrive_intact_however_the_run_is_sliced)
{
    for (uint64_t seed = 0; seed < 100; seed++)
        assert_int_equal(echo_randomly(seed, NULL), echo_randomly(seed, &(struct random){seed}));
}

TEST(a_long_break_recovers_from_any_random_edges)
{
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct random random = {seed};
        struct bus_config config = power_up();
        config.hdq.break_ns = 2 * timing.break_ns;
        config.capacitance_f = random_between(&random, 0, 200e-12);
        bus_configure(&mock.bus, 0, &config);
        bus_start_hdq(&mock.bus, 0, &(struct hdq_request){.send_break = true});
        mock_bus_wait(&mock, random_ns(&random, 0, 5 * NS_PER_MS));
        mock_bus_noise(&mock, &random, 70000);
        mock_bus_finish(&mock, NULL);
        mock.chip.memory[REGISTER] = VALUE;
        assert_true(reads_value(true));
    }
}

/* A break, then seven 0s and a 1, which is 0x80 lowest bit first. */
static void assert_interrupt_from(size_t first)
{
    const struct mock_edge *edge = &mock.edges[first];
    assert_true(mock.edge_count >= first + 18);
    assert_true(edge[1].time_ns - edge[0].time_ns >= timing.break_ns);
    assert_true(edge[2].time_ns - edge[1].time_ns >= timing.recovery_ns);
    for (size_t bit = 0; bit < 8; bit++)
        assert_within(edge[2 * bit + 3].time_ns - edge[2 * bit + 2].time_ns,
                      bit == 7 ? timing.chip_one : timing.chip_zero);
}

TEST(the_host_interrupt_is_a_break_and_one_byte_that_cost_the_host_nothing)
{
    power_up();
    assert_true(reads_value(true));
    mock.edge_count = 0;
    bus_interrupt_host(&mock.bus, mock.now_ns);
    mock_bus_wait(&mock, 20 * NS_PER_MS);
    assert_interrupt_from(0);
    assert_int_equal(mock.edge_count, 18);
    assert_true(reads_value(false));
    assert_int_equal(mock.notice_count, 0);
}

TEST(the_host_interrupt_and_the_master_wait_for_each_other)
{
    for (int64_t lead_ns = 0; lead_ns < 3 * NS_PER_MS; lead_ns += 70 * NS_PER_US) {
        power_up();
        bus_interrupt_host(&mock.bus, mock.now_ns);
        mock_bus_wait(&mock, lead_ns);
        assert_true(reads_value(true));
        assert_interrupt_from(0);
        assert_int_equal(mock.notice_count, 0);

        mock.edge_count = 0;
        bus_start_hdq(&mock.bus, mock.now_ns, &(struct hdq_request){true, false, REGISTER});
        mock_bus_wait(&mock, lead_ns);
        bus_interrupt_host(&mock.bus, mock.now_ns);
        assert_int_equal(mock_bus_finish(&mock, NULL), BUS_OK);
        assert_int_equal(mock.bus.result.byte, VALUE);
        mock_bus_wait(&mock, 20 * NS_PER_MS);
        assert_interrupt_from(34);
        assert_int_equal(mock.notice_count, 0);
    }
}

TEST(a_host_that_talks_over_the_interrupt_collides)
{
    power_up();
    bus_interrupt_host(&mock.bus, mock.now_ns);
    mock_bus_wait(&mock, 700 * NS_PER_US);
    bang_pulse(400000, 50000);
    assert_int_equal(mock.broken[RULE_HDQ_COLLISION], 1);
    assert_int_equal(mock.notice_count, 1);
    assert_true(reads_value(true));
}

TEST_MAIN()
