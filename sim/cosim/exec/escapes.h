/* The system calls by which a program could leave the simulation. */
#pragma once

#include <linux/seccomp.h>

#include "sim/base/support/error.h"

/* Holds them up, for this process and its descendants. Returns the listener, or -1 and errno. */
int escapes_install_filter(void);
/* Whether one that is held up is harmless. */
bool escapes_allow(const struct seccomp_notif *call, const char *preload, const char *folder,
                   struct error *error);
