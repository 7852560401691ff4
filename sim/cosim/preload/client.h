/* The program's end of the channel. All of it may be used from any thread or signal handler. */
#pragma once

#include "sim/cosim/exec/channel.h"

/* NULL outside `bqsim exec`, where every call passes through. The rest needs a channel. */
struct channel *client_channel(void);
const char *client_folder(void);

struct slot *client_take(enum slot_kind kind, int64_t due_ns);
void client_post(struct slot *slot);
/* False if the slot was withdrawn, because a signal's handler ran. */
bool client_await(struct slot *slot, bool interruptible);
/* Takes a posted slot back, or else awaits its answer. */
void client_withdraw(struct slot *slot);
void client_release(struct slot *slot);
/* Gives up a posted slot, from a handler of _pthread_cleanup_push. */
void client_leave(void *slot);

/* False if a signal's handler ran first. */
bool client_sleep_until(int64_t due_ns);
/* Lets a little time pass, mostly without the server. Returns the time. */
int64_t client_spend(int64_t length_ns);
/* The time, at a cost that grows for as long as the thread does nothing but ask for it. */
int64_t client_read_clock(void);
