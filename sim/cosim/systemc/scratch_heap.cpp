// As it loads, SystemC 2.3.4 allocates and zeroes 3 MiB of scratch space for its data types, which
// bqsim never uses. Page by page, that is half of the program's start-up and a third of its memory.
// So the program's new[] gives that block huge pages, and hands them back before main begins.
#include <cstddef>
#include <cstdint>
#include <new>
#include <sys/mman.h>

namespace
{

constexpr size_t scratch_bytes = size_t{3} << 20, huge_page_bytes = size_t{2} << 20;
constexpr size_t backed_bytes = 2 * huge_page_bytes;

bool loaded;
void *scratch;

void *map_huge_pages()
{
    void *region = mmap(nullptr, backed_bytes + huge_page_bytes, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (region == MAP_FAILED)
        return nullptr;
    size_t to_boundary = -reinterpret_cast<uintptr_t>(region) % huge_page_bytes;
    void *block = static_cast<char *>(region) + to_boundary;
    madvise(block, backed_bytes, MADV_HUGEPAGE);
    return block;
}

// This runs after the libraries' constructors. The block stays mapped, and still reads as zeros.
__attribute__((constructor)) void hand_back_pages()
{
    loaded = true;
    if (scratch)
        madvise(scratch, backed_bytes, MADV_DONTNEED);
}

} // namespace

void *operator new[](size_t size)
{
    if (size == scratch_bytes && !loaded && !scratch) {
        scratch = map_huge_pages();
        if (scratch)
            return scratch;
    }
    return operator new(size);
}

void operator delete[](void *block) noexcept
{
    if (block != scratch)
        operator delete(block);
}

void operator delete[](void *block, size_t /*size*/) noexcept
{
    operator delete[](block);
}
