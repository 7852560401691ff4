// Runs a session on the SystemC kernel: one process moves the bench, another begins the steps.
#include <cstdlib>
#include <systemc>

extern "C" {
#include "models/core/nanoseconds.h"
#include "sim/run/processes.h"
#include "sim/support/error.h"
#include "sim/systemc/kernel.h"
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
        SC_METHOD(play_steps);
        sensitive << step_due;
        dont_initialize();
    }

private:
    session *run;
    sc_core::sc_event bench_due, step_due;

    // Nothing can disturb the bench before the kernel's next activity, so it runs ahead to there.
    void advance_bench()
    {
        int64_t limit_ns = NEVER_NS;
        if (sc_core::sc_pending_activity())
            limit_ns = kernel_now_ns() +
                       static_cast<int64_t>(sc_core::sc_time_to_pending_activity().value());
        session_state state = session_advance(run, limit_ns);
        auto ahead_ns = static_cast<uint64_t>(session_now_ns(run) - kernel_now_ns());
        if (state != SESSION_OVER)
            (state == SESSION_STEP_DUE ? step_due : bench_due)
                .notify(sc_time::from_value(ahead_ns));
    }

    void play_steps()
    {
        session_play(run);
        bench_due.notify(sc_core::SC_ZERO_TIME);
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
