/* Advice on the set-up of a scenario's gauge. */
#pragma once

#include "sim/run/session/session.h"

/* Judges the stored values as they are now, and adds to the session's advice. */
void session_review_setup(struct session *session);
/*
 * For a session that will not run: stores what its `configure` steps would, and judges that. The
 * session is then fit only to be freed.
 */
void session_preview_setup(struct session *session);
