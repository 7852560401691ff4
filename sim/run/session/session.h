/* One run of a scenario: the bench, the steps and the built-in host. */
#pragma once

#include "sim/bench/rules/violations.h"
#include "sim/bench/wiring/listener.h"
#include "sim/run/session/advice.h"
#include "sim/scenario/reader/scenario.h"

struct expectation {
    const struct step *step;
    int64_t time_ns;
    bool passed;
    const char *detail; /* of a failure: the values involved */
};

enum { MAX_LISTED_EXPECTATIONS = 10000 };

struct outcome {
    /* In order. Past the limit passes are only counted, and so are failures past twice that. */
    struct expectation *expectations;
    size_t listed;
    uint64_t passed_count, failed_count;
    /* Once the run is over: the `expect` steps that never ran, in order. */
    const struct step **not_reached;
    size_t not_reached_count;
    const struct saved_value *values; /* by slot */
    const struct violations *violations;
    bool stopped;          /* it could not go on: a time-out, a failed host, an interrupt */
    struct error stop;     /* why */
    size_t steps_not_done; /* top-level steps that the end of the run cut off */
    struct advice_list advice;
};

struct host_traffic;
struct session;

/* The scenario must outlive it. Nothing has happened yet, so listeners can be added. */
struct session *session_new(const struct scenario *scenario, struct error *error);
void session_free(struct session *session);
void session_listen(struct session *session, const struct listener *listener);

/* What ends a run that has a host from outside, besides `duration`. */
enum ending {
    ENDS_WITH_STEPS, /* or, if there are none, when the host returns; `duration` overrides both */
    ENDS_WITH_HOST,
    ENDS_NEVER
};

/*
 * Gives the session a host from outside, which uses sim/cosim/master/master.h. Running the session
 * calls `main`, which returns when it likes, or when the run is over. If `main` is NULL, the
 * session's owner is that host, and does not run the session.
 */
void session_attach(struct session *session, enum ending ending,
                    void (*main)(struct session *session, void *context), void *context);
/* Whether there is a `main` that has not returned, and the call of it, for a kernel's thread. */
bool session_has_host(const struct session *session);
void session_run_host(struct session *session);
/* Lets time pass until `host.start`, as session_run_host does. False if the run ends first. */
bool session_start_host(struct session *session);
struct host_traffic *session_host_traffic(struct session *session);

/* Beside enum bench_event: the scenario's last step is done; so is that of session_begin_beside. */
enum { SESSION_STEPS_DONE = 1 << 16, SESSION_BESIDE_DONE = 1 << 17 };

/* For that host. Each blocks while the run goes on, and returns false once it is over. */
/* Waits until that time or one of `events`. `happened` may be NULL; it gets 0 at the time. */
bool session_wait(struct session *session, int64_t until_ns, unsigned events, unsigned *happened);
/* Plays these steps beside the scenario's own, until they are done. */
bool session_play_beside(struct session *session, const struct step_list *steps);

/* The same without blocking: they play on during the host's other calls. */
bool session_begin_beside(struct session *session, const struct step_list *steps,
                          struct error *error);
bool session_is_playing(const struct session *session, const struct step_list *steps);

/*
 * For a run whose samples go to a file, so that they cannot fill the disk: refuses one that is sure
 * to make too many, and else stops it when it has.
 */
bool session_limit_samples(struct session *session, struct error *error);
/* Ends the run here, as it stands. */
void session_end(struct session *session);
bool session_is_over(const struct session *session);
/* Top-level steps that have not been completed. */
size_t session_steps_left(const struct session *session);
bool session_has_steps_left(const struct session *session);
/* The time of the next thing that the bench, the steps or the built-in host will do. */
int64_t session_deadline_ns(const struct session *session);
/* Takes up the steps and saved names that the scenario has gained since the session began. */
bool session_follow_scenario(struct session *session, struct error *error);

/* Writes the state at this instant to a file, and changes nothing. */
bool session_save(const struct session *session, const char *path, struct error *error);

/* Runs without SystemC, to the end or to limit_ns. Returns whether the run is over. */
bool session_run(struct session *session, int64_t limit_ns);
/* `beat` is called every few thousand events, to show progress or to stop the run. */
void session_set_heartbeat(struct session *session, void (*beat)(void *context), void *context);
/* Ends the run as failed. May be called by a listener. */
void session_stop(struct session *session, const char *reason);
/* Adds to the outcome's advice, at any time. `name` must be a literal. */
void session_advise(struct session *session, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

const struct scenario *session_scenario(const struct session *session);
struct bench *session_bench(struct session *session);
const struct outcome *session_outcome(const struct session *session);
bool outcome_passed(const struct outcome *outcome, bool strict);
