#include "sim/cosim/plugin_loader/process.h"

#include <fcntl.h>
#include <malloc.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/cosim/plugin_loader/supervisor.h"

enum { FIRST_FILE = STDERR_FILENO + 1, FILE_LIMIT = 64 };

static struct {
    struct stat files[FILE_LIMIT];
    bool is_output[FILE_LIMIT];
    char *folder;
    void *fence; /* a chain of blocks */
} lent;

void process_lend(void)
{
    for (int file = FIRST_FILE; file < FILE_LIMIT; file++)
        lent.is_output[file] = fcntl(file, F_GETFD) == FD_CLOEXEC &&
                               (fcntl(file, F_GETFL) & O_ACCMODE) != O_RDONLY &&
                               fstat(file, &lent.files[file]) == 0;
    lent.folder = getcwd(NULL, 0);
}

static bool is_still_open(int file)
{
    struct stat now;
    return fstat(file, &now) == 0 && now.st_dev == lent.files[file].st_dev &&
           now.st_ino == lent.files[file].st_ino;
}

bool process_take_back(struct error *error)
{
    for (int file = FIRST_FILE; file < FILE_LIMIT; file++)
        if (lent.is_output[file] && !is_still_open(file))
            return fail(error, "the host closed a file that it had not opened (descriptor %d)",
                        file);
    return !lent.folder || chdir(lent.folder) == 0 ||
           fail(error, "the host removed the working folder, %s", lent.folder);
}

void process_disown_files(void)
{
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (nowhere < 0)
        return;
    for (int file = FIRST_FILE; file < FILE_LIMIT; file++)
        if (lent.is_output[file] && !supervisor_watches(file) && is_still_open(file))
            dup3(nowhere, file, O_CLOEXEC);
    close(nowhere);
}

static void add_to_fence(size_t size)
{
    void **block = malloc(size);
    if (block) {
        *block = lent.fence;
        lent.fence = block;
    }
}

/* glibc's figures: its smallest block, and the blocks that it caches for each thread. */
enum { SMALLEST = 24, HEADER = 8, SIZE_STEP = 16, LARGEST_CACHED = 1032, CACHED_OF_EACH = 7 };

void process_fence_heap(void)
{
    for (size_t size = SMALLEST; size <= LARGEST_CACHED; size += SIZE_STEP)
        for (int i = 0; i < CACHED_OF_EACH; i++)
            add_to_fence(size);
    struct mallinfo2 heap = mallinfo2();
    for (size_t left = (heap.fordblks - heap.keepcost) / (SMALLEST + HEADER); left > 0; left--)
        add_to_fence(SMALLEST);
}

void process_check_heap(void)
{
    enum { LARGE = 100 << 10 }; /* from the top of the heap, and too small for mmap */
    void *volatile block = malloc(LARGE);
    free(block);
}
