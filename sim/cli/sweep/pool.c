#include "sim/cli/sweep/pool.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/base/support/buffer.h"

#define NO_TASK SIZE_MAX

enum { WATCH_PERIOD_MS = 200, GATHER_MS = 10, READ_BYTES = 64 << 10, REPLY_DIGITS = 15 };

struct shared {
    atomic_size_t next_task;
    atomic_size_t current_task[POOL_MOST_WORKERS];
};

struct worker {
    pid_t pid; /* 0: none is running */
    size_t last_answered;
    char *unread; /* the start of a reply */
    size_t unread_length;
};

struct pool {
    const struct pool_job *job;
    struct shared *shared;
    struct worker workers[POOL_MOST_WORKERS];
    struct pollfd pipes[POOL_MOST_WORKERS];
    size_t size, running_count, done_count;
};

size_t pool_core_count(void)
{
    cpu_set_t cores;
    long count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores)
                                                                 : sysconf(_SC_NPROCESSORS_ONLN);
    return count < 1 ? 1 : count > POOL_MOST_WORKERS ? POOL_MOST_WORKERS : (size_t)count;
}

/* Only the parent answers to the terminal. */
static void detach(pid_t parent)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(EXIT_FAILURE);
    signal(SIGINT, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
    signal(SIGTERM, SIG_DFL);
    int nowhere = open("/dev/null", O_RDWR);
    dup2(nowhere, STDIN_FILENO);
    dup2(nowhere, STDOUT_FILENO);
}

static _Noreturn void worker_main(const struct pool *pool, size_t index, int replies)
{
    const struct pool_job *job = pool->job;
    for (bool needs_restart = false; !needs_restart;) {
        size_t task = pool->shared->next_task++;
        if (task >= job->task_count)
            break;
        pool->shared->current_task[index] = task;
        json_t *reply = job->work(job->context, task, &needs_restart);
        char *line = json_dumps(reply, JSON_COMPACT | JSON_REAL_PRECISION(REPLY_DIGITS));
        if (!line || dprintf(replies, "%zu %s\n", task, line) < 0)
            _exit(EXIT_FAILURE);
        free(line);
        json_decref(reply);
    }
    _exit(EXIT_SUCCESS);
}

static bool start_worker(struct pool *pool, size_t index)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    pool->shared->current_task[index] = NO_TASK;
    pid_t parent = getpid(), pid = fork();
    if (pid == 0) {
        close(ends[0]);
        detach(parent);
        worker_main(pool, index, ends[1]);
    }
    close(ends[1]);
    if (pid < 0) {
        close(ends[0]);
        return false;
    }
    pool->workers[index] = (struct worker){.pid = pid, .last_answered = NO_TASK};
    pool->pipes[index] = (struct pollfd){.fd = ends[0], .events = POLLIN};
    pool->running_count++;
    return true;
}

/* Where the system allows fewer processes than were asked for, those do the work. */
static bool start_workers(struct pool *pool, struct error *error)
{
    for (size_t i = 0; i < pool->size && pool->shared->next_task < pool->job->task_count; i++)
        if (!pool->workers[i].pid && !start_worker(pool, i))
            return pool->running_count ||
                   fail(error, "cannot start a process: %s", strerror(errno));
    return true;
}

/* Gives its status, as waitpid does. */
static int end_worker(struct pool *pool, size_t index)
{
    struct worker *worker = &pool->workers[index];
    int status = 0;
    kill(worker->pid, SIGKILL);
    while (waitpid(worker->pid, &status, 0) < 0 && errno == EINTR)
        continue;
    close(pool->pipes[index].fd);
    free(worker->unread);
    *worker = (struct worker){0};
    pool->pipes[index] = (struct pollfd){.fd = -1};
    pool->running_count--;
    return status;
}

static bool reap_worker(struct pool *pool, size_t index, struct error *error)
{
    size_t last_answered = pool->workers[index].last_answered;
    int status = end_worker(pool, index);
    size_t task = pool->shared->current_task[index];
    if (task == NO_TASK || task == last_answered)
        return true;
    char text[80];
    struct buffer exit_cause = BUFFER_OVER(text);
    if (WIFSIGNALED(status))
        buffer_add(&exit_cause, "signal %d (%s)", WTERMSIG(status), strsignal(WTERMSIG(status)));
    else
        buffer_add(&exit_cause, "exit status %d", WEXITSTATUS(status));
    pool->done_count++;
    return pool->job->collect(pool->job->context, task, NULL, text, error);
}

static bool read_replies(struct pool *pool, size_t index, struct error *error)
{
    struct worker *worker = &pool->workers[index];
    char *line = realloc(worker->unread, worker->unread_length + READ_BYTES);
    if (!line)
        return fail(error, "out of memory");
    worker->unread = line;
    ssize_t count = read(pool->pipes[index].fd, line + worker->unread_length, READ_BYTES);
    if (count <= 0)
        return (count < 0 && errno == EINTR) || reap_worker(pool, index, error);
    char *end = line + worker->unread_length + count;
    for (char *line_end, *reply; (line_end = memchr(line, '\n', (size_t)(end - line)));) {
        *line_end = '\0';
        size_t task = strtoul(line, &reply, 10);
        line = line_end + 1;
        if (*reply != ' ' || task >= pool->job->task_count)
            continue;
        worker->last_answered = task;
        pool->done_count++;
        if (!pool->job->collect(pool->job->context, task, reply + 1, NULL, error))
            return false;
    }
    worker->unread_length = (size_t)(end - line);
    memmove(worker->unread, line, worker->unread_length);
    return true;
}

static bool supervise(struct pool *pool, struct error *error)
{
    const struct pool_watcher *watcher = &pool->job->watcher;
    while (start_workers(pool, error)) {
        if (!pool->running_count)
            return true;
        /* Waking for each short task would take a core from a worker. An exit still wakes it. */
        for (size_t i = 0; i < pool->size; i++)
            pool->pipes[i].events = 0;
        poll(pool->pipes, pool->size, GATHER_MS);
        for (size_t i = 0; i < pool->size; i++)
            pool->pipes[i].events = POLLIN;
        int ready_count = poll(pool->pipes, pool->size, WATCH_PERIOD_MS);
        if (ready_count < 0 && errno != EINTR)
            return fail(error, "cannot wait for the runs: %s; try fewer --jobs", strerror(errno));
        if (!watcher->carry_on(watcher->context, pool->done_count, pool->job->task_count))
            return true;
        for (size_t i = 0; ready_count > 0 && i < pool->size; i++)
            if (pool->pipes[i].revents && !read_replies(pool, i, error))
                return false;
    }
    return false;
}

bool pool_run(const struct pool_job *job, struct error *error)
{
    struct pool pool = {.job = job};
    pool.size = job->worker_count < job->task_count ? job->worker_count : job->task_count;
    pool.shared =
        mmap(NULL, sizeof *pool.shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (pool.shared == MAP_FAILED)
        return fail(error, "out of memory");
    for (size_t i = 0; i < pool.size; i++)
        pool.pipes[i].fd = -1;
    /* An ignored SIGCHLD is inherited, and would hide how a worker ended. */
    signal(SIGCHLD, SIG_DFL);
    fflush(NULL);
    bool ok = supervise(&pool, error);
    for (size_t i = 0; i < pool.size; i++)
        if (pool.workers[i].pid)
            end_worker(&pool, i);
    munmap(pool.shared, sizeof *pool.shared);
    return ok;
}
