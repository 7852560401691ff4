/* What the threads of all this process's descendants are doing, as /proc tells it. */
#pragma once

#include <stdbool.h>

enum activity {
    ACTIVITY_BUSY,     /* some thread can run */
    ACTIVITY_BLOCKED,  /* at one instant, none could */
    ACTIVITY_SOLITARY, /* there is one thread, whose state was not looked at */
};

bool census_is_possible(void);
/* `trust_solitary`: the caller knows what a lone thread is doing. */
enum activity census_take(bool trust_solitary);
/* Parents die before their children, so that none reports a death. Needs a subreaper. */
void census_kill_all(void);
