/*
 * A host from outside: a user's driver, program or firmware. Its calls block while the bench and
 * the scenario's steps run on. Each returns false, or does nothing, once the run is over.
 */
#pragma once

#include "sim/bench/bench.h"
#include "sim/run/session.h"

/* Beside enum bench_event: the scenario's last step is done. */
enum { GUEST_STEPS_DONE = 1 << 16 };

/* Waits until that time, or until one of `events`. `happened` may be NULL; it gets 0 at the time.
 */
bool guest_wait(struct session *session, int64_t until_ns, unsigned events, unsigned *happened);
bool guest_delay(struct session *session, int64_t length_ns);
/* Plays these steps beside the scenario's own, until they are done. */
bool guest_play(struct session *session, const struct step_list *steps);

/* Each waits for the bus master, and then for the end of its transfer. */
bool guest_i2c(struct session *session, const struct i2c_message *messages, size_t count,
               struct bus_result *result);
bool guest_hdq(struct session *session, const struct hdq_request *request,
               struct bus_result *result);
/* Takes effect once the bus master is free. */
bool guest_set_i2c_speed(struct session *session, double speed_hz);

/* Pulls a bus line low through a GPIO, or lets it go. */
void guest_drive_line(struct session *session, enum line line, bool low);
/* Puts a line of the host's output on the timeline. */
void guest_note(struct session *session, const char *text);
