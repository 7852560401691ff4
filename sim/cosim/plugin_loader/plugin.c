#include "sim/cosim/plugin_loader/plugin.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/cosim/plugin_loader/hal.h"
#include "sim/cosim/plugin_loader/process.h"
#include "sim/cosim/plugin_loader/supervisor.h"

enum { CHECK_LIMIT_S = 2 };

typedef int entry_point(int argc, char **argv);
typedef int argument_check(int argc, char **argv, char *problem, size_t size);

/* The plugin may keep pointers to its arguments until the process ends. */
static struct arena argument_memory;
/* printf is the host's console, as in firmware; glibc lets `stdout` be assigned. */
static FILE *console, *real_stdout;
static bool host_is_running;

struct library_path {
    char text[PATH_MAX + sizeof "./"];
};

/* Without a slash, dlopen would search the system's folders. */
static struct library_path library_path(const struct host_plan *plan)
{
    struct library_path path;
    snprintf(path.text, sizeof path.text, "%s%s", strchr(plan->plugin, '/') ? "" : "./",
             plan->plugin);
    return path;
}

static const char *advice_on(const char *problem)
{
    if (strstr(problem, "undefined symbol: host_"))
        return "; this bqsim's HAL has no such call, so the plugin may need a newer bqsim";
    if (strstr(problem, "undefined symbol"))
        return "; build the plugin with the source or library that defines it";
    if (strstr(problem, "ELF") || strstr(problem, "too short") || strstr(problem, "executable"))
        return "; a plugin is a shared object, compiled for this computer";
    return "";
}

static entry_point *load(const struct host_plan *plan, struct error *error)
{
    void *library = dlopen(library_path(plan).text, RTLD_NOW);
    if (!library) {
        const char *problem = dlerror();
        fail_at(error, plan->where, "cannot load the plugin: %s%s", problem, advice_on(problem));
        return NULL;
    }
    const unsigned *version = dlsym(library, "bqsim_host_version");
    if (version && *version > BQSIM_HOST_VERSION) {
        fail_at(error, plan->where,
                "%s was built for version %u of the HAL, and needs a newer bqsim; this one has "
                "version %d",
                plan->plugin, *version, BQSIM_HOST_VERSION);
        return NULL;
    }
    entry_point *entry = (entry_point *)dlsym(library, "bqsim_host_main");
    if (!entry)
        fail_at(error, plan->where,
                "%s has no entry point; include <bqsim/host.h> and define "
                "int bqsim_host_main(int argc, char **argv)",
                plan->plugin);
    return entry;
}

static char **copy_arguments(const struct host_plan *plan)
{
    char **argv = arena_array(&argument_memory, plan->arg_count + 2, sizeof *argv);
    for (size_t i = 0; argv && i <= plan->arg_count; i++) {
        argv[i] = arena_text(&argument_memory, i ? plan->args[i - 1] : plan->plugin);
        if (!argv[i])
            return NULL;
    }
    return argv;
}

static void check_arguments(const struct host_plan *plan, struct error *error)
{
    void *library = dlopen(library_path(plan).text, RTLD_NOW);
    argument_check *check = (argument_check *)dlsym(library, "bqsim_host_check");
    char **argv = copy_arguments(plan);
    char problem[sizeof error->text] = "";
    int argc = (int)plan->arg_count + 1;
    int culprit = check && argv ? check(argc, argv, problem, sizeof problem) : 0;
    bool placed = plan->arg_places && culprit > 0 && culprit < argc;
    if (culprit)
        fail_at(error, placed ? plan->arg_places[culprit - 1] : plan->where, "%s", problem);
}

/* Loading runs constructors. If one crashes, hangs or calls the HAL, the run itself will judge. */
static _Noreturn void try_loading(const struct host_plan *plan, struct error *error)
{
    int nowhere = open("/dev/null", O_RDWR);
    for (int file = STDIN_FILENO; file <= STDERR_FILENO; file++)
        dup2(nowhere, file);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    alarm(CHECK_LIMIT_S);
    if (load(plan, error))
        check_arguments(plan, error);
    _exit(0);
}

bool plugin_check(const struct host_plan *plan, struct error *error)
{
    struct error *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return fail(error, "out of memory");
    fflush(NULL);
    pid_t child = fork();
    if (child == 0)
        try_loading(plan, shared);
    if (child < 0)
        fail_at(shared, plan->where, "cannot start a process to try it: %s", strerror(errno));
    while (child > 0 && waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    *error = *shared;
    munmap(shared, sizeof *shared);
    return !error->text[0];
}

/* Loads under the guard, since constructors are host code too. */
static void load_and_call(void)
{
    const struct host_plan *plan = &session_scenario(hal.session)->host;
    struct error error = {"out of memory"};
    char **argv = copy_arguments(plan);
    entry_point *entry = argv ? load(plan, &error) : NULL;
    if (!entry)
        host_fail("%s", error.text);
    process_fence_heap();
    int result = entry((int)plan->arg_count + 1, argv);
    if (guard_is_forked_child())
        exit(result);
    if (result != 0)
        host_fail("it returned %d", result);
    host_uart_flush();
}

static ssize_t write_console(void *cookie, const char *text, size_t length)
{
    (void)cookie;
    if (host_is_running)
        host_print(text, length);
    return (ssize_t)length;
}

static int close_console(void *cookie)
{
    (void)cookie;
    if (guard_in_body())
        host_fail("it closed standard output, which is its console");
    return 0;
}

static void before_fork(void)
{
    if (host_is_running)
        supervision->forked = true;
}

/* The run stays with the parent. */
static void in_forked_child(void)
{
    if (!host_is_running)
        return;
    guard_leave_to_parent();
    process_disown_files();
    stdout = real_stdout;
}

/* False, with the cause, if the host failed. Does not return if it may have harmed the process. */
static bool run_guarded(struct error *error)
{
    pthread_atfork(before_fork, NULL, in_forked_child);
    actions_reach(hal.log, hal.bench->now_ns);
    supervision->in_host = host_is_running = true;
    bool behaved = guard_run(load_and_call, library_path(&session_scenario(hal.session)->host).text,
                             hal.hooks.interrupted, error);
    actions_reach(hal.log, hal.bench->now_ns);
    if (!behaved)
        supervisor_note_failure(error->text);
    if (guard_crashed() && hal.log && !hal.log->full)
        supervisor_hand_over();
    supervision->in_host = host_is_running = false;
    struct error harm;
    if (!process_take_back(&harm)) {
        supervisor_note_failure(harm.text);
        supervisor_hand_over();
        return behaved && fail(error, "%s", harm.text);
    }
    process_check_heap();
    return behaved && supervisor_judge_children(error);
}

static void run_plugin(struct session *session, void *context)
{
    (void)context;
    real_stdout = stdout;
    console = fopencookie(NULL, "w",
                          (cookie_io_functions_t){.write = write_console, .close = close_console});
    fflush(real_stdout);
    int spared = hal.hooks.spare_stdout ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0) : -1;
    if (spared >= 0)
        dup2(STDERR_FILENO, STDOUT_FILENO);
    if (console) {
        setvbuf(console, NULL, _IONBF, 0);
        stdout = console;
    }
    process_lend();

    struct error error;
    bool behaved = run_guarded(&error);
    console_flush(&hal.console);
    if (!behaved)
        session_stop(session, error.text);

    /* The console is not closed, since the host may have done so, or kept a pointer to it. */
    stdout = real_stdout;
    fflush(real_stdout);
    if (spared >= 0 && !hal.log) { /* else the supervisor prints the results */
        dup2(spared, STDOUT_FILENO);
        close(spared);
    }
}

void plugin_attach(struct session *session, const struct plugin_hooks *hooks)
{
    if (supervisor_attach_replay(session))
        return;
    hal_start(session, hooks);
    hal.log = supervisor_action_log();
    session_attach(session, ENDS_WITH_STEPS, run_plugin, NULL);
}
