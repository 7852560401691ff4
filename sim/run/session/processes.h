/* The halves of session_run, for a kernel that runs them as processes. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct session;

enum session_state { SESSION_AT_LIMIT, SESSION_STEP_DUE, SESSION_GUEST_DUE, SESSION_OVER };

/* Moves time on, and stops early when the next step is due. */
enum session_state session_advance(struct session *session, int64_t limit_ns);
/* Begins steps until one takes time. */
void session_play(struct session *session);
bool session_has_guest(const struct session *session);
/*
 * Runs the host from outside until it returns. It moves time on itself, and calls `play` when a
 * step is due, which must see to it that session_play is called.
 */
void session_run_guest(struct session *session, void (*play)(void *context), void *context);
int64_t session_now_ns(const struct session *session);
