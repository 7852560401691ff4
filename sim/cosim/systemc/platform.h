/* The program's platform: a bqsim::gauge that runs ahead, and a thread for a blocking host. */
#pragma once

#include "bqsim/bqsim.h"

struct error;

/* Simulates until the bench's run is over. `host` may be NULL. */
bool platform_run(bqsim_bench *bench, void (*host)(bqsim_bench *bench), struct error *error);
