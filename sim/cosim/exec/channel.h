/*
 * The memory that `bqsim exec` shares with every process of its program. A thread takes a slot,
 * fills it in, posts it and rings the doorbell; the server answers in the slot. No descriptor is
 * involved, so the program may close whatever it likes.
 */
#pragma once

#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/types.h>
#include <time.h>

#include "models/core/nanoseconds.h"

/* The variable names a private folder, which holds the channel, timers' pipes and parts of /sys. */
#define CHANNEL_VARIABLE "BQSIM_EXEC"
#define CHANNEL_FILE "/channel"
#define CHANNEL_TIMER_PIPE "%s/timer-%d"
/* Ends a SLOT_WAIT. Programs take real-time signals from the bottom, and debuggers the top one. */
#define CHANNEL_SIGNAL (SIGRTMAX - 1)

enum {
    CHANNEL_MAJOR = 89, /* of i2c-dev */
    CHANNEL_SLOTS = 8192,
    CHANNEL_BUFFERS = 256,
    CHANNEL_MESSAGE_BYTES = 8192,
    CHANNEL_TEXT_BYTES = 1 << 17, /* as in the longest argument of a program */
    CHANNEL_WAITED_FILES = 4,
    CHANNEL_OBJECTS = 1024,
    /* A flag of open that the kernel ignores. It tells the guard that the library saw the path. */
    CHANNEL_OPEN_SEEN = 1 << 30,
    /* Ioctls that tell the guard of a bus named to syscall(), and of a channel out of reach. */
    CHANNEL_DIRECT_LOOK = 0x07FD,
    CHANNEL_UNREACHABLE = 0x07FE,
    CHANNEL_ALARM_ID = -1 /* in a signal from the timer of alarm and setitimer */
};

enum slot_state {
    SLOT_FREE,
    SLOT_TAKEN,  /* by its thread */
    SLOT_POSTED, /* whoever moves it on from here has it: the server, or a thread that withdraws */
    SLOT_SERVED  /* `answer` is posted, or is about to be */
};

enum slot_kind {
    SLOT_TRANSFER,
    SLOT_PLAY, /* `bqsim ctl`: the buffer holds a text, and then the answer */
    SLOT_EVALUATE,
    SLOT_SLEEP,
    SLOT_WAIT, /* the time-out of a call that blocks in the kernel */
    SLOT_TIMER /* stays posted while the timer exists */
};

enum control_status { CONTROL_DONE, CONTROL_FAILED, CONTROL_REFUSED, CONTROL_NO_RUN };

/* The preload library's function for `bqsim ctl`. The answer replaces the text. */
#define CHANNEL_CONTROL "bqsim_exec_control"
typedef enum control_status control_function(enum slot_kind kind, char text[CHANNEL_TEXT_BYTES]);

struct slot_message {
    uint8_t address;
    bool read;
    bool counted; /* the first byte read gives the length of a block, which adds to `length` */
    uint16_t length;
};

struct slot_buffer {
    atomic_bool taken;
    unsigned message_count;
    struct slot_message messages[I2C_RDWR_IOCTL_MAX_MSGS];
};

enum timer_kind {
    TIMER_ALARM,    /* of alarm and setitimer; outlives exec */
    TIMER_SIGNAL,   /* to the process, or to `target` */
    TIMER_CALLBACK, /* posts `answer` */
    TIMER_SILENT,
    TIMER_FILE /* a timerfd: a named pipe that holds the count; lasts while it is open */
};

struct slot_timer {
    enum timer_kind kind;
    int signal;
    pid_t target;       /* a thread, or 0 */
    atomic_bool queued; /* its signal was sent, and is not known to have been taken */
    timer_t id;
    ino_t inode;
    union sigval value;
    /* The slot is due later than the expiry while expiries only add to a count. */
    _Atomic int64_t expiry_ns, interval_ns;
    atomic_int overrun, last_overrun; /* of the queued signal, and of the one before */
    uint64_t unheeded_turn;           /* the server's turn in which an expiry woke nobody */
};

/* All that can end a wait, by becoming readable. If the count is 0 or too high, that is unknown. */
struct waited_files {
    unsigned count;
    int files[CHANNEL_WAITED_FILES];
};

struct slot {
    _Atomic enum slot_state state;
    enum slot_kind kind;
    pid_t process, thread;
    _Atomic int64_t due_ns;    /* of a request with a buffer: when it was made */
    atomic_bool left;          /* by a longjmp, a cancellation or timer_delete */
    int buffer;                /* or -1 */
    int object;                /* of a wait that only the library's stand-ins can end, or -1 */
    unsigned wakes;            /* the object's, when the wait began */
    int error;                 /* of a transfer: an errno value, or 0. Of `bqsim ctl`: its status */
    struct waited_files files; /* of a wait */
    atomic_bool files_watched; /* by the server, in place of the thread */
    sem_t answer;
    struct slot_timer timer;
};

/* The condition variables, semaphores and futexes whose addresses have one hash. */
struct waited_object {
    atomic_uint waiters, wakes;
};

struct channel {
    pid_t server;
    int bus;
    int64_t realtime_origin_ns, monotonic_origin_ns; /* what the clocks read at time 0 */
    int64_t end_ns;                                  /* the `duration`, or NEVER_NS */
    unsigned spins;                                  /* tries before a wait blocks */

    /* Threads move the time on by themselves as long as they stay short of the horizon. */
    _Atomic int64_t now_ns, horizon_ns;
    atomic_bool single_threaded; /* one thread and no timer: nothing will interrupt a sleep */
    atomic_bool output_watched; /* steps look at its output, so each line must arrive in its time */
    atomic_bool over;
    atomic_int start_error;
    atomic_int missing_bus; /* another one that the program tried to open, or -1 */
    atomic_int retries;     /* I2C_RETRIES and I2C_TIMEOUT belong to the adapter */
    _Atomic int64_t timeout_ns;

    /* Counts whatever may have woken a thread that has a slot posted, other than its answer. */
    atomic_uint disturbances;
    struct waited_object objects[CHANNEL_OBJECTS];

    atomic_uint spin_misses; /* in a row */
    sem_t doorbell, free_buffers;
    atomic_bool out_of_slots;
    atomic_uint slots_used; /* those from here on have never been taken */
    struct slot slots[CHANNEL_SLOTS];
    struct slot_buffer buffers[CHANNEL_BUFFERS];
    /* By buffer and message. Only the pages that are touched take memory. */
    uint8_t data[CHANNEL_BUFFERS][I2C_RDWR_IOCTL_MAX_MSGS * CHANNEL_MESSAGE_BYTES];
};

/* A program with a stray pointer can write anything into the channel, so indices are confined. */
static inline struct slot *channel_slots_end(struct channel *channel)
{
    unsigned used = channel->slots_used;
    return channel->slots + (used < CHANNEL_SLOTS ? used : CHANNEL_SLOTS);
}

static inline struct slot_buffer *channel_buffer(struct channel *channel, const struct slot *slot)
{
    return &channel->buffers[(unsigned)slot->buffer % CHANNEL_BUFFERS];
}

static inline uint8_t *channel_data(struct channel *channel, const struct slot *slot,
                                    size_t message)
{
    return &channel
                ->data[(unsigned)slot->buffer % CHANNEL_BUFFERS][message * CHANNEL_MESSAGE_BYTES];
}

/* Served as soon as possible, not at a time. It has a buffer. */
static inline bool slot_is_request(enum slot_kind kind)
{
    return kind == SLOT_TRANSFER || kind == SLOT_PLAY || kind == SLOT_EVALUATE;
}

/* For whoever has the slot. */
static inline void slot_free(struct channel *channel, struct slot *slot)
{
    if (slot->buffer >= 0) {
        channel_buffer(channel, slot)->taken = false;
        sem_post(&channel->free_buffers);
    }
    if (slot->object >= 0)
        channel->objects[slot->object % CHANNEL_OBJECTS].waiters--;
    slot->state = SLOT_FREE;
}

/* The signal has been taken, so its count of overruns is final. */
static inline void timer_note_taken(struct slot_timer *timer)
{
    if (atomic_exchange(&timer->queued, false))
        timer->last_overrun = timer->overrun;
}

static inline bool slot_move(struct slot *slot, enum slot_state from, enum slot_state to)
{
    return atomic_compare_exchange_strong(&slot->state, &from, to);
}

/*
 * The other side mostly answers sooner than the kernel could put this one to sleep and wake it. On
 * a busy machine spinning only keeps it off the processor, so after a few misses it is seldom
 * tried.
 */
static inline bool channel_spin(struct channel *channel, sem_t *semaphore)
{
    enum { TOLERATED_MISSES = 4, RETRY_EVERY = 61 };
    unsigned misses = channel->spin_misses++;
    if (misses >= TOLERATED_MISSES && misses % RETRY_EVERY != 0)
        return false;
    for (unsigned i = channel->spins; i > 0; i--)
        if (sem_trywait(semaphore) == 0) {
            channel->spin_misses = 0;
            return true;
        }
    return false;
}

static inline bool channel_is_calendar_clock(clockid_t clock)
{
    return clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE ||
           clock == CLOCK_REALTIME_ALARM || clock == CLOCK_TAI;
}

/* Whether it shows simulated time. Clocks of processor time do not. */
static inline bool channel_has_clock(clockid_t clock)
{
    return channel_is_calendar_clock(clock) || clock == CLOCK_MONOTONIC ||
           clock == CLOCK_MONOTONIC_RAW || clock == CLOCK_MONOTONIC_COARSE ||
           clock == CLOCK_BOOTTIME || clock == CLOCK_BOOTTIME_ALARM;
}
