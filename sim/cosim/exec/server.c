/*
 * Computing takes no simulated time. So time moves on only when every thread of the program is
 * blocked, and then to the first transfer or wake-up that is due.
 */
#include "sim/cosim/exec/server.h"

#include <unistd.h>

#include "sim/base/support/timespec.h"
#include "sim/base/support/wall_clock.h"
#include "sim/cosim/exec/adapter.h"
#include "sim/cosim/exec/control.h"
#include "sim/cosim/exec/program.h"
#include "sim/cosim/exec/relay.h"
#include "sim/cosim/exec/slots.h"
#include "sim/cosim/exec/threads.h"
#include "sim/cosim/exec/timers.h"

/* These limits are in real time. */

/* A thread that computes for longer than this no longer holds up the rest. */
#define BUSY_LIMIT_NS (2 * NS_PER_S)
/* A program that asks for nothing for this long would never reach `duration`. */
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
    struct threads threads;
    struct control control;
    int64_t end_ns;
    uint64_t turn;    /* counts from 1, each time that some thread is woken */
    unsigned unswept; /* scans since the slots were last swept */
    /* The threads woken since all were last blocked. A lone one need not wait for a scan. */
    unsigned woken_count;
    pid_t woken;
    bool real_time;          /* time passes as it really does, until all are blocked again */
    bool followed_real_time; /* at any point */
    int64_t progress_wall_ns, request_wall_ns, guard_wall_ns;
};

static bool stop(struct server *server, const struct error *error)
{
    session_stop(server->master.session, error->text);
    return false;
}

static void publish_time(struct server *server)
{
    struct channel *channel = server->channel;
    int64_t bench_ns = server->master.bench->now_ns, shown_ns = channel->now_ns;
    while (shown_ns < bench_ns &&
           !atomic_compare_exchange_weak(&channel->now_ns, &shown_ns, bench_ns))
        continue;
}

/* Also catches up with the time that the program has spent by itself. Ends early with a play. */
static bool run_to(struct server *server, int64_t until_ns)
{
    struct session *session = server->master.session;
    struct control *control = &server->control;
    unsigned playing = control->playing;
    if (server->channel->output_watched || playing) {
        session_wait(session, server->channel->now_ns, 0, NULL);
        relay_pass_on(&server->relay);
        control_note_progress(control);
    }
    until_ns = control->playing < playing ? 0 : until_ns;
    if (!session_wait(session, max_ns(until_ns, server->channel->now_ns),
                      control->playing ? SESSION_BESIDE_DONE : 0, NULL))
        return false;
    publish_time(server);
    control_note_progress(control);
    return true;
}

static void note_woken(struct server *server, pid_t thread)
{
    server->woken_count += server->woken_count == 0 || thread != server->woken;
    server->woken = thread;
    server->turn++;
}

static void answer(struct server *server, struct slot *slot)
{
    note_woken(server, slot->thread);
    threads_watch(&server->threads, slot->process, slot->thread);
    if (slot->kind == SLOT_WAIT && !slot->left)
        tgkill(slot->process, slot->thread, CHANNEL_SIGNAL);
    sem_post(&slot->answer);
}

/* Nobody knows when steps will be done, so while they play only the server moves the time on. */
static int64_t horizon_ns(const struct server *server, int64_t wake_ns)
{
    return server->control.playing ? 0 : min_ns(wake_ns, server->end_ns);
}

static void fire_timer(struct server *server, const struct next_due *next)
{
    struct slot *slot = next->wake;
    if (timer_expire(server->program.folder, slot, next->wake_ns)) {
        note_woken(server, 0);
    } else if (!server->real_time && !next->request && !server->control.playing) {
        slot->timer.unheeded_turn = server->turn;
        timer_skip_to(slot,
                      min_ns(slots_next_heeded_ns(server->channel, server->turn), server->end_ns));
    }
}

static void wake_first(struct server *server, const struct next_due *next)
{
    struct slot *slot = next->wake;
    if (slot->kind == SLOT_TIMER) {
        fire_timer(server, next);
    } else if (slot_move(slot, SLOT_POSTED, SLOT_SERVED)) {
        /* Its thread may have withdrawn it, and posted something else in its place. */
        bool due = (slot->kind == SLOT_SLEEP || slot->kind == SLOT_WAIT) &&
                   slot->due_ns <= server->channel->now_ns;
        if (!due) {
            slot->state = SLOT_POSTED;
            return;
        }
        server->channel->horizon_ns = horizon_ns(server, slots_next_due(server->channel).wake_ns);
        answer(server, slot);
    }
}

static bool is_request_next(const struct server *server, const struct next_due *next)
{
    return next->request && next->wake_ns > server->channel->now_ns;
}

static bool serve_request(struct server *server, struct slot *slot)
{
    if (!run_to(server, 0))
        return false;
    if (slot->kind != SLOT_TRANSFER && !control_serve(&server->control, slot))
        return run_to(server, 0);
    if (slot->kind != SLOT_TRANSFER && !run_to(server, 0))
        return false;
    if (slot->kind == SLOT_TRANSFER && !adapter_transfer(&server->master, server->channel, slot))
        return false;
    publish_time(server);
    slot->state = SLOT_SERVED;
    answer(server, slot);
    return true;
}

/* Wakes one thread, so that threads take their turns in the same order in every run. */
static bool serve_next(struct server *server, const struct next_due *next)
{
    if (is_request_next(server, next)) {
        if (!serve_request(server, next->request))
            return false;
    } else {
        if (!run_to(server, next->wake_ns))
            return false;
        if (next->wake && next->wake_ns <= server->channel->now_ns)
            wake_first(server, next);
    }
    server->progress_wall_ns = wall_clock_ns();
    return true;
}

/* Whether some thread was waiting for the guard. */
static bool attend_guard(struct server *server)
{
    if (!guard_attend(&server->program.guard))
        return false;
    server->guard_wall_ns = wall_clock_ns();
    return true;
}

/* Whether any was freed. Looking at them all is spread over as many scans as there are slots. */
static bool free_stale_slots(struct server *server, const struct next_due *next)
{
    const struct exec_folder *folder = server->program.folder;
    if (++server->unswept < server->channel->slots_used)
        return slots_free_if_stale(folder, next->wake) ||
               slots_free_if_stale(folder, next->request);
    server->unswept = 0;
    return slots_sweep(folder);
}

static bool is_only_one_woken(const struct server *server, const struct slot *slot)
{
    return slot && server->woken_count == 1 && slot->thread == server->woken;
}

static bool awaits_time(const struct server *server, const struct next_due *next)
{
    return next->request || next->wake || server->control.playing;
}

static bool needs_no_scan(const struct server *server, const struct next_due *next)
{
    if (is_request_next(server, next))
        return server->real_time || is_only_one_woken(server, next->request);
    return server->real_time && next->wake_ns <= server->channel->now_ns;
}

/* Whether all are blocked, and `next` is still what they have posted. */
static bool has_settled(struct server *server, const struct next_due *next)
{
    struct channel *channel = server->channel;
    /* After a timer or another thread has acted, a sleeper may have a signal still to handle. */
    enum activity activity =
        threads_scan(&server->threads, next->only_sleeps && is_only_one_woken(server, next->wake));
    channel->single_threaded = activity == ACTIVITY_SINGLE_THREAD;
    if (activity == ACTIVITY_BUSY || (activity == ACTIVITY_BLOCKED && attend_guard(server)) ||
        program_poll(&server->program) || free_stale_slots(server, next) || channel->out_of_slots)
        return false;
    struct next_due latest = slots_next_due(channel);
    if (latest.request != next->request || latest.wake != next->wake ||
        latest.wake_ns != next->wake_ns)
        return false;
    server->woken_count = 0;
    server->real_time = false;
    return true;
}

/* The longer nothing has happened, the longer the nap. Returns whether the doorbell rang. */
static bool nap(struct server *server, int64_t wall_ns)
{
    int64_t quiet_ns = wall_ns - max_ns(server->request_wall_ns, server->guard_wall_ns);
    int64_t length_ns = min_ns(quiet_ns / 8, LONGEST_NAP_NS);
    struct timespec until = timespec_of(wall_ns + max_ns(length_ns, SHORTEST_NAP_NS));
    return sem_clockwait(&server->channel->doorbell, CLOCK_MONOTONIC, &until) == 0;
}

static bool abandon(struct server *server)
{
    struct error error;
    fail(&error,
         "%s was abandoned: for %d s of real time it made no transfer and did not wait for "
         "simulated time. It is stuck, computes for long, or waits for something outside the run; "
         "without a 'duration', bqsim waits for it",
         server->program.words[0], (int)(IDLE_LIMIT_NS / NS_PER_S));
    return stop(server, &error);
}

/* Nothing can be served yet. */
static bool wait_for_program(struct server *server, const struct next_due *next)
{
    struct channel *channel = server->channel;
    bool awaited = awaits_time(server, next);
    int64_t before_ns = wall_clock_ns();
    bool rang = nap(server, before_ns);
    attend_guard(server);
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
        bool idle = wall_ns - server->request_wall_ns > IDLE_LIMIT_NS &&
                    server->end_ns != NEVER_NS && !isatty(STDIN_FILENO);
        return !idle || abandon(server);
    }
    server->real_time |= wall_ns - server->progress_wall_ns > BUSY_LIMIT_NS;
    server->followed_real_time |= server->real_time;
    return !server->real_time ||
           run_to(server, min_ns(channel->now_ns + wall_ns - before_ns, next->wake_ns));
}

/* False once the run is over. */
static bool serve_once(struct server *server)
{
    enum { GUARD_EVERY = 64 }; /* turns, even if there is never a scan or a nap */
    struct channel *channel = server->channel;
    struct error error;
    while (sem_trywait(&channel->doorbell) == 0)
        continue;
    if (server->program.guard.escaped)
        return stop(server, &server->program.guard.cause);
    if (channel->out_of_slots && !slots_make_room(server->program.folder, &error))
        return stop(server, &error);
    struct next_due next = slots_next_due(channel);
    channel->horizon_ns = horizon_ns(server, next.wake_ns);
    if (!awaits_time(server, &next) ||
        !(needs_no_scan(server, &next) || has_settled(server, &next)))
        return wait_for_program(server, &next);
    if (!serve_next(server, &next))
        return false;
    server->request_wall_ns = server->progress_wall_ns;
    channel_spin(channel, &channel->doorbell);
    if (server->turn % GUARD_EVERY == 0)
        attend_guard(server);
    if (server->real_time)
        program_poll(&server->program);
    return true;
}

/* What the program started as it ended may still be on its way out of the simulation. */
static void let_children_settle(struct server *server)
{
    server->request_wall_ns = wall_clock_ns();
    for (;;) {
        bool busy = threads_scan(&server->threads, false) == ACTIVITY_BUSY;
        if (!(attend_guard(server) || busy) ||
            wall_clock_ns() - server->request_wall_ns > FLUSH_LIMIT_NS)
            break;
        nap(server, wall_clock_ns());
    }
    program_poll(&server->program);
}

static void judge_ending(struct server *server)
{
    struct program *program = &server->program;
    struct error error;
    if (program_poll(program))
        let_children_settle(server);
    if (server->followed_real_time)
        session_advise(
            server->master.session, "host.real-time",
            "A thread computed for over %d s while another waited, so simulated time followed real "
            "time for a while, and the run may not repeat exactly. Let the thread sleep or block",
            (int)(BUSY_LIMIT_NS / NS_PER_S));
    if (program->ended && program_has_children())
        session_advise(server->master.session, "host.left-running",
                       "%s ended while a process that it had started was still running. That was "
                       "killed, and its result does not count. Wait for it, or keep a daemon in "
                       "the foreground",
                       program->words[0]);
    if (program->ended)
        run_to(server, 0);
    attend_guard(server);
    if (program->guard.escaped)
        stop(server, &program->guard.cause);
    else if (server->channel->out_of_slots && !slots_make_room(program->folder, &error))
        stop(server, &error);
    if (program->ended && !program_succeeded(program, &error))
        stop(server, &error);
}

/* Lets the threads flush their output, and the pipes drain. */
static void shut_down(struct server *server)
{
    struct channel *channel = server->channel;
    channel->over = true;
    server->request_wall_ns = wall_clock_ns();
    do {
        for (struct slot *slot = channel->slots; slot < channel_slots_end(channel); slot++)
            if (slot->kind != SLOT_TIMER && slot_move(slot, SLOT_POSTED, SLOT_SERVED))
                answer(server, slot);
        nap(server, wall_clock_ns());
        relay_pass_on(&server->relay);
    } while (threads_scan(&server->threads, false) == ACTIVITY_BUSY &&
             wall_clock_ns() - server->request_wall_ns < FLUSH_LIMIT_NS);
    threads_kill_all();
    threads_free(&server->threads);
    guard_close(&server->program.guard);
}

static void serve(struct session *session, void *context)
{
    struct exec_host *host = context;
    struct server server = {.master = master_of(session),
                            .channel = host->folder.channel,
                            .program = {.words = host->words, .folder = &host->folder},
                            .threads = {.channel = host->folder.channel},
                            .control = {.session = session,
                                        .scenario = host->scenario,
                                        .channel = host->folder.channel},
                            .turn = 1,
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
    if (host->interrupted())
        session_stop(session, "interrupted");
    else
        judge_ending(&server);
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
