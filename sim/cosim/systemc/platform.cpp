#include "bqsim/systemc.hpp"

#include <cstdlib>

extern "C" {
#include "models/core/nanoseconds.h"
#include "sim/base/support/error.h"
#include "sim/cosim/systemc/platform.h"
}

// The library insists on this name. The program has a main of its own.
int sc_main(int /*argc*/, char * /*argv*/[])
{
    return EXIT_FAILURE;
}

bool platform_run(bqsim_bench *bench, void (*host)(bqsim_bench *bench), error *error)
{
    try {
        sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
        bqsim::gauge gauge("gauge", bench);
        gauge.run_ahead();
        sc_core::sc_spawn_options options;
        options.set_stack_size(8 << 20);
        if (host)
            sc_core::sc_spawn([&] { host(gauge.bench()); }, "host", &options);
        sc_core::sc_start(sc_core::sc_time::from_value(LONGEST_RUN_NS));
        gauge.bench(); // catches up with what is left of the run after its steps
        return true;
    } catch (const std::exception &problem) {
        return fail(error, "SystemC: %s", problem.what());
    }
}
