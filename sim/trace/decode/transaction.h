/* What crossed the wires between a start and a stop, or in one HDQ frame. */
#pragma once

#include "models/bus/port.h"
#include "sim/trace/decode/decoder.h"

enum { MOST_MESSAGES = 64, MOST_BYTES = 4096, MOST_HELD_NOTICES = 64 };

/* A run of bytes in one direction. A written byte's time is its end, a read one's its start. */
struct run {
    const uint8_t *bytes;
    const int64_t *times_ns;
    size_t count;
};

/* HDQ takes the form of I2C: a write of the command and any data, then any read. */
struct message {
    uint8_t address;
    bool reads, answered;
    bool continues; /* the rest of a message that outgrew MOST_BYTES */
    int64_t time_ns;
    struct run run;
    size_t accepted; /* of a write: the bytes before the first NACK */
};

enum ending {
    ENDING_WHOLE,
    ENDING_CUT_SHORT,
    ENDING_UNFINISHED,
    ENDING_NO_REPLY,
    ENDING_INTERRUPT
};

struct transaction {
    int64_t from_ns, to_ns;
    enum ending ending;
    size_t message_count;
    size_t counts[2]; /* these three: written, then read */
    uint8_t bytes[2][MOST_BYTES];
    int64_t times_ns[2][MOST_BYTES];
    struct message messages[MOST_MESSAGES];
};

static inline struct run run_part(struct run run, size_t first, size_t count)
{
    return (struct run){run.bytes + first, run.times_ns + first, count};
}

static inline struct run run_after(struct run run, size_t count)
{
    return run_part(run, count, run.count - count);
}
