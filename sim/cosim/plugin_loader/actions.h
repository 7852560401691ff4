/*
 * What a plugin did to the bench, and when. Runs repeat, so this is enough for another process to
 * bring a new session to where the plugin's was lost.
 */
#pragma once

#include "sim/cosim/master/master.h"

enum { ACTION_LOG_BYTES = 64 << 20 };

enum action {
    ACTION_DRIVE, /* 4 * net + enum bqsim_drive */
    ACTION_UART,  /* whether it pulls HDQ low */
    ACTION_SPEED,
    ACTION_STRETCH_LIMIT,
    ACTION_GAP,
    ACTION_HDQ,
    ACTION_I2C,
    ACTION_PRINT,
    ACTION_REMARK
};

/* Zeroed at first. Only the pages in use take memory. */
struct action_log {
    int64_t reached_ns; /* the log is complete up to here */
    int64_t last_ns;
    size_t length;
    bool full;
    uint8_t bytes[ACTION_LOG_BYTES];
};

/* Each takes a NULL log, and is called before the action. */
void actions_add(struct action_log *log, int64_t now_ns, enum action action, uint64_t value);
void actions_add_hdq(struct action_log *log, int64_t now_ns, const struct hdq_request *request);
void actions_add_i2c(struct action_log *log, int64_t now_ns, const struct i2c_message *messages,
                     size_t count);
void actions_add_text(struct action_log *log, int64_t now_ns, enum action action, const char *text,
                      size_t length);

static inline void actions_reach(struct action_log *log, int64_t now_ns)
{
    if (log && !log->full)
        log->reached_ns = now_ns;
}

/* As the session's host. False if the log is damaged. */
bool actions_replay(const struct action_log *log, struct session *session);
