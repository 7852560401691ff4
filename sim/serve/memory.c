#include "sim/serve/memory.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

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
    memory->regions[memory->count] = *region;
    memory->files[memory->count++] = mapped;
    return true;
}

void memory_clear(struct memory *memory)
{
    for (size_t i = 0; i < memory->count; i++)
        munmap(memory->files[i], memory->regions[i].file_offset + memory->regions[i].size);
    memory->count = 0;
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
