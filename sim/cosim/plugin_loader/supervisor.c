#include "sim/cosim/plugin_loader/supervisor.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LOOKS_PER_S = 10, SILENCE_S = 5, CHILDREN_MS = 1000 };
enum { READ_END, WRITE_END };

struct shared {
    struct supervision supervision;
    struct action_log log;
};

static struct supervision unsupervised;
struct supervision *supervision = &unsupervised;

static struct {
    struct shared *shared;
    int lifeline[2]; /* a pipe that the host's forked processes inherit */
    bool replaying;
} state;

struct action_log *supervisor_action_log(void)
{
    return state.shared ? &state.shared->log : NULL;
}

void supervisor_note_failure(const char *text)
{
    if (!supervision->failure.text[0])
        fail(&supervision->failure, "%s", text);
}

bool supervisor_watches(int file)
{
    return state.shared && file == state.lifeline[WRITE_END];
}

static void close_lifeline(void)
{
    close(state.lifeline[WRITE_END]);
    state.lifeline[WRITE_END] = -1;
}

bool supervisor_judge_children(struct error *error)
{
    if (state.shared && supervision->forked) {
        close_lifeline();
        poll(&(struct pollfd){.fd = state.lifeline[READ_END]}, 1, CHILDREN_MS);
    }
    return !supervision->child_used_hal ||
           fail(error, "a process that the host forked called the HAL; only the first one can");
}

void supervisor_hand_over(void)
{
    if (state.shared)
        _exit(EXIT_FAILURE);
}

static void replay(struct session *session, void *context)
{
    (void)context;
    const struct action_log *log = &state.shared->log;
    struct error reason = supervision->failure;
    if (!actions_replay(log, session) || log->full)
        fail(&reason, "%s; the outputs end earlier, where the log of its actions does",
             reason.text[0] ? supervision->failure.text : "the host ended its process");
    if (reason.text[0])
        session_stop(session, reason.text);
}

bool supervisor_attach_replay(struct session *session)
{
    if (state.replaying)
        session_attach(session, ENDS_WITH_STEPS, replay, NULL);
    return state.replaying;
}

static bool is_traced(pid_t process)
{
    static const char label[] = "TracerPid:";
    char line[128];
    snprintf(line, sizeof line, "/proc/%ld/status", (long)process);
    FILE *status = fopen(line, "re");
    bool traced = false;
    while (status && !traced && fgets(line, sizeof line, status))
        traced = !strncmp(line, label, strlen(label)) && strtol(line + strlen(label), NULL, 10);
    if (status)
        fclose(status);
    return traced;
}

/* POSIX refuses with EACCES for a child that has called exec. No group has this number. */
static bool was_replaced(pid_t worker)
{
    return setpgid(worker, INT_MAX) != 0 && errno == EACCES;
}

/* Leaves it to be reaped. */
static bool has_exited(pid_t worker)
{
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)worker, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid;
}

/* Counting looks, not reading a clock, lets the whole job be suspended. */
static void watch(pid_t worker, const sigset_t *child_signal)
{
    uint64_t last_sign = 0;
    for (unsigned silent_looks = 0;;) {
        bool exited = has_exited(worker);
        if (!supervision->done && (was_replaced(worker) ||
                                   (exited && supervision->in_host && getsid(worker) == worker))) {
            supervisor_note_failure("the host replaced its process with another program, or "
                                    "detached it; start other programs with system() or popen()");
            return;
        }
        if (exited)
            return;
        uint64_t sign =
            supervision->ticks + (uint64_t)state.shared->log.reached_ns + state.shared->log.length;
        bool may_be_silent = !supervision->in_host && !supervision->done;
        silent_looks = sign != last_sign || may_be_silent ? 0 : silent_looks + 1;
        last_sign = sign;
        if (silent_looks > SILENCE_S * LOOKS_PER_S && !is_traced(worker)) {
            supervisor_note_failure("the host hangs without letting simulated time pass, and has "
                                    "stopped or blocked SIGALRM, by which bqsim would find where");
            return;
        }
        sigtimedwait(child_signal, NULL, &(struct timespec){.tv_nsec = NS_PER_S / LOOKS_PER_S});
    }
}

/* Leaves no failure if the host only called _exit(0). */
static void explain_loss(int how)
{
    struct error cause = {""};
    supervision->failure.text[sizeof supervision->failure.text - 1] = '\0';
    if (!supervision->in_host)
        fail(&cause,
             "the run's process died outside the host's code (%s); the host may have "
             "overwritten memory",
             WIFSIGNALED(how) ? strsignal(WTERMSIG(how)) : "it exited");
    else if (WIFSIGNALED(how))
        fail(&cause, "the host crashed: its process got signal %d (%s)", WTERMSIG(how),
             strsignal(WTERMSIG(how)));
    else if (WEXITSTATUS(how) != 0)
        fail(&cause, "the host ended its process with status %d", WEXITSTATUS(how));
    else
        supervisor_judge_children(&cause);
    if (cause.text[0])
        supervisor_note_failure(cause.text);
}

static void ignore(int number)
{
    (void)number;
}

static bool is_worker;

#ifdef __SANITIZE_ADDRESS__
/* After SystemC has switched stacks, LeakSanitizer misses main()'s and reports false leaks. */
__attribute__((visibility("default"))) int __lsan_is_turned_off(void);
int __lsan_is_turned_off(void)
{
    return is_worker;
}
#endif

static _Noreturn void worker_main(const struct supervised_run *run, FILE *reply, pid_t supervisor)
{
    is_worker = true;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != supervisor)
        _exit(EXIT_FAILURE);
    /* A reader of the host's lines who goes away must not cost the run. */
    signal(SIGPIPE, ignore);
    run->work(run->context, reply);
    supervision->done = fflush(reply) == 0;
    exit(EXIT_SUCCESS); /* the plugin's destructors and its own files */
}

/* False if no worker can be started. */
static bool run_in_worker(const struct supervised_run *run, FILE *reply)
{
    sigset_t child_signal, before;
    sigemptyset(&child_signal);
    sigaddset(&child_signal, SIGCHLD);
    signal(SIGCHLD, SIG_DFL);
    fflush(NULL);
    pid_t supervisor = getpid(), worker = fork();
    if (worker == 0)
        worker_main(run, reply, supervisor);
    close_lifeline();
    if (worker < 0)
        return false;
    sigprocmask(SIG_BLOCK, &child_signal, &before);
    if (run->forward_signals_to)
        run->forward_signals_to(worker);
    watch(worker, &child_signal);
    if (run->forward_signals_to)
        run->forward_signals_to(0);
    int how = 0;
    kill(worker, SIGKILL);
    while (waitpid(worker, &how, 0) < 0 && errno == EINTR)
        continue;
    sigprocmask(SIG_SETMASK, &before, NULL);
    if (supervision->done)
        return true;
    if (run->shares_kill && WIFSIGNALED(how) && WTERMSIG(how) == SIGKILL &&
        !supervision->failure.text[0])
        raise(SIGKILL);
    explain_loss(how);
    if (ftruncate(fileno(reply), 0) != 0)
        return false;
    state.replaying = true;
    run->work(run->context, reply);
    state.replaying = false;
    return true;
}

static bool supervise(const struct supervised_run *run, FILE *reply)
{
    struct shared *shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE,
                                 MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (shared == MAP_FAILED)
        return false;
    bool ran = pipe2(state.lifeline, O_CLOEXEC) == 0;
    if (ran) {
        state.shared = shared;
        supervision = &shared->supervision;
        ran = run_in_worker(run, reply);
        supervision = &unsupervised;
        state.shared = NULL;
        close(state.lifeline[READ_END]);
    }
    munmap(shared, sizeof *shared);
    return ran;
}

FILE *supervisor_run(const struct supervised_run *run, struct error *error)
{
    int file = memfd_create("reply", MFD_CLOEXEC);
    FILE *reply = file < 0 ? NULL : fdopen(file, "a+");
    bool ran = reply != NULL;
    if (ran && is_traced(getpid()))
        run->work(run->context, reply);
    else if (ran)
        ran = supervise(run, reply);
    if (ran && fseek(reply, 0, SEEK_SET) == 0)
        return reply;
    fail(error, "cannot start a process for the plugin: %s", strerror(errno));
    if (reply)
        fclose(reply);
    return NULL;
}
