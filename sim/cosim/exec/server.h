/* Runs a Linux program as a session's host: serves its transfers and keeps its time. */
#pragma once

#include "sim/cosim/exec/folder.h"
#include "sim/run/session/session.h"

/* The caller fills in the first four fields and zeroes the rest. */
struct exec_host {
    char *const *words;        /* the program's name and arguments, then NULL */
    struct scenario *scenario; /* the session's, to which `bqsim ctl` adds */
    int bus;
    bool (*interrupted)(void);
    struct exec_folder folder;
};

/* Running the session then runs the program, and ends every child of this process after it. */
bool exec_host_attach(struct exec_host *host, struct session *session, struct error *error);
void exec_host_free(struct exec_host *host);
