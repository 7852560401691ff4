/* Runs the program's sessions on the SystemC kernel. */
#pragma once

#include <stdbool.h>

struct error;
struct session;

/* Runs the session to its end. SystemC allows this once in a process. */
bool kernel_run(struct session *session, struct error *error);
