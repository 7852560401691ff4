// Runs a session on the SystemC kernel. The bench, the steps and a blocking host are its processes.
#include <cstdlib>
#include <systemc>

extern "C" {
#include "models/core/nanoseconds.h"
#include "sim/base/support/error.h"
#include "sim/cosim/systemc/kernel.h"
#include "sim/run/session/processes.h"
}

namespace
{

using sc_core::sc_time;

// The resolution is 1 ns, so a time's value is the bench's own.
int64_t kernel_now_ns()
{
    return static_cast<int64_t>(sc_core::sc_time_stamp().value());
}

class session_module : public sc_core::sc_module
{
public:
    SC_HAS_PROCESS(session_module);

    session_module(const sc_core::sc_module_name &name, session *to_run)
        : sc_module(name), run(to_run)
    {
        SC_METHOD(advance_bench);
        sensitive << bench_due;
        if (session_has_guest(run)) {
            dont_initialize();
            SC_THREAD(run_guest);
            set_stack_size(guest_stack_bytes);
        }
        SC_METHOD(play_steps);
        sensitive << step_due;
        dont_initialize();
    }

private:
    static constexpr size_t guest_stack_bytes = size_t{8} << 20;
    session *run;
    sc_core::sc_event bench_due, step_due, steps_played;

    sc_time lead() const
    {
        return sc_time::from_value(static_cast<uint64_t>(session_now_ns(run) - kernel_now_ns()));
    }

    // A blocked host moves the bench itself, and meets the kernel only when a step is due.
    void run_guest()
    {
        auto yield_to_steps = [](void *module) {
            auto *self = static_cast<session_module *>(module);
            self->step_due.notify(self->lead());
            self->wait(self->steps_played);
        };
        session_run_guest(run, yield_to_steps, this);
        bench_due.notify(lead());
    }

    // Nothing can disturb the bench before the kernel's next activity, so it runs ahead to there.
    void advance_bench()
    {
        int64_t limit_ns = NEVER_NS;
        if (sc_core::sc_pending_activity())
            limit_ns = kernel_now_ns() +
                       static_cast<int64_t>(sc_core::sc_time_to_pending_activity().value());
        session_state state = session_advance(run, limit_ns);
        if (state != SESSION_OVER)
            (state == SESSION_STEP_DUE ? step_due : bench_due).notify(lead());
    }

    void play_steps()
    {
        session_play(run);
        (session_has_guest(run) ? steps_played : bench_due).notify(sc_core::SC_ZERO_TIME);
    }
};

} // namespace

// The library insists on this name. The program has a main of its own.
int sc_main(int /*argc*/, char * /*argv*/[])
{
    return EXIT_FAILURE;
}

bool kernel_run(session *session, error *error)
{
    try {
        sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
        session_module bench("bench", session);
        sc_core::sc_start();
        return true;
    } catch (const std::exception &problem) {
        return fail(error, "SystemC: %s", problem.what());
    }
}
