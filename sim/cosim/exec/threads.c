#include "sim/cosim/exec/threads.h"

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

struct scan {
    bool counts_only;
    unsigned threads;
    uint64_t signature; /* changes if a thread comes, goes or runs */
};

struct task_file {
    char text[8192];
};

static bool read_task_file(pid_t process, pid_t thread, const char *name, struct task_file *file)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task/%d/%s", process, thread, name);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t size = -1;
    if (descriptor >= 0) {
        size = read(descriptor, file->text, sizeof file->text - 1);
        close(descriptor);
    }
    file->text[size < 0 ? 0 : size] = '\0';
    return size >= 0;
}

/* Gives 0 at the end of the list. */
static pid_t next_id(char **list)
{
    return (pid_t)strtol(*list, list, 10);
}

static const char *field(const struct task_file *status, const char *label)
{
    const char *found = strstr(status->text, label);
    return found ? found + strlen(label) : "";
}

/* A thread shows as asleep while the kernel is still checking whether it has to wait at all. */
static bool is_about_to_block(pid_t process, pid_t thread)
{
    struct task_file call;
    return read_task_file(process, thread, "syscall", &call) && strstr(call.text, "running");
}

static bool scan_thread(struct scan *scan, pid_t process, pid_t thread)
{
    struct task_file status;
    scan->threads++;
    if (scan->counts_only)
        return scan->threads == 1;
    if (!read_task_file(process, thread, "status", &status))
        return false;
    scan->signature = scan->signature * 1000003 + (uint64_t)thread * 8191 +
                      strtoull(field(&status, "\nvoluntary_ctxt_switches:"), NULL, 10);
    /* Waiting for a disk, 'D', ends by itself. */
    char state = *field(&status, "\nState:\t");
    return state != 'R' && state != 'D' && !(state == 'S' && is_about_to_block(process, thread));
}

static bool scan_children(struct scan *scan, pid_t process, pid_t thread);

static bool scan_process(struct scan *scan, pid_t process)
{
    char path[32];
    snprintf(path, sizeof path, "/proc/%d/task", process);
    DIR *threads = opendir(path);
    if (!threads)
        return false;
    bool going = true;
    for (struct dirent *entry; going && (entry = readdir(threads));) {
        char *name = entry->d_name;
        pid_t thread = next_id(&name);
        going =
            !thread || (scan_thread(scan, process, thread) && scan_children(scan, process, thread));
    }
    closedir(threads);
    return going;
}

/* Stops, with false, at the first thread that settles the question. */
static bool scan_children(struct scan *scan, pid_t process, pid_t thread)
{
    struct task_file children;
    if (!read_task_file(process, thread, "children", &children))
        return false;
    char *list = children.text;
    for (pid_t child; (child = next_id(&list));)
        if (!scan_process(scan, child))
            return false;
    return true;
}

bool threads_can_be_scanned(void)
{
    struct task_file children;
    return read_task_file(getpid(), gettid(), "children", &children);
}

enum activity threads_scan(bool trust_single)
{
    pid_t process = getpid(), thread = gettid();
    if (trust_single && scan_children(&(struct scan){.counts_only = true}, process, thread))
        return ACTIVITY_SINGLE_THREAD;
    /* During one pass, a thread not yet seen could wake one already seen, and then block. */
    struct scan first = {0}, second = {0};
    bool blocked = scan_children(&first, process, thread) &&
                   scan_children(&second, process, thread) && first.signature == second.signature;
    return blocked ? ACTIVITY_BLOCKED : ACTIVITY_BUSY;
}

void threads_kill_all(void)
{
    for (bool killed = true; killed;) {
        struct task_file children;
        read_task_file(getpid(), gettid(), "children", &children);
        char *list = children.text;
        killed = false;
        for (pid_t child; (child = next_id(&list));)
            if (kill(child, SIGKILL) == 0 && waitpid(child, NULL, 0) == child)
                killed = true;
    }
}
