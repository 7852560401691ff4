// Platforms that test bqsim::gauge. SystemC allows one in a process, so the argument picks it.
#include <cmath>
#include <functional>
#include <map>

#include "plugins/systemc-platform/pin_host.hpp"
#include "plugins/systemc-platform/tlm_host.hpp"

using namespace sc_core;
using sc_dt::SC_LOGIC_0;
using sc_dt::SC_LOGIC_1;
using sc_dt::SC_LOGIC_Z;

// sc_assert does nothing in a release build.
#define CHECK(condition) ((condition) ? void() : SC_REPORT_FATAL("check", #condition))

namespace
{

constexpr uint8_t address = 0x55, voltage = 0x04, design_capacity = 0x3C;
constexpr uint16_t default_capacity_mah = 1340;

bqsim::scenario bq27425(const std::string &more = "")
{
    return bqsim::scenario::text("cell: {model: lco-1100, soc: 70 %}\nchip: bq27425-g2a\n" + more);
}

// Runs `body` as a thread, which must reach its end.
void run(const std::function<void()> &body)
{
    bool ended = false;
    sc_spawn([&] {
        body();
        ended = true;
        sc_pause();
    });
    sc_start(5000, SC_SEC);
    CHECK(ended);
}

template <typename Action>
void expect_error(const std::string &text, Action action)
{
    std::string message;
    try {
        action();
    } catch (const sc_report &report) {
        message = report.get_msg();
    }
    CHECK(message.find(text) != std::string::npos);
}

double now_us()
{
    return sc_time_stamp().to_seconds() * 1e6;
}

struct wired_gauge {
    bqsim::gauge gauge{"gauge", bq27425()};
    sc_signal_resolved scl{"scl"}, sda{"sda"};

    wired_gauge()
    {
        gauge.scl(scl);
        gauge.sda(sda);
    }
};

void transactions()
{
    wired_gauge bus;
    tlm_host host("host");
    host.i2c.bind(bus.gauge.i2c);
    int clocks = 0;
    sc_spawn([&] {
        for (;; clocks++)
            wait(bus.scl.negedge_event());
    });
    run([&] {
        wait(2, SC_SEC);
        double start_us = now_us();
        CHECK(host.read_word(address, design_capacity) == default_capacity_mah);
        // Five bytes of nine clocks at 100 kHz, and a fall after each start.
        CHECK(clocks == 47 && now_us() - start_us > 450 && now_us() - start_us < 1000);
        CHECK(!host.read_word(address + 1, voltage));
        CHECK(!host.read_word(0xAA, voltage));
        auto other = sc_spawn([&] { CHECK(host.read_word(address, voltage) > 3700); });
        CHECK(host.read_word(address, design_capacity) == default_capacity_mah);
        if (!other.terminated())
            wait(other.terminated_event());
        auto victim = sc_spawn([&] { host.read_word(address, voltage); });
        wait(200, SC_US);
        victim.kill();
        CHECK(host.read_word(address, design_capacity) == default_capacity_mah);
    });
}

void stretch()
{
    wired_gauge bus;
    pin_host host("host");
    host.scl(bus.scl);
    host.sda(bus.sda);
    auto timed_read_us = [&] {
        double start_us = now_us();
        CHECK(host.read_word(address, design_capacity) == default_capacity_mah);
        return now_us() - start_us;
    };
    run([&] {
        wait(2500, SC_MS);
        double plain_us = timed_read_us();
        wait(2, SC_SEC);
        CHECK(bqsim_inject(bus.gauge.bench(), "{kind: stretch, time: 30 ms, count: 1}") == 0);
        CHECK(std::abs(timed_read_us() - plain_us - 30000) < 10);
        CHECK(bus.gauge.problems().empty());
    });
}

struct hdq_gauge {
    bqsim::gauge gauge{"gauge", bqsim::scenario::text("cell: lco-1100\nchip: bq27000")};
    sc_signal_resolved line{"line"};

    hdq_gauge()
    {
        gauge.hdq(line);
    }

    void pulse(double low_us, double high_us)
    {
        line.write(SC_LOGIC_0);
        wait(low_us, SC_US);
        line.write(SC_LOGIC_Z);
        wait(high_us, SC_US);
    }
};

void broken_rule()
{
    hdq_gauge bus;
    run([&] {
        wait(5, SC_SEC);
        bus.pulse(200, 50);
        bus.pulse(70, 130); // neither a 1 nor a 0
    });
    CHECK(bus.gauge.problems().at(0).rule == "hdq.bit-timing");
    CHECK(!bus.gauge.finish());
}

void hdq()
{
    hdq_gauge bus;
    run([&] {
        constexpr unsigned volt_high = 0x09;
        wait(5, SC_SEC);
        bus.pulse(200, 50);
        for (int bit = 0; bit < 8; bit++)
            (volt_high >> bit & 1) ? bus.pulse(20, 180) : bus.pulse(110, bit < 7 ? 90 : 10);
        int byte = 0;
        for (int bit = 0; bit < 8; bit++) {
            wait(bus.line.negedge_event());
            double fall_us = now_us();
            wait(bus.line.value_changed_event());
            double low_us = now_us() - fall_us;
            CHECK((low_us >= 32 && low_us <= 50) || (low_us >= 80 && low_us <= 145));
            byte |= (low_us <= 50) << bit;
        }
        CHECK(byte == static_cast<int>(bus.gauge.truth().voltage_v * 1000) >> 8);
    });
    CHECK(bus.gauge.finish());
}

template <bool RunAhead>
void own_pins()
{
    bqsim::gauge gauge("gauge", bq27425("steps: [{control: BAT_INSERT}, {wait: 5 s}]"));
    if (RunAhead)
        gauge.run_ahead();
    sc_signal_resolved gpout("gpout"), ce("ce");
    gauge.pin("GPOUT")(gpout);
    gauge.pin("CE")(ce);
    run([&] {
        ce.write(SC_LOGIC_1);
        gauge.wait_for_steps();
        gauge.queue("discharge: {current: 1 A, for: 1 h}");
        wait(gpout.value_changed_event());
        double start_us = now_us();
        wait(gpout.value_changed_event());
        CHECK(std::abs(now_us() - start_us - 1000) < 50); // SOC_INT
        ce.write(SC_LOGIC_0);
        wait(1, SC_SEC);
        CHECK(gauge.evaluate("chip.mode == \"shutdown\"") == 1);
    });
}

void from_a_thread()
{
    bqsim::gauge gauge("gauge", bq27425());
    gauge.record("recorded");
    run([&] {
        gauge.queue("[{discharge: {current: 1 A, for: 1 min}}, {expect: cell.soc > 90 %}]");
        gauge.wait_for_steps();
        CHECK(sc_time_stamp() == sc_time(60, SC_SEC));
        CHECK(gauge.problems().at(0).kind == BQSIM_EXPECTATION_FAILED);
        CHECK(!gauge.finish());
    });
}

void slices()
{
    bqsim::gauge gauge("gauge", bq27425("steps: [{discharge: {current: 360 mA, for: 1000 s}}]"));
    sc_start(100, SC_SEC);
    CHECK(bqsim_now_ns(gauge.bench()) == 100000000000);
    CHECK(std::abs(gauge.truth().passed_ah + 0.01) < 1e-4);
    sc_start();
    CHECK(sc_time_stamp() == sc_time(1000, SC_SEC));
    sc_dt::uint64 deltas = sc_delta_count();
    gauge.set_current(0.036);
    sc_start(3600, SC_SEC);
    CHECK(sc_delta_count() - deltas < 3);
    CHECK(std::abs(gauge.truth().passed_ah + 0.064) < 1e-3);
}

// In step with the kernel, these 1000 s take a delta cycle for each of the chip's updates.
void ahead()
{
    bqsim::gauge gauge("gauge", bq27425("steps: [{discharge: {current: 360 mA, for: 1000 s}}]"));
    tlm_host host("host");
    host.i2c.bind(gauge.i2c);
    gauge.run_ahead();
    run([&] {
        wait(100, SC_SEC);
        CHECK(gauge.lead() == SC_ZERO_TIME && std::abs(gauge.truth().passed_ah + 0.01) < 1e-4);
        CHECK(host.read_word(address, design_capacity) == default_capacity_mah);
        sc_dt::uint64 deltas = sc_delta_count();
        gauge.wait_for_steps();
        CHECK(sc_time_stamp() == sc_time(1000, SC_SEC) && sc_delta_count() - deltas < 10);
        gauge.queue("rest: 1 min");
        CHECK(bqsim_delay_ms(gauge.bench(), 20000) == BQSIM_OK);
        CHECK(gauge.lead() == sc_time(20, SC_SEC));
        gauge.wait_for_steps();
        CHECK(sc_time_stamp() == sc_time(1060, SC_SEC));
    });
    gauge.queue("rest: 1 min");
    sc_start(10, SC_SEC);
    CHECK(gauge.lead() == sc_time(50, SC_SEC));
}

// Time 0 is the saved instant, even one beyond the range of the kernel's time.
void restored()
{
    bqsim_bench *old = bqsim_open_text("chip: bq27200\ncell: supply\nbus: {pullup: off}", nullptr);
    CHECK(bqsim_play(old, "[{rest: 300 d}, {save: old.json}]") == BQSIM_OK);
    bqsim_close(old);
    bqsim::gauge gauge("gauge", bqsim::scenario::text("restore: old.json\nsteps: [{rest: 7 s}]"));
    sc_start();
    CHECK(sc_time_stamp() == sc_time(7, SC_SEC));
    CHECK(gauge.evaluate("time") == 300 * 86400 + 7);
}

void overflow()
{
    sc_set_time_resolution(1, SC_FS);
    bqsim::gauge gauge("gauge", bq27425("steps: [{rest: 6 h}]"));
    expect_error("overflows after 5 hours", [] { sc_start(); });
}

void coarse()
{
    sc_set_time_resolution(10, SC_NS);
    bqsim::gauge gauge("gauge", bq27425());
    expect_error("must be 1 ns or finer", [] { sc_start(); });
}

void mistakes()
{
    bqsim::gauge gauge("gauge", bq27425());
    expect_error("has SCL SDA GPOUT BIN CE", [&] { gauge.pin("GPIO"); });
    expect_error("dischrge", [&] { gauge.queue("dischrge: 1 A"); });
    bqsim_delay_ms(gauge.bench(), 1);
    expect_error("has let time pass", [&] { gauge.truth(); });
    sc_signal_resolved line("line");
    gauge.hdq(line);
    expect_error("hdq is bound", [] { sc_start(); });
}

template <bool finishes>
void unreached()
{
    bqsim::gauge gauge("gauge", bq27425("steps: [{rest: 1 min}, {expect: 1 < 2}]"));
    sc_start(30, SC_SEC);
    if (!finishes)
        return;
    CHECK(!gauge.finish());
    CHECK(gauge.problems().at(0).kind == BQSIM_EXPECTATION_NOT_REACHED);
    CHECK(gauge.advice().at(0).name == "host.no-traffic");
}

} // namespace

int sc_main(int argc, char *argv[])
{
    const std::map<std::string, void (*)()> cases = {{"transactions", transactions},
                                                     {"stretch", stretch},
                                                     {"broken-rule", broken_rule},
                                                     {"hdq", hdq},
                                                     {"own-pins", own_pins<false>},
                                                     {"own-pins-ahead", own_pins<true>},
                                                     {"slices", slices},
                                                     {"restored", restored},
                                                     {"from-a-thread", from_a_thread},
                                                     {"overflow", overflow},
                                                     {"coarse", coarse},
                                                     {"mistakes", mistakes},
                                                     {"unreached", unreached<true>},
                                                     {"unfinished", unreached<false>},
                                                     {"ahead", ahead}};
    CHECK(argc == 2);
    cases.at(argv[1])();
    return 0;
}
