/* What the threads of all this process's descendants are doing, as /proc tells it. */
#pragma once

#include <stdbool.h>

enum activity {
    ACTIVITY_BUSY,          /* some thread can run */
    ACTIVITY_BLOCKED,       /* at one instant, none could */
    ACTIVITY_SINGLE_THREAD, /* there is one thread, whose state was not looked at */
};

bool threads_can_be_scanned(void);
/* `trust_single`: if there is only one thread, the caller knows what it is doing. */
enum activity threads_scan(bool trust_single);
/* Parents die before their children, so that none reports a death. Needs a subreaper. */
void threads_kill_all(void);
