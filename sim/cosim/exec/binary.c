#include "sim/cosim/exec/binary.h"

#include <fcntl.h>
#include <link.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_INTERPRETERS = 4, SCRIPT_LINE_BYTES = 256 };

static bool read_at(int file, uint64_t offset, void *bytes, size_t size)
{
    return pread(file, bytes, size, (off_t)offset) == (ssize_t)size;
}

static bool is_for_this_machine(const ElfW(Ehdr) * header)
{
    ElfW(Ehdr) own = *header;
    int file = open("/proc/self/exe", O_RDONLY | O_CLOEXEC);
    if (file >= 0) {
        read_at(file, 0, &own, sizeof own);
        close(file);
    }
    return header->e_ident[EI_CLASS] == own.e_ident[EI_CLASS] && header->e_machine == own.e_machine;
}

static bool read_section(int file, const ElfW(Ehdr) * header, size_t index, ElfW(Shdr) * section)
{
    return read_at(file, header->e_shoff + index * sizeof *section, section, sizeof *section);
}

static bool is_go(int file, const ElfW(Ehdr) * header)
{
    ElfW(Shdr) names, section;
    if (!read_section(file, header, header->e_shstrndx, &names))
        return false;
    for (size_t i = 0; i < header->e_shnum && read_section(file, header, i, &section); i++) {
        char name[24] = "";
        if (pread(file, name, sizeof name - 1, (off_t)(names.sh_offset + section.sh_name)) > 0 &&
            (strcmp(name, ".go.buildinfo") == 0 || strcmp(name, ".note.go.buildid") == 0 ||
             strcmp(name, ".gopclntab") == 0))
            return true;
    }
    return false;
}

/* The dynamic loader can be run as a program. It has no interpreter, but it has a library's name.
 */
static bool has_library_name(int file, const ElfW(Phdr) * segment)
{
    ElfW(Dyn) entry;
    for (size_t at = 0; at < segment->p_filesz; at += sizeof entry) {
        if (!read_at(file, segment->p_offset + at, &entry, sizeof entry) || entry.d_tag == DT_NULL)
            break;
        if (entry.d_tag == DT_SONAME)
            return true;
    }
    return false;
}

static bool is_static(int file, const ElfW(Ehdr) * header)
{
    ElfW(Phdr) segment;
    for (size_t i = 0; i < header->e_phnum; i++)
        if (!read_at(file, header->e_phoff + i * sizeof segment, &segment, sizeof segment) ||
            segment.p_type == PT_INTERP ||
            (segment.p_type == PT_DYNAMIC && has_library_name(file, &segment)))
            return false;
    return header->e_phnum > 0;
}

static bool judge_elf(int file, const char *name, struct error *error)
{
    ElfW(Ehdr) header;
    if (!read_at(file, 0, &header, sizeof header) || memcmp(header.e_ident, ELFMAG, SELFMAG) != 0)
        return true;
    if (!is_for_this_machine(&header))
        return fail(error,
                    "%s is %s, so bqsim cannot give it a bus or a clock; build it for the same "
                    "processor and word size as bqsim",
                    name,
                    header.e_ident[EI_CLASS] == ELFCLASS32 ? "a 32-bit program"
                                                           : "built for another processor");
    if (is_go(file, &header))
        return fail(error,
                    "%s is a Go program, which makes its own system calls however it is linked, so "
                    "bqsim cannot give it a bus or a clock; run it in a virtual machine with "
                    "'bqsim serve'",
                    name);
    return !is_static(file, &header) ||
           fail(error,
                "%s is statically linked, so bqsim cannot give it a bus or a clock; link it "
                "dynamically with the GNU C library, or run it in a virtual machine with 'bqsim "
                "serve'",
                name);
}

bool binary_can_run(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

bool binary_can_be_simulated(const char *path, const char *name, struct error *error)
{
    char line[SCRIPT_LINE_BYTES];
    for (int depth = 0; depth <= MOST_INTERPRETERS && binary_can_run(path); depth++) {
        int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
        if (file < 0)
            break;
        bool fits = judge_elf(file, name, error);
        ssize_t size = read(file, line, sizeof line - 1);
        close(file);
        if (!fits || size < 2 || memcmp(line, "#!", 2) != 0)
            return fits;
        line[size] = '\0';
        char *interpreter = line + 2 + strspn(line + 2, " \t");
        interpreter[strcspn(interpreter, " \t\n")] = '\0';
        path = name = interpreter;
    }
    return true;
}
