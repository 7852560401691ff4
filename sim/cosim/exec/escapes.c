#include "sim/cosim/exec/escapes.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "models/core/numbers.h"
#include "sim/cosim/exec/binary.h"
#include "sim/cosim/exec/channel.h"
#include "sim/cosim/exec/proc.h"

/* All are little-endian, so an argument's first word is its low one. */
#if defined __x86_64__
#define OWN_ARCHITECTURE AUDIT_ARCH_X86_64
#elif defined __aarch64__ && !defined __AARCH64EB__
#define OWN_ARCHITECTURE AUDIT_ARCH_AARCH64
#elif defined __riscv && __riscv_xlen == 64
#define OWN_ARCHITECTURE AUDIT_ARCH_RISCV64
#else
#define OWN_ARCHITECTURE 0
#endif

#define LOAD(field) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field))
#define JUMP(test, value, if_so, if_not) BPF_JUMP(BPF_JMP | (test) | BPF_K, value, if_so, if_not)
#define HOLD BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_USER_NOTIF)
#define ALLOW BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)

/* Each of these passes over its own instructions for any other call. */
#define HOLD_EVERY(number) JUMP(BPF_JEQ, number, 0, 1), HOLD
/* Only an existing file that is opened for writing can be a bus in use. */
#define HOLD_UNSEEN_OPEN(number, flags)                                                            \
    JUMP(BPF_JEQ, number, 0, 5), LOAD(args[flags]),                                                \
        JUMP(BPF_JSET, CHANNEL_OPEN_SEEN | O_CREAT, 2, 0), JUMP(BPF_JSET, O_ACCMODE, 0, 1), HOLD,  \
        ALLOW
#define HOLD_I2C_IOCTL                                                                             \
    JUMP(BPF_JEQ, SYS_ioctl, 0, 5), LOAD(args[1]), BPF_STMT(BPF_ALU | BPF_RSH | BPF_K, 8),         \
        JUMP(BPF_JEQ, I2C_SLAVE >> 8, 0, 1), HOLD, ALLOW

int escapes_install_filter(void)
{
    struct sock_filter rules[] = {
        LOAD(arch),
        JUMP(BPF_JEQ, OWN_ARCHITECTURE, 1, 0),
        HOLD,
        LOAD(nr),
        HOLD_EVERY(SYS_execve),
        HOLD_EVERY(SYS_execveat),
        HOLD_EVERY(SYS_nanosleep),
        HOLD_EVERY(SYS_clock_nanosleep),
        HOLD_EVERY(SYS_timerfd_create),
        HOLD_EVERY(SYS_openat2),
        HOLD_UNSEEN_OPEN(SYS_openat, 2),
#ifdef SYS_open
        HOLD_UNSEEN_OPEN(SYS_open, 1),
#endif
        HOLD_I2C_IOCTL,
        ALLOW,
    };
    struct sock_fprog filter = {COUNT_OF(rules), rules};
    errno = ENOSYS;
    if (!OWN_ARCHITECTURE || prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0)
        return -1;
    return (int)syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER,
                        SECCOMP_FILTER_FLAG_NEW_LISTENER | SECCOMP_FILTER_FLAG_SPEC_ALLOW, &filter);
}

/* The thread whose call is held up. */
struct caller {
    pid_t thread;
    int memory;
    char name[32];
};

static bool read_text(const struct caller *caller, uint64_t address, char *text, size_t room)
{
    ssize_t size = pread(caller->memory, text, room - 1, (off_t)address);
    text[size < 0 ? 0 : size] = '\0';
    return size > 0;
}

/* A path as the caller gave it, and as this process can reach it. */
struct path {
    char given[PATH_MAX], reachable[PATH_MAX + 64];
};

static bool read_path(const struct caller *caller, int folder, uint64_t address, struct path *path)
{
    static const char self[] = "/proc/self/";
    const char *given = path->given;
    char *reachable = path->reachable;
    size_t room = sizeof path->reachable;
    if (!read_text(caller, address, path->given, sizeof path->given))
        return false;
    if (strncmp(given, self, strlen(self)) == 0)
        snprintf(reachable, room, "/proc/%d/%s", caller->thread, given + strlen(self));
    else if (given[0] == '/')
        snprintf(reachable, room, "/proc/%d/root%s", caller->thread, given);
    else if (folder == AT_FDCWD)
        snprintf(reachable, room, "/proc/%d/cwd/%s", caller->thread, given);
    else
        snprintf(reachable, room, "/proc/%d/fd/%d%s%s", caller->thread, folder, *given ? "/" : "",
                 given);
    return true;
}

static const char *value_in(const char *entry, const char *variable)
{
    size_t length = strlen(variable);
    return strncmp(entry, variable, length) == 0 && entry[length] == '=' ? entry + length + 1
                                                                         : NULL;
}

static bool lists(const char *list, const char *item)
{
    for (size_t length; *(list += strspn(list, " :")); list += length) {
        length = strcspn(list, " :");
        if (length == strlen(item) && strncmp(list, item, length) == 0)
            return true;
    }
    return false;
}

/* The variable that the environment at that address lacks, or NULL. */
static const char *lost_variable(const struct caller *caller, uint64_t address, const char *preload,
                                 const char *folder)
{
    bool has_preload = false, has_folder = false;
    char entry[2 * PATH_MAX];
    for (uint64_t text = 0;
         pread(caller->memory, &text, sizeof text, (off_t)address) == sizeof text && text;
         address += sizeof text) {
        if (!read_text(caller, text, entry, 16) ||
            !(value_in(entry, "LD_PRELOAD") || value_in(entry, CHANNEL_VARIABLE)))
            continue;
        read_text(caller, text, entry, sizeof entry);
        const char *value = strchr(entry, '=');
        if (value_in(entry, "LD_PRELOAD"))
            has_preload = lists(value + 1, preload);
        else
            has_folder = value && strcmp(value + 1, folder) == 0;
    }
    return !has_preload ? "LD_PRELOAD" : !has_folder ? CHANNEL_VARIABLE : NULL;
}

static bool allow_exec(const struct caller *caller, const struct seccomp_data *call,
                       const char *preload, const char *folder, struct error *error)
{
    bool at = call->nr == SYS_execveat;
    struct path path;
    if (!read_path(caller, at ? (int)call->args[0] : AT_FDCWD, call->args[at], &path) ||
        !binary_can_run(path.reachable))
        return true;
    const char *lost = lost_variable(caller, call->args[2 + at], preload, folder);
    const char *name = *path.given ? path.given : "a child";
    /* This is how Python's ctypes.util.find_library reads the loader's cache. */
    if (lost && strcmp(name, "/sbin/ldconfig") == 0)
        return true;
    if (!binary_can_be_simulated(path.reachable, name, error))
        return false;
    return !lost || fail(error,
                         "%s would have run outside the simulation, because %s started it without "
                         "bqsim's %s; pass LD_PRELOAD and " CHANNEL_VARIABLE
                         " on to every child, and only add to them",
                         name, caller->name, lost);
}

static bool refuse_direct_call(const struct caller *caller, const char *deed, struct error *error)
{
    return fail(error,
                "%s was stopped from leaving the simulation: it tried to %s by a system call of "
                "its own; call the C library's function, or run it in a virtual machine with "
                "'bqsim serve'",
                caller->name, deed);
}

static bool allow_open(const struct caller *caller, int folder, uint64_t address,
                       struct error *error)
{
    static const char stem[] = "/dev/i2c";
    struct path path;
    struct stat status;
    if (!read_path(caller, folder, address, &path))
        return true;
    bool is_bus = strncmp(path.given, stem, strlen(stem)) == 0 ||
                  (stat(path.reachable, &status) == 0 && S_ISCHR(status.st_mode) &&
                   major(status.st_rdev) == CHANNEL_MAJOR);
    char deed[128];
    snprintf(deed, sizeof deed, "open %.100s", path.given);
    return !is_bus || refuse_direct_call(caller, deed, error);
}

/* A sanitizer's own threads and locks sleep by themselves. */
static bool is_in_sanitizer(const struct caller *caller, uint64_t address)
{
    char path[32], line[PATH_MAX];
    snprintf(path, sizeof path, "/proc/%d/maps", caller->thread);
    FILE *maps = fopen(path, "re");
    bool found = false;
    while (maps && !found && fgets(line, sizeof line, maps)) {
        char *rest;
        uint64_t start = strtoull(line, &rest, 16), end = strtoull(rest + 1, NULL, 16);
        found = start <= address && address < end &&
                (strstr(line, "san.so") || strstr(line, "libclang_rt."));
    }
    if (maps)
        fclose(maps);
    return found;
}

static bool allow_sleep(const struct caller *caller, const struct seccomp_data *call,
                        struct error *error)
{
    clockid_t clock = call->nr == SYS_clock_nanosleep ? (clockid_t)call->args[0] : CLOCK_MONOTONIC;
    return !channel_has_clock(clock) || is_in_sanitizer(caller, call->instruction_pointer) ||
           refuse_direct_call(caller, "sleep", error);
}

static bool allow(const struct caller *caller, const struct seccomp_data *call, const char *preload,
                  const char *folder, struct error *error)
{
    if (call->arch != OWN_ARCHITECTURE)
        return fail(error,
                    "%s was stopped from leaving the simulation: it made a 32-bit system call",
                    caller->name);
    switch (call->nr) {
    case SYS_execve:
    case SYS_execveat:
        return allow_exec(caller, call, preload, folder, error);
    case SYS_nanosleep:
    case SYS_clock_nanosleep:
        return allow_sleep(caller, call, error);
    case SYS_timerfd_create:
        return refuse_direct_call(caller, "make a timer", error);
    case SYS_ioctl:
        if ((unsigned)call->args[1] == CHANNEL_DIRECT_LOOK)
            return refuse_direct_call(caller, "reach a bus", error);
        if ((unsigned)call->args[1] == CHANNEL_UNREACHABLE)
            return fail(error,
                        "%s cannot reach the simulation through %s; has it changed its user or "
                        "root folder?",
                        caller->name, folder);
        return fail(error,
                    "%s was stopped from leaving the simulation: it sent an I2C request to the "
                    "kernel; open the bus as /dev/i2c-N, and call the C library's open and ioctl",
                    caller->name);
    case SYS_openat:
    case SYS_openat2:
        return allow_open(caller, (int)call->args[0], call->args[1], error);
    default:
        return allow_open(caller, AT_FDCWD, call->args[0], error);
    }
}

bool escapes_allow(const struct seccomp_notif *call, const char *preload, const char *folder,
                   struct error *error)
{
    struct caller caller = {.thread = (pid_t)call->pid};
    struct proc_file name;
    char path[32];
    proc_read_task(caller.thread, caller.thread, "comm", &name);
    snprintf(caller.name, sizeof caller.name, "%.*s", (int)strcspn(name.text, "\n"), name.text);
    snprintf(path, sizeof path, "/proc/%d/mem", caller.thread);
    caller.memory = open(path, O_RDONLY | O_CLOEXEC);
    bool allowed = allow(&caller, &call->data, preload, folder, error);
    if (caller.memory >= 0)
        close(caller.memory);
    return allowed;
}
