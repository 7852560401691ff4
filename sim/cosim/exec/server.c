/*
 * Computing takes no simulated time. So time moves on only when every thread of the program is
 * blocked, and then to the first transfer or wake-up that is due.
 */
#include "sim/cosim/exec/server.h"

#include <errno.h>
#include <unistd.h>

#include "sim/base/support/timespec.h"
#include "sim/base/support/wall_clock.h"
#include "sim/cosim/exec/adapter.h"
#include "sim/cosim/exec/program.h"
#include "sim/cosim/exec/relay.h"
#include "sim/cosim/exec/threads.h"

/* These limits are in real time. */

/* A thread that computes for longer than this no longer holds up the rest. */
#define BUSY_LIMIT_NS (2 * NS_PER_S)
/* A program that asks for nothing for this long is left behind on the way to `duration`. */
#define IDLE_LIMIT_NS (10 * NS_PER_S)
/* For the program to flush its output once the run is over. */
#define FLUSH_LIMIT_NS (500 * NS_PER_MS)
#define SHORTEST_NAP_NS (20 * NS_PER_US)
#define LONGEST_NAP_NS (5 * NS_PER_MS)

struct server {
    struct master master;
    struct channel *channel;
    struct program program;
    struct relay relay;
    int64_t end_ns;
    /* The threads woken since all were last blocked. A lone one need not wait for a scan. */
    unsigned woken_count;
    pid_t woken;
    bool real_time; /* time passes as it really does, until all are blocked again */
    int64_t progress_wall_ns, request_wall_ns;
};

/* The first of what is posted. */
struct next_due {
    struct slot *transfer, *wake;
    int64_t wake_ns;
    bool only_sleeps;
};

static struct slot *slots_end(struct channel *channel)
{
    unsigned used = channel->slots_used;
    return channel->slots + (used < CHANNEL_SLOTS ? used : CHANNEL_SLOTS);
}

static struct next_due next_due(struct channel *channel)
{
    struct next_due next = {.wake_ns = NEVER_NS, .only_sleeps = true};
    for (struct slot *slot = channel->slots; slot < slots_end(channel); slot++) {
        if (slot->state != SLOT_POSTED)
            continue;
        int64_t due_ns = slot->due_ns;
        if (slot->kind == SLOT_TRANSFER) {
            if (!next.transfer || due_ns < next.transfer->due_ns)
                next.transfer = slot;
        } else if (due_ns != NEVER_NS) {
            next.only_sleeps &= slot->kind == SLOT_SLEEP;
            if (due_ns < next.wake_ns) {
                next.wake = slot;
                next.wake_ns = due_ns;
            }
        }
    }
    return next;
}

/* Whether there were any. */
static bool free_stale_slots(struct channel *channel)
{
    bool freed = false;
    for (struct slot *slot = channel->slots; slot < slots_end(channel); slot++) {
        enum slot_state state = slot->state;
        if (state != SLOT_POSTED && state != SLOT_SERVED)
            continue;
        pid_t thread = slot->kind == SLOT_TIMER ? slot->process : slot->thread;
        if (tgkill(slot->process, thread, 0) != 0 && errno == ESRCH)
            freed |= slot_move(slot, state, SLOT_FREE);
    }
    return freed;
}

static void publish_time(struct server *server)
{
    struct channel *channel = server->channel;
    int64_t bench_ns = server->master.bench->now_ns, shown_ns = channel->now_ns;
    while (shown_ns < bench_ns &&
           !atomic_compare_exchange_weak(&channel->now_ns, &shown_ns, bench_ns))
        continue;
}

/* Also catches up with the time that the program has spent by itself. */
static bool run_to(struct server *server, int64_t until_ns)
{
    if (server->channel->output_watched) {
        session_wait(server->master.session, server->channel->now_ns, 0, NULL);
        relay_pass_on(&server->relay);
    }
    if (!session_wait(server->master.session, max_ns(until_ns, server->channel->now_ns), 0, NULL))
        return false;
    publish_time(server);
    return true;
}

static void note_woken(struct server *server, pid_t thread)
{
    server->woken_count += server->woken_count == 0 || thread != server->woken;
    server->woken = thread;
}

static void answer(struct server *server, struct slot *slot)
{
    note_woken(server, slot->thread);
    if (slot->kind == SLOT_WAIT)
        tgkill(slot->process, slot->thread, CHANNEL_SIGNAL);
    sem_post(&slot->answer);
}

static void fire_timer(struct server *server, struct slot *slot, int64_t due_ns)
{
    int64_t interval_ns = slot->timer.interval_ns, next_ns = NEVER_NS;
    if (interval_ns > 0)
        next_ns = due_ns + ((server->channel->now_ns - due_ns) / interval_ns + 1) * interval_ns;
    if (!atomic_compare_exchange_strong(&slot->due_ns, &due_ns, next_ns))
        return;
    note_woken(server, 0);
    sigqueue(slot->process, slot->timer.signal, slot->timer.value);
}

static void wake_first(struct server *server, const struct next_due *next)
{
    struct slot *slot = next->wake;
    if (slot->kind == SLOT_TIMER) {
        fire_timer(server, slot, next->wake_ns);
    } else if (slot_move(slot, SLOT_POSTED, SLOT_SERVED)) {
        /* Its thread may have withdrawn it, and posted something else in its place. */
        bool due = slot->kind != SLOT_TRANSFER && slot->kind != SLOT_TIMER &&
                   slot->due_ns <= server->channel->now_ns;
        if (!due) {
            slot->state = SLOT_POSTED;
            return;
        }
        server->channel->horizon_ns = min_ns(next_due(server->channel).wake_ns, server->end_ns);
        answer(server, slot);
    }
}

static bool is_transfer_next(const struct server *server, const struct next_due *next)
{
    return next->transfer && next->wake_ns > server->channel->now_ns;
}

/* Wakes one thread, so that threads take their turns in the same order in every run. */
static bool serve_next(struct server *server, const struct next_due *next)
{
    if (is_transfer_next(server, next)) {
        if (!run_to(server, 0) ||
            !adapter_transfer(&server->master, server->channel, next->transfer))
            return false;
        publish_time(server);
        next->transfer->state = SLOT_SERVED;
        answer(server, next->transfer);
    } else {
        if (!run_to(server, next->wake_ns))
            return false;
        wake_first(server, next);
    }
    server->progress_wall_ns = wall_clock_ns();
    return true;
}

static bool is_only_one_woken(const struct server *server, const struct slot *slot)
{
    return slot && server->woken_count == 1 && slot->thread == server->woken;
}

static bool needs_no_scan(const struct server *server, const struct next_due *next)
{
    if (is_transfer_next(server, next))
        return server->real_time || is_only_one_woken(server, next->transfer);
    return server->real_time && next->wake_ns <= server->channel->now_ns;
}

/* Whether all are blocked, and `next` is still what they have posted. */
static bool has_settled(struct server *server, const struct next_due *next)
{
    struct channel *channel = server->channel;
    /* After a timer or another thread has acted, a sleeper may have a signal still to handle. */
    enum activity activity =
        threads_scan(next->only_sleeps && is_only_one_woken(server, next->wake));
    channel->single_threaded = activity == ACTIVITY_SINGLE_THREAD;
    if (activity == ACTIVITY_BUSY || program_poll(&server->program) || free_stale_slots(channel))
        return false;
    struct next_due latest = next_due(channel);
    if (latest.transfer != next->transfer || latest.wake != next->wake ||
        latest.wake_ns != next->wake_ns)
        return false;
    server->woken_count = 0;
    server->real_time = false;
    return true;
}

/* The longer nothing has happened, the longer the nap. Returns whether the doorbell rang. */
static bool nap(struct server *server, int64_t wall_ns)
{
    int64_t length_ns = min_ns((wall_ns - server->request_wall_ns) / 8, LONGEST_NAP_NS);
    struct timespec until = timespec_of(wall_ns + max_ns(length_ns, SHORTEST_NAP_NS));
    return sem_clockwait(&server->channel->doorbell, CLOCK_MONOTONIC, &until) == 0;
}

/* Nothing can be served yet. */
static bool wait_for_program(struct server *server, const struct next_due *next)
{
    struct channel *channel = server->channel;
    bool awaited = next->transfer || next->wake;
    int64_t before_ns = wall_clock_ns();
    bool rang = nap(server, before_ns);
    int64_t wall_ns = wall_clock_ns();
    if (channel->output_watched && !run_to(server, 0))
        return false;
    if (rang)
        server->request_wall_ns = wall_ns;
    if (program_poll(&server->program))
        return true;
    if (!awaited) {
        server->progress_wall_ns = wall_ns;
        server->real_time = false;
        bool abandoned = wall_ns - server->request_wall_ns > IDLE_LIMIT_NS &&
                         server->end_ns != NEVER_NS && !isatty(STDIN_FILENO);
        return !abandoned || run_to(server, server->end_ns);
    }
    server->real_time |= wall_ns - server->progress_wall_ns > BUSY_LIMIT_NS;
    return !server->real_time ||
           run_to(server, min_ns(channel->now_ns + wall_ns - before_ns, next->wake_ns));
}

/* False once the run is over. */
static bool serve_once(struct server *server)
{
    struct channel *channel = server->channel;
    while (sem_trywait(&channel->doorbell) == 0)
        continue;
    struct next_due next = next_due(channel);
    channel->horizon_ns = min_ns(next.wake_ns, server->end_ns);
    if (!(next.transfer || next.wake) ||
        !(needs_no_scan(server, &next) || has_settled(server, &next)))
        return wait_for_program(server, &next);
    if (!serve_next(server, &next))
        return false;
    server->request_wall_ns = server->progress_wall_ns;
    channel_spin(channel, &channel->doorbell);
    if (server->real_time)
        program_poll(&server->program);
    return true;
}

/* Lets the threads flush their output, and the pipes drain. */
static void shut_down(struct server *server)
{
    struct channel *channel = server->channel;
    channel->over = true;
    server->request_wall_ns = wall_clock_ns();
    do {
        for (struct slot *slot = channel->slots; slot < slots_end(channel); slot++)
            if (slot->kind != SLOT_TIMER && slot_move(slot, SLOT_POSTED, SLOT_SERVED))
                answer(server, slot);
        nap(server, wall_clock_ns());
        relay_pass_on(&server->relay);
    } while (threads_scan(false) == ACTIVITY_BUSY &&
             wall_clock_ns() - server->request_wall_ns < FLUSH_LIMIT_NS);
    threads_kill_all();
}

static void serve(struct session *session, void *context)
{
    struct exec_host *host = context;
    struct server server = {.master = master_of(session),
                            .channel = host->folder.channel,
                            .program = {.words = host->words, .folder = &host->folder},
                            .end_ns = scenario_end_ns(session_scenario(session)),
                            .progress_wall_ns = wall_clock_ns(),
                            .request_wall_ns = wall_clock_ns()};
    struct error error;
    server.channel->now_ns = session_bench(session)->now_ns;
    server.channel->horizon_ns = server.channel->end_ns = server.end_ns;
    if (!relay_open(&server.relay, session, &error)) {
        session_stop(session, error.text);
        return;
    }
    server.channel->output_watched = server.relay.for_program >= 0;
    if (!program_start(&server.program, server.relay.for_program, &error)) {
        relay_close(&server.relay);
        session_stop(session, error.text);
        return;
    }
    while (!server.program.ended && !host->interrupted() && serve_once(&server))
        continue;
    if (host->interrupted()) {
        session_stop(session, "interrupted");
    } else if (server.program.ended) {
        run_to(&server, 0);
        if (!program_succeeded(&server.program, &error))
            session_stop(session, error.text);
    }
    shut_down(&server);
    relay_close(&server.relay);
}

bool exec_host_attach(struct exec_host *host, struct session *session, struct error *error)
{
    const struct scenario *scenario = session_scenario(session);
    if (scenario->bench.bus.kind != BUS_I2C)
        return fail(error,
                    "%s: exec offers an I2C bus, and this %s talks HDQ; choose an I2C part, or "
                    "give the HDQ driver as host.plugin",
                    scenario->file, scenario->bench.part->name);
    if (!threads_can_be_scanned())
        return fail(error, "exec needs /proc, and a kernel with CONFIG_PROC_CHILDREN");
    if (!exec_folder_make(&host->folder, host->bus, error))
        return false;
    session_attach(session, ENDS_WITH_HOST, serve, host);
    return true;
}

void exec_host_free(struct exec_host *host)
{
    exec_folder_remove(&host->folder);
}
