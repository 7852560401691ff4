/* What the kernel does when a timer expires. */
#pragma once

#include "sim/cosim/exec/folder.h"

/*
 * Counts the expiries up to now, unless the timer is no longer due at that time. Returns whether
 * that may have woken a thread: it has not if the last expiry is still pending.
 */
bool timer_expire(const struct exec_folder *folder, struct slot *slot, int64_t due_ns);
/* Nothing will look at the timer before that time, so the expiries until then are counted as one.
 */
void timer_skip_to(struct slot *slot, int64_t until_ns);
bool timer_file_is_open(const struct exec_folder *folder, const struct slot *slot);
