/*
 * A host from outside: a user's driver, program or firmware. Its calls block while the bench and
 * the scenario's steps run on. Each returns false, or does nothing, once the run is over.
 */
#pragma once

#include "sim/bench/wiring/bench.h"
#include "sim/run/session/session.h"

bool guest_delay(struct session *session, int64_t length_ns);

/* Each waits for the bus master, and then for the end of its transfer. */
bool guest_i2c(struct session *session, const struct i2c_message *messages, size_t count,
               struct bus_result *result);
bool guest_hdq(struct session *session, const struct hdq_request *request,
               struct bus_result *result);
/* Takes effect once the bus master is free. */
bool guest_set_i2c_speed(struct session *session, double speed_hz);

/* Pulls a bus line low through a GPIO, or lets it go. */
void guest_drive_line(struct session *session, enum line line, bool low);
enum guest_level { GUEST_LOW, GUEST_HIGH, GUEST_FLOAT };
/* Drives one of the gauge's pins. High is the bus's voltage, or more if the pin needs it. */
void guest_drive_pin(struct session *session, unsigned pin, enum guest_level level);
/* Puts a line of the host's output on the timeline. */
void guest_note(struct session *session, const char *text);
