/* Collects a bus's edges for a reader that can wait, which is far cheaper than a call for each. */
#pragma once

#include "models/bus/port.h"

/* A stamp is an edge's time above these bits, and its line in them. Each edge inverts its line. */
enum { EDGE_LINE_BITS = 2, EDGE_LINE_MASK = (1 << EDGE_LINE_BITS) - 1 };

/* The spare places are always free, after the last stamp. */
enum { EDGE_LOG_FULL = 1024, EDGE_LOG_SPARE = 24 };

struct edge_log {
    void (*take)(void *context, const uint64_t *stamps, unsigned count);
    void *context;
    unsigned count;
    uint64_t stamps[EDGE_LOG_FULL + EDGE_LOG_SPARE];
};

static inline uint64_t edge_stamp(int64_t time_ns, enum line line)
{
    return (uint64_t)time_ns << EDGE_LINE_BITS | line;
}

static inline int64_t edge_time_ns(uint64_t stamp)
{
    return (int64_t)(stamp >> EDGE_LINE_BITS);
}

static inline enum line edge_line(uint64_t stamp)
{
    return (enum line)(stamp & EDGE_LINE_MASK);
}

static inline void edge_log_flush(struct edge_log *log)
{
    log->take(log->context, log->stamps, log->count);
    log->count = 0;
}

/* Takes in the stamps that have been put in the spare places. */
static inline void edge_log_grow(struct edge_log *log, unsigned count)
{
    log->count += count;
    if (log->count >= EDGE_LOG_FULL)
        edge_log_flush(log);
}

static inline void edge_log_add(struct edge_log *log, int64_t time_ns, enum line line)
{
    log->stamps[log->count] = edge_stamp(time_ns, line);
    edge_log_grow(log, 1);
}
