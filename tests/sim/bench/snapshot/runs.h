/* Runs of scenarios whose files are in the scratch folder. */
#pragma once

#include "sim/bench/snapshot/snapshot.h"
#include "sim/run/session/session.h"
#include "tests/support/check.h"
#include "tests/support/files.h"

static inline struct scenario *scenario_of(const char *text)
{
    struct error error;
    struct scenario *scenario = scenario_parse(text, scratch_path("run.yaml"), NULL, &error);
    if (!scenario)
        fail_msg("%s\n%s", error.text, text);
    return scenario;
}

/* `listener` may be NULL. Returns the time at the end. */
static inline int64_t run_scenario(const char *text, const struct listener *listener)
{
    struct error error;
    struct scenario *scenario = scenario_of(text);
    struct session *session = session_new(scenario, &error);
    assert_non_null(session);
    if (listener)
        session_listen(session, listener);
    session_run(session, NEVER_NS);
    const struct outcome *outcome = session_outcome(session);
    if (outcome->stopped || outcome->failed_count)
        fail_msg("%s\n%s", outcome->stopped ? outcome->stop.text : "an expectation failed", text);
    int64_t end_ns = session_bench(session)->now_ns;
    session_free(session);
    scenario_free(scenario);
    return end_ns;
}

/* It lasts until the next call. */
static inline const struct snapshot *snapshot_in(const char *name)
{
    static struct snapshot snapshot;
    struct error error;
    if (!snapshot_load(scratch_path(name), &snapshot, &error))
        fail_msg("%s", error.text);
    return &snapshot;
}
