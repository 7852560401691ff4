#include "sim/cosim/serve/memory.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

static struct memory *watched;
static struct sigaction earlier_action;

static size_t mapped_size(const struct memory *memory, size_t index)
{
    return memory->regions[index].file_offset + memory->regions[index].size;
}

/* A front end can truncate a file at any moment. With zeros in its place, the access goes on. */
static void replace_lost_file(int signal, siginfo_t *info, void *context)
{
    (void)context;
    for (size_t i = 0; info->si_code == BUS_ADRERR && i < watched->count; i++) {
        size_t size = mapped_size(watched, i);
        if ((uintptr_t)info->si_addr - (uintptr_t)watched->files[i] < size &&
            mmap(watched->files[i], size, PROT_READ | PROT_WRITE,
                 MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0) != MAP_FAILED) {
            watched->shrunk = true;
            return;
        }
    }
    sigaction(signal, &earlier_action, NULL);
    raise(signal);
}

static void watch(struct memory *memory)
{
    watched = memory;
    sigaction(SIGBUS,
              &(struct sigaction){.sa_sigaction = replace_lost_file, .sa_flags = SA_SIGINFO},
              &earlier_action);
}

bool memory_add(struct memory *memory, const struct memory_region *region, int file,
                struct error *error)
{
    struct stat status;
    uint64_t end;
    if (__builtin_add_overflow(region->file_offset, region->size, &end) ||
        fstat(file, &status) != 0 || end > (uint64_t)status.st_size)
        return fail(error, "a region of memory reaches past the end of its file");
    uint8_t *mapped = mmap(NULL, end, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (mapped == MAP_FAILED)
        return fail(error, "a region of memory cannot be mapped: %s", strerror(errno));
    if (memory->count == 0)
        watch(memory);
    memory->regions[memory->count] = *region;
    memory->files[memory->count++] = mapped;
    return true;
}

void memory_clear(struct memory *memory)
{
    if (memory->count > 0)
        sigaction(SIGBUS, &earlier_action, NULL);
    for (size_t i = 0; i < memory->count; i++)
        munmap(memory->files[i], mapped_size(memory, i));
    memory->count = 0;
}

bool memory_check(const struct memory *memory, struct error *error)
{
    return !memory->shrunk || fail(error, "the shared memory has shrunk while in use");
}

void *memory_find(const struct memory *memory, enum address_space space, uint64_t address,
                  uint64_t size)
{
    for (size_t i = 0; i < memory->count; i++) {
        const struct memory_region *region = &memory->regions[i];
        uint64_t start = space == SPACE_GUEST ? region->guest_address : region->front_end_address;
        if (address >= start && size <= region->size && address - start <= region->size - size)
            return memory->files[i] + region->file_offset + (address - start);
    }
    return NULL;
}
