/*
 * A program for `bqsim exec`: specimen CASE [NUMBER]. The cases of timers print the same without
 * bqsim, which is where the tests' expected texts come from.
 */
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/futex.h>
#include <linux/i2c-dev.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <threads.h>
#include <unistd.h>

enum { MS = 1000000, LONG_S = 1000 };

static long number;
static double mark_s;

static void need(bool holds)
{
    if (!holds) {
        perror("specimen");
        _exit(3);
    }
}

static double now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static const struct timespec *deadline(clockid_t clock)
{
    static _Thread_local struct timespec time;
    clock_gettime(clock, &time);
    time.tv_sec += LONG_S;
    return &time;
}

static void report(const char *name, bool timed_out)
{
    double taken_s = now_s() - mark_s;
    if (timed_out && taken_s >= LONG_S && taken_s < LONG_S + 0.001)
        putchar('.');
    else
        printf("[%s: %d after %f s]", name, timed_out, taken_s);
    mark_s = now_s();
}

#define TIMES_OUT(condition) report(#condition, condition)

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static mtx_t c11_mutex;

static void *hold_locks(void *unused)
{
    pthread_mutex_lock(&mutex);
    pthread_rwlock_wrlock(&rwlock);
    mtx_lock(&c11_mutex);
    sleep(100 * LONG_S);
    return unused;
}

static void lock_waits(void)
{
    const clockid_t date = CLOCK_REALTIME, steady = CLOCK_MONOTONIC;
    pthread_t holder;
    mtx_t own;
    cnd_t c11_condition;
    mtx_init(&c11_mutex, mtx_timed);
    mtx_init(&own, mtx_plain);
    cnd_init(&c11_condition);
    mtx_lock(&own);
    pthread_create(&holder, NULL, hold_locks, NULL);
    sleep(1);
    mark_s = now_s();
    TIMES_OUT(cnd_timedwait(&c11_condition, &own, deadline(date)) == thrd_timedout);
    TIMES_OUT(mtx_timedlock(&c11_mutex, deadline(date)) == thrd_timedout);
    TIMES_OUT(pthread_mutex_timedlock(&mutex, deadline(date)) == ETIMEDOUT);
    TIMES_OUT(pthread_mutex_clocklock(&mutex, steady, deadline(steady)) == ETIMEDOUT);
    TIMES_OUT(pthread_rwlock_timedrdlock(&rwlock, deadline(date)) == ETIMEDOUT);
    TIMES_OUT(pthread_rwlock_timedwrlock(&rwlock, deadline(date)) == ETIMEDOUT);
    TIMES_OUT(pthread_rwlock_clockrdlock(&rwlock, steady, deadline(steady)) == ETIMEDOUT);
    TIMES_OUT(pthread_rwlock_clockwrlock(&rwlock, steady, deadline(steady)) == ETIMEDOUT);
    TIMES_OUT(pthread_timedjoin_np(holder, NULL, deadline(date)) == ETIMEDOUT);
    TIMES_OUT(pthread_clockjoin_np(holder, NULL, steady, deadline(steady)) == ETIMEDOUT);
}

static bool failed_with(long result, int error)
{
    return result == -1 && errno == error;
}

static long wait_on_futex(int operation, const struct timespec *limit)
{
    static int word;
    return syscall(SYS_futex, &word, operation, 0, limit, NULL, FUTEX_BITSET_MATCH_ANY);
}

static void kernel_waits(void)
{
    static char much[1 << 22];
    const struct timespec length = {LONG_S};
    const struct timeval limit = {LONG_S};
    struct epoll_event event;
    int ends[2];
    need(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    setsockopt(ends[0], SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
    setsockopt(ends[0], SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
    mark_s = now_s();
    TIMES_OUT(failed_with(wait_on_futex(FUTEX_WAIT_PRIVATE, &length), ETIMEDOUT));
    TIMES_OUT(failed_with(wait_on_futex(FUTEX_WAIT_BITSET, deadline(CLOCK_MONOTONIC)), ETIMEDOUT));
    TIMES_OUT(failed_with(
        wait_on_futex(FUTEX_WAIT_BITSET | FUTEX_CLOCK_REALTIME, deadline(CLOCK_REALTIME)),
        ETIMEDOUT));
    TIMES_OUT(epoll_pwait2(epoll_create1(0), &event, 1, &length, NULL) == 0);
    TIMES_OUT(failed_with(recv(ends[0], much, 1, 0), EAGAIN));
    TIMES_OUT(failed_with(read(ends[0], much, 1), EAGAIN));
    TIMES_OUT(write(ends[0], much, sizeof much) < (ssize_t)sizeof much);
}

/* The cases of timers count in ticks, and look between them. */
static struct itimerspec ticks(long first, long interval)
{
    return (struct itimerspec){{0, interval * 40 * MS}, {0, first * 40 * MS}};
}

static void sleep_ticks(double count)
{
    usleep((useconds_t)(count * 40000));
}

static timer_t start_timer(struct sigevent event, struct itimerspec setting)
{
    timer_t timer;
    need(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0);
    need(timer_settime(timer, 0, &setting, NULL) == 0);
    return timer;
}

static sigset_t block(int signal)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, signal);
    pthread_sigmask(SIG_BLOCK, &set, NULL);
    return set;
}

static siginfo_t last;
static atomic_int calls;

static void note_signal(int signal, siginfo_t *details, void *context)
{
    (void)signal;
    (void)context;
    last = *details;
    calls++;
}

static void note_call(union sigval value)
{
    calls += value.sival_int;
}

static void timer_signals(void)
{
    const struct sigaction action = {.sa_sigaction = note_signal, .sa_flags = SA_SIGINFO};
    struct sigevent event = {
        .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN, .sigev_value.sival_int = 7};
    struct sigaction old;
    sigset_t set = block(SIGRTMIN);
    sigaction(SIGRTMIN, &action, NULL);
    sigaction(SIGRTMIN, NULL, &old);
    timer_t timer = start_timer(event, ticks(1, 1));
    sleep_ticks(5.5);
    pthread_sigmask(SIG_UNBLOCK, &set, NULL);
    printf("handler %d: %d call, timer %d, value %d, overrun %d %d\n",
           old.sa_sigaction == note_signal, calls, last.si_code == SI_TIMER,
           last.si_value.sival_int, last.si_overrun, timer_getoverrun(timer));
    block(SIGRTMIN);
    sleep_ticks(3);
    sigwaitinfo(&set, &last);
    printf("sigwaitinfo: overrun %d\n", last.si_overrun);
    sleep_ticks(4);
    struct signalfd_siginfo records[2];
    ssize_t size = read(signalfd(-1, &set, 0), records, sizeof records);
    printf("signalfd: %zd bytes, overrun %u\n", size, records[0].ssi_overrun);
    timer_delete(timer);

    event.sigev_notify = SIGEV_THREAD_ID;
    event._sigev_un._tid = gettid();
    start_timer(event, ticks(1, 0));
    sleep_ticks(1.5);
    printf("to a thread: %d\n", sigtimedwait(&set, NULL, &(struct timespec){0}) == SIGRTMIN);

    calls = 0;
    timer = start_timer((struct sigevent){.sigev_notify = SIGEV_THREAD,
                                          .sigev_notify_function = note_call,
                                          .sigev_value.sival_int = 10},
                        ticks(1, 2));
    sleep_ticks(6);
    timer_delete(timer);
    sleep_ticks(2);
    printf("in threads: %d\n", calls);

    struct itimerspec left;
    timer = start_timer((struct sigevent){.sigev_notify = SIGEV_NONE}, ticks(4, 0));
    sleep_ticks(1.5);
    timer_gettime(timer, &left);
    printf("silent: %ld", left.it_value.tv_nsec / (40L * MS));
    sleep_ticks(3);
    timer_gettime(timer, &left);
    printf(" %ld\n", left.it_value.tv_nsec);

    sigaction(SIGALRM, &action, NULL);
    ualarm(40000, 0);
    printf("ualarm: %d", usleep(900000));
    printf(", kernel %d\nalarm:", last.si_code == SI_KERNEL);
    const struct timeval settings[] = {{2, 200000}, {2, 800000}, {0, 200000}};
    for (size_t i = 0; i < 3; i++) {
        setitimer(ITIMER_REAL, &(struct itimerval){.it_value = settings[i]}, NULL);
        printf(" %u", alarm(0));
    }
}

static long count_of(int file)
{
    uint64_t count;
    return read(file, &count, sizeof count) == sizeof count ? (long)count : -errno;
}

static void timer_files(void)
{
    int file = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK), copy = dup(file);
    struct itimerspec setting = ticks(1, 1), old;
    timerfd_settime(file, 0, &setting, NULL);
    printf("%d", count_of(file) == -EAGAIN);
    sleep_ticks(3.5);
    printf(" %ld", count_of(copy));
    printf(" %d", poll(&(struct pollfd){file, POLLIN, 0}, 1, -1));
    setting = ticks(2, 0);
    timerfd_settime(copy, 0, &setting, &old);
    printf(" %d %ld", count_of(file) == -EAGAIN, old.it_interval.tv_nsec / MS);
    fcntl(file, F_SETFL, 0);
    if (fork() == 0)
        _exit((int)count_of(file));
    int how;
    wait(&how);
    printf(" %d %d", WEXITSTATUS(how),
           failed_with(timerfd_create(CLOCK_THREAD_CPUTIME_ID, 0), EINVAL));
}

/* A day of 1 ms periods that nobody heeds. */
static void unheeded_timers(void)
{
    const struct itimerspec setting = {{0, MS}, {0, MS}};
    int file = timerfd_create(CLOCK_MONOTONIC, 0);
    sigset_t set = block(SIGUSR1);
    timerfd_settime(file, 0, &setting, NULL);
    start_timer((struct sigevent){.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1}, setting);
    sleep(86400);
    sigwaitinfo(&set, &last);
    printf("%ld %d", count_of(file), last.si_overrun);
}

static void many_timers(void)
{
    for (long i = 0; i < number; i++)
        start_timer((struct sigevent){.sigev_notify = SIGEV_NONE}, ticks(1, 0));
    printf("%u", sleep(1));
}

static void closed_timer_files(void)
{
    for (long i = 0; i < number; i++)
        need(close(timerfd_create(CLOCK_MONOTONIC, 0)) == 0);
    printf("%u", sleep(1));
}

static sigjmp_buf back;

static void jump_back(int signal)
{
    siglongjmp(back, signal);
}

static void *poll_briefly(void *unused)
{
    poll(&(struct pollfd){.fd = -1}, 1, 2000);
    return unused;
}

static void left_waits(void)
{
    signal(SIGALRM, jump_back);
    alarm(1);
    if (!sigsetjmp(back, true))
        poll_briefly(NULL);
    alarm(1);
    if (!sigsetjmp(back, true))
        sleep(2);
    pthread_t thread;
    pthread_create(&thread, NULL, poll_briefly, NULL);
    sleep(0);
    pthread_cancel(thread);
    pthread_join(thread, NULL);
    mark_s = now_s();
    TIMES_OUT(poll(&(struct pollfd){.fd = -1}, 1, LONG_S * 1000) == 0);
}

static atomic_int right, started;
static int bus;

static void compute(void)
{
    for (volatile int i = 0; i < 300000; i++)
        continue;
}

static void *sleep_and_read(void *unused)
{
    struct timespec until = {(time_t)mark_s + 10};
    uint8_t command = 0x08, word[2];
    struct i2c_msg {
        uint16_t address, flags, length;
        uint8_t *bytes;
    } messages[] = {{0x55, 0, 1, &command}, {0x55, 1, 2, word}};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL);
    need(ioctl(bus, I2C_RDWR, &(struct i2c_rdwr_ioctl_data){(void *)messages, 2}) == 2);
    right += abs(word[0] + 256 * word[1] - 3800) < 3;
    return unused;
}

static pthread_t *start_threads(void *(*body)(void *))
{
    static pthread_t threads[1000];
    for (long i = 0; i < number; i++)
        need(pthread_create(&threads[i], NULL, body, NULL) == 0);
    return threads;
}

static void many_readers(void)
{
    bus = open("/dev/i2c-1", O_RDWR);
    mark_s = now_s();
    pthread_t *threads = start_threads(sleep_and_read);
    for (long i = 0; i < number; i++)
        pthread_join(threads[i], NULL);
    printf("%d", right);
}

/* However it was woken, no simulated time may pass while it computes. */
static void *check_the_time(void *unused)
{
    compute();
    right += now_s() - mark_s < 0.1;
    return unused;
}

static sem_t semaphore;
static int pipes[250][2];
static atomic_int piped;

static void *await_wake(void *unused)
{
    int way = started++ % 4;
    sigset_t set = block(SIGUSR1);
    if (way == 0) {
        pthread_sigmask(SIG_UNBLOCK, &set, NULL);
        sleep(LONG_S);
    } else if (way == 1) {
        sem_timedwait(&semaphore, deadline(CLOCK_REALTIME));
    } else if (way == 2) {
        int *ends = pipes[piped++];
        need(pipe(ends) == 0);
        poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, LONG_S * 1000);
    } else {
        pthread_mutex_lock(&mutex);
        pthread_cond_timedwait(&condition, &mutex, deadline(CLOCK_REALTIME));
        pthread_mutex_unlock(&mutex);
    }
    return check_the_time(unused);
}

static void many_waiters(void)
{
    sigaction(SIGUSR1, &(struct sigaction){.sa_sigaction = note_signal, .sa_flags = SA_SIGINFO},
              NULL);
    sem_init(&semaphore, false, 0);
    pthread_t *threads = start_threads(await_wake), late;
    for (long i = 0; i < number; i++) {
        sleep(1);
        sleep(1);
        mark_s = now_s();
        if (i % 4 == 0)
            sem_post(&semaphore);
        if (i % 4 == 1)
            pthread_cond_signal(&condition);
        if (i % 4 == 2)
            pthread_create(&late, NULL, check_the_time, NULL);
        if (i % 4 == 3)
            close(pipes[i / 4][1]);
    }
    sleep(1);
    mark_s = now_s();
    for (long i = 0; i < number; i++)
        pthread_kill(threads[i], SIGUSR1);
    sleep(1);
    printf("%d", right);
}

/* Not through the preload library's syscall. */
static void direct_open(void)
{
    void *library = dlopen("libc.so.6", RTLD_NOW);
    (__extension__(__typeof__(&syscall)) dlsym(library, "syscall"))(SYS_openat, AT_FDCWD,
                                                                    "/dev/i2c-1", O_RDWR);
}

static void direct_look(void)
{
    syscall(SYS_faccessat, AT_FDCWD, "/dev/i2c-1", F_OK);
}

static void direct_ioctl(void)
{
    syscall(SYS_ioctl, open("/dev/i2c-1", O_RDWR), I2C_SLAVE, 0x55);
}

static void direct_sleep(void)
{
    syscall(SYS_clock_nanosleep, CLOCK_MONOTONIC, 0, &(struct timespec){0, 1}, NULL);
}

static void harmless_calls(void)
{
    long file = syscall(SYS_openat, AT_FDCWD, "/dev/null", O_RDWR);
    printf("%d", failed_with(ioctl((int)file, I2C_SLAVE, 0x55), ENOTTY));
    printf(" %d", failed_with(ioctl(-1, I2C_SLAVE, 0x55), EBADF));
    printf(" %d", failed_with(nanosleep(&(struct timespec){0, -1}, NULL), EINVAL));
}

static int names_a_bus(const struct dirent *entry)
{
    return strncmp(entry->d_name, "i2c", 3) == 0;
}

static void listings(void)
{
    glob_t paths;
    struct dirent **entries;
    need(glob("/dev/i2c-*", 0, NULL, &paths) == 0);
    need(glob("/sys/bus/i2c/devices/*/name", GLOB_APPEND, NULL, &paths) == 0);
    for (size_t i = 0; i < paths.gl_pathc; i++)
        printf("%s ", paths.gl_pathv[i]);
    need(scandir("/dev", &entries, names_a_bus, alphasort) == 1);
    printf("%s", entries[0]->d_name);
}

#define CASE(name)                                                                                 \
    {                                                                                              \
#name, name                                                                                \
    }

int main(int count, char **words)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {
        CASE(lock_waits),      CASE(kernel_waits), CASE(timer_signals),      CASE(timer_files),
        CASE(unheeded_timers), CASE(many_timers),  CASE(closed_timer_files), CASE(left_waits),
        CASE(many_readers),    CASE(many_waiters), CASE(direct_open),        CASE(direct_look),
        CASE(direct_ioctl),    CASE(direct_sleep), CASE(harmless_calls),     CASE(listings)};
    number = count > 2 ? strtol(words[2], NULL, 10) : 0;
    for (size_t i = 0; count > 1 && i < sizeof cases / sizeof *cases; i++)
        if (strcmp(words[1], cases[i].name) == 0) {
            cases[i].run();
            return 0;
        }
    return 2;
}
