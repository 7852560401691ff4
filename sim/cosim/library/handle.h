/* What is behind a bqsim_bench, and what the files of the C library share. */
#pragma once

#include "bqsim/bqsim.h"
#include "sim/cosim/master/float_mode.h"
#include "sim/cosim/master/master.h"
#include "sim/run/report/run_folder.h"
#include "sim/run/report/samples.h"
#include "sim/scenario/reader/keys.h"

enum { LAST_ERROR_SIZE = 4096, PROBLEM_TEXT_SIZE = (MESSAGES_PER_RULE + 1) * MESSAGE_SIZE };

/* Begins each call of the API, and lasts until it returns. */
#define LIBRARY_CALL()                                                                             \
    struct float_mode float_mode __attribute__((cleanup(float_mode_leave)));                       \
    float_mode_enter(&float_mode)

/* The transaction of bqsim_i2c_begin. */
struct pending_transfer {
    struct i2c_message messages[MASTER_MOST_MESSAGES];
    size_t count; /* 0 if there is none */
};

struct user_device {
    bqsim_bench *handle;
    struct bqsim_device callbacks;
};

struct bqsim_bench {
    struct scenario *scenario;
    struct session *session;
    struct bench *bench;
    struct master master;
    int64_t opened_wall_ns;
    bool started, recording;
    struct history history;
    struct run_folder folder;
    struct pending_transfer pending;
    struct user_device devices[MAX_DEVICES];
    bool in_callback; /* of such a device, in the middle of an event */
    struct samples samples;
    char *samples_text;
    size_t samples_size;

    /* What the calls that return a pointer point to. */
    struct bqsim_truth truth;
    struct bqsim_advice advice;
    struct bqsim_decision decision;
    struct decision_text decision_text;
    struct bqsim_problem problem;
    char problem_text[PROBLEM_TEXT_SIZE];
};

/* Sets every member that the calls for time and pins need, which the program's module makes too. */
void library_wrap(bqsim_bench *handle, struct session *session);

/* Each sets the last error. Those that return an int return a status, for `return library_...`. */
int library_fail(enum bqsim_status status, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
int library_refuse(const struct error *error);
int library_over(const bqsim_bench *handle);
/* False for NULL. */
bool library_given(const void *argument, const char *name);
/* False unless a scenario could give that value to that key. */
bool library_in_range(const struct key *key, double value);

/* Lets all that is due at this instant happen. False for a NULL bench. */
bool library_settle(bqsim_bench *handle);
/* The same before a change: BQSIM_OK only if the run is still going. */
int library_enter(bqsim_bench *handle);

/* These two for calls that take no time, and so may come from a device's callback. */
bool library_settle_instant(bqsim_bench *handle);
int library_enter_instant(bqsim_bench *handle);
/* library_enter, for a gauge on that bus. */
int library_enter_bus(bqsim_bench *handle, enum bus_kind kind);

/* BQSIM_FAILED, with a list for the last error, if the run has not passed. */
int library_verdict(bqsim_bench *handle);

static inline int64_t library_length_ns(uint64_t count, int64_t unit_ns)
{
    return count > (uint64_t)(LONGEST_RUN_NS / unit_ns) ? LONGEST_RUN_NS : (int64_t)count * unit_ns;
}
