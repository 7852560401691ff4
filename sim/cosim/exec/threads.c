#include "sim/cosim/exec/threads.h"

#include <dirent.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/cosim/exec/proc.h"

/* With no more threads than this, every scan looks at them all. */
enum { FEW_THREADS = 16 };

struct scan {
    struct threads *list; /* takes each thread that is seen; may be NULL */
    bool counts_only;
    unsigned threads;
    uint64_t signature; /* changes if a thread comes, goes or runs */
    char state;         /* of the last thread, or 0 if it was gone */
};

static bool is_watched(const struct threads *threads, pid_t thread)
{
    for (size_t i = 0; i < threads->count; i++)
        if (threads->watched[i].thread == thread)
            return true;
    return false;
}

static void add(struct threads *threads, pid_t process, pid_t thread)
{
    if (threads->count == threads->room) {
        size_t room = threads->room * 2 + FEW_THREADS;
        struct thread *more = reallocarray(threads->watched, room, sizeof *more);
        if (!more) {
            threads->tracking = false;
            return;
        }
        threads->watched = more;
        threads->room = room;
    }
    threads->watched[threads->count++] = (struct thread){process, thread, false};
}

void threads_watch(struct threads *threads, pid_t process, pid_t thread)
{
    if (threads->tracking && !is_watched(threads, thread))
        add(threads, process, thread);
}

/* Gives 0 at the end of the list. */
static pid_t next_id(char **list)
{
    return (pid_t)strtol(*list, list, 10);
}

/* A thread shows as asleep while the kernel is still checking whether it has to wait at all. */
static bool is_about_to_block(pid_t process, pid_t thread)
{
    struct proc_file call;
    return proc_read_task(process, thread, "syscall", &call) && strstr(call.text, "running");
}

static bool scan_thread(struct scan *scan, pid_t process, pid_t thread)
{
    struct proc_file status;
    scan->threads++;
    if (scan->counts_only)
        return scan->threads == 1;
    scan->state = 0;
    if (!proc_read_task(process, thread, "status", &status))
        return false;
    if (scan->list)
        add(scan->list, process, thread);
    scan->signature = scan->signature * 1000003 + (uint64_t)thread * 8191 +
                      strtoull(proc_field(&status, "\nvoluntary_ctxt_switches:"), NULL, 10);
    /* Waiting for a disk, 'D', ends by itself. */
    char state = scan->state = *proc_field(&status, "\nState:\t");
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
    char *children = proc_read_children(process, thread), *list = children;
    bool going = children;
    for (pid_t child; going && (child = next_id(&list));)
        going = scan_process(scan, child);
    free(children);
    return going;
}

bool threads_can_be_scanned(void)
{
    struct proc_file children;
    return proc_read_task(getpid(), gettid(), "children", &children);
}

/* The id that the kernel gave out last, or -1. */
static pid_t last_id(void)
{
    struct proc_file file;
    return proc_read("/proc/sys/kernel/ns_last_pid", &file) ? (pid_t)strtol(file.text, NULL, 10)
                                                            : -1;
}

static bool scan_all(struct threads *threads)
{
    pid_t process = getpid(), thread = gettid();
    threads->tracking = threads->many;
    threads->count = 0;
    threads->last_id = threads->many ? last_id() : -1;
    /* During one pass, a thread not yet seen could wake one already seen, and then block. */
    struct scan first = {.list = threads->many ? threads : NULL}, second = {0};
    bool blocked = scan_children(&first, process, thread) &&
                   scan_children(&second, process, thread) && first.signature == second.signature;
    threads->tracking &= blocked && threads->last_id >= 0;
    if (blocked)
        threads->many = first.threads > FEW_THREADS;
    threads->tracking &= threads->many;
    return blocked;
}

/* The end of a process can wake any thread of its parent, so that ends the tracking. */
static bool scan_watched(struct threads *threads, struct scan *scan)
{
    for (size_t i = 0; i < threads->count; i++) {
        struct thread *watched = &threads->watched[i];
        bool blocked = scan_thread(scan, watched->process, watched->thread);
        if (watched->thread == watched->process && (!scan->state || scan->state == 'Z'))
            threads->tracking = false;
        if (!scan->state)
            *watched = threads->watched[--threads->count];
        if (!blocked || !threads->tracking)
            return false;
    }
    return true;
}

/* Tries the ids that were given out since the last time, oldest first. True if none is ours. */
static bool find_no_new_thread(struct threads *threads, pid_t *newest)
{
    enum { MOST_TRIED = 4096 };
    *newest = last_id();
    threads->tracking &= *newest >= threads->last_id && *newest - threads->last_id <= MOST_TRIED;
    size_t count = threads->count;
    for (pid_t id = threads->last_id + 1; threads->tracking && id <= *newest; id++) {
        struct proc_file status;
        if (!proc_read_task(id, id, "status", &status))
            continue;
        pid_t process = (pid_t)strtol(proc_field(&status, "\nTgid:"), NULL, 10);
        pid_t parent = (pid_t)strtol(proc_field(&status, "\nPPid:"), NULL, 10);
        if (parent == getpid() || is_watched(threads, parent))
            threads_watch(threads, process, id);
    }
    return threads->tracking && threads->count == count;
}

static bool scan_tracked(struct threads *threads)
{
    struct scan first = {0}, second = {0};
    pid_t newest;
    if (!scan_watched(threads, &first) || !find_no_new_thread(threads, &newest) ||
        !scan_watched(threads, &second) || first.signature != second.signature)
        return false;
    threads->last_id = newest;
    return true;
}

static int compare_ids(const void *left, const void *right)
{
    return ((const struct thread *)left)->thread - ((const struct thread *)right)->thread;
}

/* Whether the server will learn of whatever wakes the slot's thread. */
static bool park(struct threads *threads, struct slot *slot)
{
    if (slot->kind != SLOT_WAIT)
        return true;
    if (slot->object >= 0)
        return threads->channel->objects[slot->object % CHANNEL_OBJECTS].wakes == slot->wakes;
    slot->files_watched = readiness_watch(&threads->readiness, slot);
    return slot->files_watched && slot->state == SLOT_POSTED;
}

static void drop_parked(struct threads *threads)
{
    struct channel *channel = threads->channel;
    qsort(threads->watched, threads->count, sizeof *threads->watched, compare_ids);
    for (struct slot *slot = channel->slots, *end = channel_slots_end(channel); slot < end;
         slot++) {
        struct thread key = {.thread = slot->thread}, *found = NULL;
        if (slot->state == SLOT_POSTED && slot->kind != SLOT_TIMER && !slot->left)
            found = bsearch(&key, threads->watched, threads->count, sizeof key, compare_ids);
        if (found)
            found->parked = found->thread != found->process && park(threads, slot);
    }
    size_t kept = 0;
    for (size_t i = 0; i < threads->count; i++)
        if (!threads->watched[i].parked)
            threads->watched[kept++] = threads->watched[i];
    threads->count = kept;
}

enum activity threads_scan(struct threads *threads, bool trust_single)
{
    if (trust_single && !threads->many &&
        scan_children(&(struct scan){.counts_only = true}, getpid(), gettid()))
        return ACTIVITY_SINGLE_THREAD;
    unsigned disturbances = threads->channel->disturbances;
    threads->tracking &= disturbances == threads->disturbances;
    threads->disturbances = disturbances;
    if (!(threads->tracking ? scan_tracked(threads) : scan_all(threads)))
        return ACTIVITY_BUSY;
    /* In this order, because a woken thread counts a disturbance before it empties its file. */
    if (readiness_take(&threads->readiness) || disturbances != threads->channel->disturbances) {
        threads->tracking = false;
        return ACTIVITY_BUSY;
    }
    if (threads->tracking && threads->count > 0)
        drop_parked(threads);
    return ACTIVITY_BLOCKED;
}

void threads_free(struct threads *threads)
{
    free(threads->watched);
    readiness_free(&threads->readiness);
    *threads = (struct threads){.channel = threads->channel};
}

void threads_kill_all(void)
{
    for (bool killed = true; killed;) {
        struct proc_file children;
        proc_read_task(getpid(), gettid(), "children", &children);
        char *list = children.text;
        killed = false;
        for (pid_t child; (child = next_id(&list));)
            if (kill(child, SIGKILL) == 0 && waitpid(child, NULL, 0) == child)
                killed = true;
    }
}
