#include "sim/cosim/exec/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/base/support/resource.h"
#include "sim/base/support/wall_clock.h"

enum { SPINS = 20000 };

static void start_channel(struct channel *channel, int bus)
{
    cpu_set_t processors;
    bool parallel =
        sched_getaffinity(0, sizeof processors, &processors) != 0 || CPU_COUNT(&processors) > 1;
    channel->server = getpid();
    channel->bus = bus;
    channel->missing_bus = -1;
    channel->spins = parallel ? SPINS : 0;
    /* Whole seconds, so that a program's rounding is the same in every run. */
    channel->realtime_origin_ns = time(NULL) * NS_PER_S;
    channel->monotonic_origin_ns = wall_clock_ns() / NS_PER_S * NS_PER_S;
    sem_init(&channel->doorbell, true, 0);
    sem_init(&channel->free_buffers, true, CHANNEL_BUFFERS);
}

static bool make_channel(struct exec_folder *folder, int bus)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s" CHANNEL_FILE, folder->scratch.path);
    int file = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (file < 0)
        return false;
    void *memory = MAP_FAILED;
    /* On a full disk, touching a hole would end in SIGBUS. Most of the data is never touched. */
    errno = posix_fallocate(file, 0, offsetof(struct channel, data[1]));
    if (errno == 0 && ftruncate(file, sizeof(struct channel)) == 0)
        memory = mmap(NULL, sizeof(struct channel), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    if (memory == MAP_FAILED)
        return false;
    folder->channel = memory;
    start_channel(folder->channel, bus);
    return true;
}

/* Makes the folders on the way to the path, which lies in the private folder. */
static bool make_parents(const struct exec_folder *folder, char *path)
{
    for (char *slash = path + strlen(folder->scratch.path); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        bool made = mkdir(path, S_IRWXU) == 0 || errno == EEXIST;
        *slash = '/';
        if (!made)
            return false;
    }
    return true;
}

static bool make_attribute(const struct exec_folder *folder, const char *place, const char *name,
                           const char *text)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/sys/%s/%s", folder->scratch.path, place, name);
    FILE *file = make_parents(folder, path) ? fopen(path, "we") : NULL;
    if (!file)
        return false;
    fprintf(file, "%s\n", text);
    return fclose(file) == 0 && chmod(path, S_IRUSR) == 0;
}

/* What `i2cdetect -l` and libraries read to list the adapters. */
static bool make_sysfs(const struct exec_folder *folder, int bus)
{
    enum { PLACES = 5, FIRST_OF_I2C_DEV = 3 };
    char places[PLACES][64], number[16];
    snprintf(places[0], sizeof *places, "bus/i2c/devices/i2c-%d", bus);
    snprintf(places[1], sizeof *places, "class/i2c-adapter/i2c-%d", bus);
    snprintf(places[2], sizeof *places, "class/i2c-dev/i2c-%d/device", bus);
    snprintf(places[3], sizeof *places, "class/i2c-dev/i2c-%d", bus);
    snprintf(places[4], sizeof *places, "bus/i2c/devices/i2c-%d/i2c-dev/i2c-%d", bus, bus);
    snprintf(number, sizeof number, "%d:%d", CHANNEL_MAJOR, bus);
    for (int i = 0; i < PLACES; i++)
        if (!make_attribute(folder, places[i], "name", "bqsim") ||
            (i >= FIRST_OF_I2C_DEV && !make_attribute(folder, places[i], "dev", number)))
            return false;
    return true;
}

/* LD_PRELOAD has no way to quote its separators. */
static bool name_preload(struct exec_folder *folder, const char *library)
{
    if (!strpbrk(library, " :")) {
        snprintf(folder->preload, sizeof folder->preload, "%s", library);
        return true;
    }
    snprintf(folder->preload, sizeof folder->preload, "%s/preload.so", folder->scratch.path);
    return symlink(library, folder->preload) == 0;
}

bool exec_folder_make(struct exec_folder *folder, int bus, struct error *error)
{
    char library[PATH_MAX];
    if (!resource_find("lib/bqsim/preload.so", library, error))
        return false;
    const char *parent = scratch_folder_usual_parent();
    bool suits = parent[0] == '/' && !strpbrk(parent, " :");
    struct error ignored;
    if (!(suits && scratch_folder_make(&folder->scratch, parent, &ignored)) &&
        !scratch_folder_make(&folder->scratch, "/tmp", error))
        return false;
    return (make_channel(folder, bus) && make_sysfs(folder, bus) &&
            name_preload(folder, library)) ||
           fail(error, "%s: cannot write here: %s", folder->scratch.path, strerror(errno));
}

void exec_folder_remove(struct exec_folder *folder)
{
    if (folder->channel)
        munmap(folder->channel, sizeof *folder->channel);
    scratch_folder_remove(&folder->scratch);
    *folder = (struct exec_folder){0};
}
