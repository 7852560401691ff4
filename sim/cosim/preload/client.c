#include "sim/cosim/preload/client.h"

#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sim/cosim/preload/wrap.h"

#define CLOCK_COST_NS NS_PER_US
#define HIGHEST_CLOCK_COST_NS NS_PER_MS
/* Scripts of i2cset and i2cget rely on the pause that starting a program makes. */
#define START_COST_NS NS_PER_MS

static struct channel *_Atomic attached;
static atomic_bool looked;
static char folder[PATH_MAX / 2];
static _Thread_local int64_t clock_reads; /* since the last transfer or sleep */

static struct channel *map_channel(void)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s" CHANNEL_FILE, folder);
    int file = REAL(open)(path, O_RDWR | O_CLOEXEC | CHANNEL_OPEN_SEEN);
    void *memory = mmap(NULL, sizeof(struct channel), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (memory == MAP_FAILED) {
        /* Carrying on would send the program's transfers to a real bus. */
        dprintf(STDERR_FILENO, "bqsim: %s cannot reach the simulation through %s\n",
                program_invocation_short_name, path);
        REAL(syscall)(SYS_ioctl, -1, CHANNEL_UNREACHABLE, 0);
        _exit(EXIT_FAILURE);
    }
    close(file);
    return memory;
}

static void forget_earlier_program(struct channel *channel);

/* Other libraries' constructors can run before this one's, and even before `environ` is set. */
struct channel *client_channel(void)
{
    if (!looked && environ) {
        const char *name = getenv(CHANNEL_VARIABLE);
        looked = true;
        if (name) {
            snprintf(folder, sizeof folder, "%s", name);
            struct channel *channel = map_channel();
            forget_earlier_program(channel);
            attached = channel;
        }
    }
    return attached;
}

const char *client_folder(void)
{
    return folder;
}

static bool outlives_exec(const struct slot *slot)
{
    return slot->kind == SLOT_TIMER
               ? slot->timer.kind == TIMER_ALARM || slot->timer.kind == TIMER_FILE
               : slot_is_request(slot->kind);
}

__attribute__((constructor)) static void start_program(void)
{
    struct channel *channel = client_channel();
    if (!channel)
        return;
    if (channel->output_watched)
        setvbuf(stdout, NULL, _IOLBF, 0);
    client_spend(START_COST_NS);
}

/* Before the program, or another library's constructor, has posted anything of its own. */
static void forget_earlier_program(struct channel *channel)
{
    pid_t process = getpid();
    for (struct slot *slot = channel->slots; slot < channel_slots_end(channel); slot++)
        if (slot->state == SLOT_POSTED && slot->process == process && !outlives_exec(slot) &&
            slot_move(slot, SLOT_POSTED, SLOT_TAKEN))
            slot_free(channel, slot);
}

/* In real time. The guard would take a real nanosleep for the program's. */
static void nap(int length_ms)
{
    struct timespec length = {length_ms / 1000, length_ms % 1000 * NS_PER_MS};
    REAL(syscall)(SYS_ppoll, NULL, 0, &length, NULL, 0);
}

/* The server is about to kill this process. Were it to exit, its parent would carry on. */
static _Noreturn void end_with_the_run(void)
{
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    fflush(NULL);
    while (kill(attached->server, 0) == 0)
        nap(1000);
    _exit(EXIT_FAILURE);
}

static void check_on_server(void)
{
    if (attached->over || (kill(attached->server, 0) != 0 && errno == ESRCH))
        end_with_the_run();
}

/*
 * Gives 0 or an errno value. With a time limit, even a handler with SA_RESTART interrupts it. The
 * more threads there are, the more seldom each wakes, so that a scan can find them all blocked.
 */
static int block_on(sem_t *semaphore)
{
    enum { SLOTS_PER_SECOND = 8 };
    struct timespec until;
    REAL(clock_gettime)(CLOCK_MONOTONIC, &until);
    until.tv_sec += 1 + attached->slots_used / SLOTS_PER_SECOND;
    if (REAL(sem_clockwait)(semaphore, CLOCK_MONOTONIC, &until) == 0)
        return 0;
    int error = errno;
    check_on_server();
    return error;
}

/* Every request is served in its turn, so a buffer is sure to come free. */
static int take_buffer(struct channel *channel)
{
    while (sem_trywait(&channel->free_buffers) != 0 && block_on(&channel->free_buffers) != 0)
        continue;
    int index = 0;
    while (atomic_exchange(&channel->buffers[index].taken, true))
        index = (index + 1) % CHANNEL_BUFFERS;
    return index;
}

/* When there is none, the server frees those of dead threads, or else ends the run. */
static unsigned take_index(struct channel *channel)
{
    for (;;) {
        for (unsigned i = 0; i < CHANNEL_SLOTS; i++)
            if (channel->slots[i].state == SLOT_FREE &&
                slot_move(&channel->slots[i], SLOT_FREE, SLOT_TAKEN))
                return i;
        channel->out_of_slots = true;
        REAL(sem_post)(&channel->doorbell);
        nap(10);
        check_on_server();
    }
}

struct slot *client_take(enum slot_kind kind, int64_t due_ns)
{
    struct channel *channel = attached;
    int saved_errno = errno, buffer = slot_is_request(kind) ? take_buffer(channel) : -1;
    unsigned index = take_index(channel), used = channel->slots_used;
    while (used <= index && !atomic_compare_exchange_weak(&channel->slots_used, &used, index + 1))
        continue;
    struct slot *slot = &channel->slots[index];
    slot->kind = kind;
    slot->process = getpid();
    slot->thread = gettid();
    slot->due_ns = due_ns;
    slot->left = false;
    slot->buffer = buffer;
    slot->object = -1;
    sem_init(&slot->answer, true, 0);
    errno = saved_errno;
    return slot;
}

void client_post(struct slot *slot)
{
    struct channel *channel = attached;
    int64_t due_ns = slot->due_ns, horizon_ns = channel->horizon_ns;
    clock_reads = 0;
    if (slot->kind == SLOT_TIMER)
        channel->single_threaded = false;
    if (!slot_is_request(slot->kind) && due_ns < horizon_ns)
        atomic_compare_exchange_strong(&channel->horizon_ns, &horizon_ns, due_ns);
    slot->state = SLOT_POSTED;
    REAL(sem_post)(&channel->doorbell);
}

void client_leave(void *slot)
{
    struct slot *left = slot;
    if (!slot_is_request(left->kind) && slot_move(left, SLOT_POSTED, SLOT_TAKEN))
        client_release(left);
    else
        left->left = true;
}

bool client_await(struct slot *slot, bool interruptible)
{
    struct channel *channel = attached;
    int saved_errno = errno;
    struct _pthread_cleanup_buffer cleanup;
    _pthread_cleanup_push(&cleanup, client_leave, slot);
    /* A spinning thread would not notice that a handler has run. */
    bool answered =
        (!interruptible || channel->single_threaded) && channel_spin(channel, &slot->answer);
    while (!answered) {
        int error = block_on(&slot->answer);
        answered = error == 0;
        if (error == EINTR && interruptible && slot_move(slot, SLOT_POSTED, SLOT_TAKEN))
            break;
    }
    _pthread_cleanup_pop(&cleanup, false);
    if (channel->over)
        end_with_the_run();
    errno = saved_errno;
    return answered;
}

void client_withdraw(struct slot *slot)
{
    while (!slot_move(slot, SLOT_POSTED, SLOT_TAKEN) && sem_trywait(&slot->answer) != 0)
        sched_yield();
    if (attached->over)
        end_with_the_run();
}

void client_release(struct slot *slot)
{
    slot_free(attached, slot);
}

bool client_sleep_until(int64_t due_ns)
{
    struct slot *slot = client_take(SLOT_SLEEP, due_ns);
    client_post(slot);
    bool slept = client_await(slot, true);
    client_release(slot);
    return slept;
}

int64_t client_spend(int64_t length_ns)
{
    struct channel *channel = attached;
    int64_t now_ns = channel->now_ns;
    while (now_ns + length_ns < channel->horizon_ns)
        if (atomic_compare_exchange_weak(&channel->now_ns, &now_ns, now_ns + length_ns))
            return now_ns + length_ns;
    client_sleep_until(now_ns + length_ns);
    return channel->now_ns;
}

int64_t client_read_clock(void)
{
    /* A busy wait overshoots by about 0.1 % at most, and an hour of it takes 4 million reads. */
    int64_t reads = clock_reads + 1;
    int64_t now_ns = client_spend(min_ns(max_ns(CLOCK_COST_NS, reads), HIGHEST_CLOCK_COST_NS));
    clock_reads = reads;
    return now_ns;
}
