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
#include <time.h>

#include "models/core/nanoseconds.h"

/* The variable names a private folder, which holds the channel and a stand-in for CHANNEL_SYSFS. */
#define CHANNEL_VARIABLE "BQSIM_EXEC"
#define CHANNEL_FILE "/channel"
#define CHANNEL_CLASS "/i2c-dev"
#define CHANNEL_SYSFS "/sys/class" CHANNEL_CLASS
/* Ends a SLOT_WAIT. Programs take real-time signals from the bottom, and debuggers the top one. */
#define CHANNEL_SIGNAL (SIGRTMAX - 1)

enum { CHANNEL_SLOTS = 256, CHANNEL_MESSAGE_BYTES = 8192 };

enum slot_state {
    SLOT_FREE,
    SLOT_TAKEN,  /* by its thread */
    SLOT_POSTED, /* whoever moves it on from here has it: the server, or a thread that withdraws */
    SLOT_SERVED  /* `answer` is posted, or is about to be */
};

enum slot_kind {
    SLOT_TRANSFER,
    SLOT_SLEEP,
    SLOT_WAIT, /* the time-out of a call that blocks in the kernel */
    SLOT_TIMER /* stays posted while the timer exists */
};

struct slot_message {
    uint8_t address;
    bool read;
    bool counted; /* the first byte read gives the length of a block, which adds to `length` */
    uint16_t length;
};

struct slot_timer {
    bool is_alarm; /* the one of alarm and setitimer, which outlives exec */
    timer_t id;
    int signal;
    union sigval value;
    _Atomic int64_t interval_ns;
};

struct slot {
    _Atomic enum slot_state state;
    enum slot_kind kind;
    pid_t process, thread;
    _Atomic int64_t due_ns; /* of a transfer: when it was asked for */
    sem_t answer;
    struct slot_timer timer;
    int error; /* of a transfer: an errno value, or 0 */
    unsigned message_count;
    struct slot_message messages[I2C_RDWR_IOCTL_MAX_MSGS];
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

    atomic_uint spin_misses; /* in a row */
    sem_t doorbell;
    atomic_uint slots_used; /* those from here on have never been taken */
    struct slot slots[CHANNEL_SLOTS];
    /* By slot and message. Only the pages that are touched take memory. */
    uint8_t data[CHANNEL_SLOTS][I2C_RDWR_IOCTL_MAX_MSGS][CHANNEL_MESSAGE_BYTES];
};

static inline uint8_t *channel_data(struct channel *channel, const struct slot *slot,
                                    size_t message)
{
    return channel->data[slot - channel->slots][message];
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
