#include "sim/cosim/systemc/kernel.h"

#include "sim/cosim/library/handle.h"
#include "sim/cosim/systemc/platform.h"

static void run_host(bqsim_bench *handle)
{
    session_run_host(handle->session);
}

bool kernel_run(struct session *session, struct error *error)
{
    bqsim_bench handle = {0};
    library_wrap(&handle, session);
    bool ran = platform_run(&handle, session_has_host(session) ? run_host : NULL, error);
    /* However the kernel stopped, what the run left undone must count. */
    session_end(session);
    return ran;
}
