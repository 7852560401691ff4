// A gauge on its cell, as a module for a SystemC platform. The scenario's steps run alongside.
// It is all in this header, so it works with the platform's own build of SystemC, 2.3.2 or later.
#ifndef BQSIM_SYSTEMC_HPP
#define BQSIM_SYSTEMC_HPP

#include <algorithm>
#include <deque>
#include <iostream>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <vector>

// <tlm> comes first: it turns on the dynamic processes that sockets need.
#include <tlm>

#include <systemc>
#include <tlm_utils/simple_target_socket.h>

#include "bqsim.h"

namespace bqsim
{

// `overrides` are "KEY=VALUE", as for --set.
struct scenario {
    std::string source;
    bool is_path;
    std::vector<std::string> overrides;

    static scenario file(std::string path, std::vector<std::string> overrides = {})
    {
        return {std::move(path), true, std::move(overrides)};
    }

    static scenario text(std::string yaml, std::vector<std::string> overrides = {})
    {
        return {std::move(yaml), false, std::move(overrides)};
    }
};

// A payload is one I2C message: a 7-bit address, a read or a write, and its bytes. This optional
// extension puts other messages before it in the same transaction, joined by repeated starts.
struct i2c_extension : tlm::tlm_extension<i2c_extension> {
    std::vector<bqsim_i2c_message> before;
    bqsim_status status = BQSIM_OK; // set by the gauge

    tlm::tlm_extension_base *clone() const override
    {
        return new i2c_extension(*this);
    }

    void copy_from(const tlm::tlm_extension_base &other) override
    {
        *this = static_cast<const i2c_extension &>(other);
    }
};

struct problem {
    bqsim_problem_kind kind;
    std::string rule; // empty if it is about no rule
    uint64_t count, first_ns;
    std::string message;
    std::string basis{}; // of a rule's limit: "documented", "observed" or "assumed"
};

struct advice {
    std::string name, message;
};

// The kernel does not tell where an sc_start(duration) will end, so by default the bench is never
// ahead. It wakes for its own events while someone could notice them, and else catches up when
// asked.
class gauge : public sc_core::sc_module
{
public:
    // All are optional. The lines are open-drain: drive '0' or 'Z', and read 'Z' as high.
    sc_core::sc_inout_resolved scl{"scl"}, sda{"sda"}, hdq{"hdq"};
    tlm_utils::simple_target_socket_optional<gauge> i2c{"i2c"};

    using SC_CURRENT_USER_MODULE = gauge;

    gauge(const sc_core::sc_module_name &name, const scenario &from)
        : gauge(name, open(from), bqsim_close)
    {
    }

    // Around a bench that is open already. It stays the caller's, and must outlive the module.
    gauge(const sc_core::sc_module_name &name, bqsim_bench *opened)
        : gauge(name, opened, [](bqsim_bench *) {})
    {
    }

    // A platform that never asked for the verdict is still told of a bad one.
    ~gauge() override
    {
        if (!finished && handle.get_deleter() == bqsim_close &&
            bqsim_finish(handle.get()) == BQSIM_FAILED)
            std::cerr << "bqsim: " << name() << ": finish() was not called, and the run failed:\n"
                      << bqsim_last_error() << '\n';
    }

    // Lets the bench get ahead of the kernel. Its steps run on to the kernel's next activity, even
    // past the end of an sc_start(duration), and a thread may make calls of bqsim.h that take time.
    void run_ahead()
    {
        may_lead = true;
    }

    // How far the bench is ahead. A thread that has let time pass waits for this long.
    sc_core::sc_time lead() const
    {
        return time_until(bench_ns());
    }

    // One of the gauge's own pins, to bind: pin("GPOUT").
    sc_core::sc_inout_resolved &pin(const std::string &pin_name)
    {
        for (const pin_state &each : pins)
            if (pin_name == each.name)
                return *each.port;
        fail("there is no pin " + pin_name + "; " + pin_list());
    }

    // The bench at the kernel's time, for any call of bqsim.h that takes no time. Ask for it anew
    // after a wait.
    bqsim_bench *bench()
    {
        catch_up();
        if (sc_core::sc_is_running())
            touched.notify(sc_core::SC_ZERO_TIME);
        return handle.get();
    }

    // Each is the call of bqsim.h with that name. Bad input is a SystemC error of type "bqsim".
    void record(const std::string &folder)
    {
        check(bqsim_record(handle.get(), folder.c_str()));
    }

    void save(const std::string &path)
    {
        check(bqsim_save(bench(), path.c_str()));
    }

    void queue(const std::string &steps)
    {
        check(bqsim_queue(bench(), steps.c_str()));
    }

    void set_current(double current_a)
    {
        check(bqsim_set_current(bench(), current_a));
    }

    void set_power(double power_w)
    {
        check(bqsim_set_power(bench(), power_w));
    }

    double evaluate(const std::string &expression)
    {
        double value = 0;
        check(bqsim_evaluate(bench(), expression.c_str(), &value));
        return value;
    }

    bqsim_truth truth()
    {
        return *bqsim_get_truth(bench());
    }

    // Broken rules, failed expectations and the like, so far.
    std::vector<problem> problems()
    {
        std::vector<problem> all;
        int count = bqsim_problem_count(bench());
        for (int index = 0; index < count; index++) {
            const bqsim_problem &one = *bqsim_get_problem(handle.get(), index);
            all.push_back({one.kind, one.rule, one.count, one.first_ns, one.message, one.basis});
        }
        return all;
    }

    // Advice fails no run. Some comes only with finish().
    std::vector<bqsim::advice> advice()
    {
        std::vector<bqsim::advice> all;
        int count = bqsim_advice_count(bench());
        for (int index = 0; index < count; index++) {
            const bqsim_advice &one = *bqsim_get_advice(handle.get(), index);
            all.push_back({one.name, one.message});
        }
        return all;
    }

    // Blocks the calling thread until the scenario's steps, and those queued, are done.
    void wait_for_steps()
    {
        while (bqsim_steps_running(bench()) > 0 && !over)
            sc_core::wait(steps_done);
    }

    // Ends the run and writes any recording. If it did not pass, a warning says why.
    bool finish()
    {
        int status = check(bqsim_finish(bench()));
        over = finished = true;
        if (status != BQSIM_OK)
            warn(bqsim_last_error());
        return status == BQSIM_OK;
    }

    const char *kind() const override
    {
        return "bqsim::gauge";
    }

private:
    struct pin_state {
        const char *name;
        uint32_t bit;
        sc_core::sc_inout_resolved *port;
        bool bound = false, written = false, pulling = false;
        bqsim_drive outside = BQSIM_FLOAT;
    };

    std::unique_ptr<bqsim_bench, void (*)(bqsim_bench *)> handle;
    std::vector<pin_state> pins;
    std::deque<sc_core::sc_inout_resolved> own_ports;
    std::deque<sc_core::sc_signal_resolved> tie_offs;
    sc_core::sc_event event_due, touched, transfer_done, steps_done;
    sc_core::sc_event_or_list triggers;
    sc_core::sc_mutex master{"master"};
    std::deque<std::vector<uint8_t>> bytes; // of each message in the transfer
    uint64_t ticks_per_ns = 0;
    uint64_t origin_ns; // the bench's time at the kernel's 0; later, if it was restored
    int transfer_status = BQSIM_OK;
    bool may_lead = false, any_bound = false, had_steps = false, over = false, finished = false;
    bool warned_of_range = false, warned_of_conflict = false;

    void warn(const std::string &text) const
    {
        SC_REPORT_WARNING("bqsim", (name() + (": " + text)).c_str());
    }

    [[noreturn]] void fail(const std::string &text) const
    {
        SC_REPORT_ERROR("bqsim", (name() + (": " + text)).c_str());
        throw std::runtime_error(text); // the platform has told SystemC not to throw
    }

    int check(int status) const
    {
        if (status == BQSIM_ERROR)
            fail(bqsim_last_error());
        return status;
    }

    gauge(const sc_core::sc_module_name &name, bqsim_bench *opened, void (*close)(bqsim_bench *))
        : sc_module(name), handle(opened, close), origin_ns(bqsim_now_ns(opened))
    {
        if (!handle)
            fail(bqsim_last_error());
        for (int index = 0; const char *pin_name = bqsim_pin_name(handle.get(), index); index++)
            pins.push_back({pin_name, 1U << index, &port_for(pin_name)});
        i2c.register_b_transport(this, &gauge::b_transport);
        SC_METHOD(follow);
    }

    static bqsim_bench *open(const scenario &from)
    {
        std::vector<const char *> overrides(from.overrides.size() + 1);
        for (size_t i = 0; i < from.overrides.size(); i++)
            overrides[i] = from.overrides[i].c_str();
        return (from.is_path ? bqsim_open : bqsim_open_text)(from.source.c_str(), overrides.data());
    }

    sc_core::sc_inout_resolved &port_for(const std::string &pin_name)
    {
        if (pin_name == "SCL")
            return scl;
        if (pin_name == "SDA")
            return sda;
        if (pin_name == "HDQ")
            return hdq;
        own_ports.emplace_back(pin_name.c_str());
        return own_ports.back();
    }

    bool is_line(const pin_state &each) const
    {
        return each.port == &scl || each.port == &sda || each.port == &hdq;
    }

    std::string pin_list() const
    {
        std::string list = "this chip, on this bus, has";
        for (const pin_state &each : pins)
            list.append(" ").append(each.name);
        return list;
    }

    // SystemC wants every port bound, so one that the platform left gets a signal of its own.
    void tie_off(sc_core::sc_inout_resolved &port)
    {
        tie_offs.emplace_back(sc_core::sc_gen_unique_name("unbound"));
        port.bind(tie_offs.back());
    }

    void before_end_of_elaboration() override
    {
        for (sc_core::sc_inout_resolved *line : {&scl, &sda, &hdq}) {
            auto is_it = [line](const pin_state &each) { return each.port == line; };
            if (std::any_of(pins.begin(), pins.end(), is_it))
                continue;
            if (line->bind_count() > 0)
                fail(line->basename() + (" is bound, but " + pin_list()));
            tie_off(*line);
        }
        for (pin_state &each : pins) {
            each.bound = each.port->bind_count() > 0;
            any_bound |= each.bound;
            if (!each.bound)
                tie_off(*each.port);
        }
    }

    void end_of_elaboration() override
    {
        ticks_per_ns = sc_core::sc_time(1, sc_core::SC_NS).value();
        if (ticks_per_ns == 0)
            fail("the time resolution is " + sc_core::sc_get_time_resolution().to_string() +
                 ", and must be 1 ns or finer");
        triggers |= event_due | touched;
        for (const pin_state &each : pins)
            if (each.bound)
                triggers |= each.port->value_changed_event();
    }

    uint64_t range_ns() const
    {
        return sc_core::sc_max_time().value() / ticks_per_ns;
    }

    std::string range_text() const
    {
        constexpr uint64_t ns_per_hour = 3600000000000;
        uint64_t hours = range_ns() / ns_per_hour;
        return "at a resolution of " + sc_core::sc_get_time_resolution().to_string() +
               ", SystemC's time overflows after " +
               (hours < 72 ? std::to_string(hours) + " hours"
                           : std::to_string(hours / 24) + " days") +
               ". Call sc_set_time_resolution(1, SC_NS) first in sc_main";
    }

    uint64_t bench_ns() const
    {
        return bqsim_now_ns(handle.get()) - origin_ns;
    }

    void catch_up()
    {
        if (over)
            return;
        uint64_t now_ns = ticks_per_ns ? sc_core::sc_time_stamp().value() / ticks_per_ns : 0;
        if (bench_ns() > now_ns && may_lead)
            return;
        if (bench_ns() > now_ns)
            fail("a call of bqsim.h has let time pass. In a platform only the kernel may: use "
                 "queue(), wait() and the socket");
        // Another process's wait can overflow unseen, so the warning comes at half the range.
        if (now_ns > 0 && !warned_of_range && now_ns > range_ns() / 2) {
            warned_of_range = true;
            warn(range_text());
        }
        over = check(bqsim_delay_ns(handle.get(), now_ns - bench_ns())) == BQSIM_OVER;
    }

    // While the gauge pulls a signal low, another's '0' is hidden, and is seen when it lets go.
    void sample(pin_state &each)
    {
        sc_dt::sc_logic level = each.port->read();
        bool conflict = level == sc_dt::SC_LOGIC_X;
        if (conflict && is_line(each) && !warned_of_conflict) {
            warned_of_conflict = true;
            warn(std::string(each.name) + " is 'X'. It is open-drain: drive '0' or 'Z', not '1'");
        }
        if (each.pulling && (is_line(each) || !conflict))
            return;
        bqsim_drive outside = BQSIM_FLOAT;
        if (level == sc_dt::SC_LOGIC_0 || (conflict && !each.pulling))
            outside = BQSIM_LOW;
        else if (level != sc_dt::SC_LOGIC_Z && !is_line(each))
            outside = BQSIM_HIGH;
        if (outside != each.outside)
            check(bqsim_pin_drive(handle.get(), each.name, outside));
        each.outside = outside;
    }

    void drive(pin_state &each, bool low)
    {
        // A pin that only follows the platform must not hold itself low.
        low = low && (is_line(each) || each.outside == BQSIM_FLOAT);
        if (each.written && low == each.pulling)
            return;
        each.written = true;
        each.pulling = low;
        each.port->write(low ? sc_dt::SC_LOGIC_0 : sc_dt::SC_LOGIC_Z);
        touched.notify(sc_core::SC_ZERO_TIME);
    }

    void drive_pins()
    {
        uint32_t pulled = bqsim_pins_pulled(handle.get());
        for (pin_state &each : pins)
            if (each.bound)
                drive(each, !over && (pulled & each.bit) != 0);
    }

    sc_core::sc_time time_until(uint64_t time_ns) const
    {
        if (ticks_per_ns && time_ns > range_ns())
            fail(range_text());
        uint64_t now = sc_core::sc_time_stamp().value();
        return sc_core::sc_time::from_value(std::max(time_ns * ticks_per_ns, now) - now);
    }

    // Nothing can disturb or see the bench before the kernel's next activity. False if that is now.
    bool run_to_next_activity()
    {
        sc_core::sc_time next = sc_core::sc_time_stamp() + sc_core::sc_time_to_pending_activity();
        uint64_t length_ns = next.value() / ticks_per_ns - bench_ns();
        if (length_ns > 0)
            check(bqsim_run_steps_for(handle.get(), length_ns));
        return length_ns > 0;
    }

    // The one process that writes the pins, since a resolved signal takes each for a driver.
    void follow()
    {
        catch_up();
        if (lead() != sc_core::SC_ZERO_TIME)
            return next_trigger(lead());
        for (pin_state &each : pins)
            if (each.written)
                sample(each);
        if (transfer_status == BQSIM_BUSY) {
            transfer_status = bqsim_i2c_poll(handle.get());
            if (transfer_status != BQSIM_BUSY)
                transfer_done.notify(sc_core::SC_ZERO_TIME);
        }
        if (any_bound)
            drive_pins();
        bool has_steps = !over && bqsim_steps_running(handle.get()) > 0;
        if (had_steps && !has_steps)
            steps_done.notify(sc_core::SC_ZERO_TIME);
        had_steps = has_steps;

        event_due.cancel();
        bool watched = !over && (any_bound || transfer_status == BQSIM_BUSY);
        if (may_lead && has_steps && !watched && run_to_next_activity())
            event_due.notify(lead());
        else if (watched || has_steps)
            event_due.notify(time_until(bqsim_next_event_ns(handle.get()) - origin_ns));
        next_trigger(triggers);
    }

    void await_transfer()
    {
        while (transfer_status == BQSIM_BUSY)
            sc_core::wait(transfer_done);
    }

    // The bench works on copies, so a transfer can run to its end if its thread is reset or killed.
    int transfer(const std::vector<bqsim_i2c_message> &messages)
    {
        std::lock_guard<sc_core::sc_mutex> turn(master);
        await_transfer();
        std::vector<bqsim_i2c_message> copies = messages;
        bytes.clear();
        for (bqsim_i2c_message &copy : copies)
            if (copy.data)
                copy.data = bytes.emplace(bytes.end(), copy.data, copy.data + copy.length)->data();
        transfer_status = bqsim_i2c_begin(bench(), copies.data(), copies.size());
        await_transfer();
        for (size_t i = 0; i < copies.size(); i++)
            if (copies[i].read && copies[i].data)
                std::copy_n(copies[i].data, copies[i].length, messages[i].data);
        return check(transfer_status);
    }

    static tlm::tlm_response_status refusal(const tlm::tlm_generic_payload &payload)
    {
        if (payload.get_address() > 0x7F)
            return tlm::TLM_ADDRESS_ERROR_RESPONSE;
        if (payload.get_byte_enable_ptr())
            return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
        if (!payload.is_read() && !payload.is_write())
            return tlm::TLM_COMMAND_ERROR_RESPONSE;
        return tlm::TLM_OK_RESPONSE;
    }

    void b_transport(tlm::tlm_generic_payload &payload, sc_core::sc_time &delay)
    {
        payload.set_response_status(refusal(payload));
        if (payload.is_response_error())
            return;
        auto *extension = payload.get_extension<i2c_extension>();
        auto messages = extension ? extension->before : std::vector<bqsim_i2c_message>{};
        messages.push_back({static_cast<uint8_t>(payload.get_address()), payload.is_read(),
                            payload.get_data_length(), payload.get_data_ptr()});
        sc_core::wait(delay);
        delay = sc_core::SC_ZERO_TIME;
        int status = transfer(messages);
        if (extension)
            extension->status = static_cast<bqsim_status>(status);
        if (status != BQSIM_OK)
            payload.set_response_status(status == BQSIM_ADDRESS_NACK
                                            ? tlm::TLM_ADDRESS_ERROR_RESPONSE
                                            : tlm::TLM_GENERIC_ERROR_RESPONSE);
    }
};

} // namespace bqsim

#endif
