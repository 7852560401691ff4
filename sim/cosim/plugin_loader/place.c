#include "sim/cosim/plugin_loader/place.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* NOLINTBEGIN(performance-no-int-to-ptr): the kernel gives registers as integers. */
void place_note_signal(struct place *place, ucontext_t *context, uintptr_t fault_address)
{
#if defined(__x86_64__)
    greg_t *registers = context->uc_mcontext.gregs;
    place->wild_call = (uintptr_t)registers[REG_RIP] == fault_address;
    if (place->wild_call) {
        registers[REG_RIP] = *(const greg_t *)registers[REG_RSP] - 1;
        registers[REG_RSP] += (greg_t)sizeof(greg_t);
    }
    place->interrupted_at = (uintptr_t)registers[REG_RIP];
#elif defined(__aarch64__)
    enum { LINK_REGISTER = 30, INSTRUCTION_BYTES = 4 };
    place->wild_call = context->uc_mcontext.pc == fault_address;
    if (place->wild_call)
        context->uc_mcontext.pc = context->uc_mcontext.regs[LINK_REGISTER] - INSTRUCTION_BYTES;
    place->interrupted_at = context->uc_mcontext.pc;
#else
    (void)place, (void)context, (void)fault_address;
#endif
}
/* NOLINTEND(performance-no-int-to-ptr) */

void place_trace(struct place *place)
{
    backtrace(place->frames, PLACE_MOST_FRAMES);
}

/* Gives "FUNCTION at FILE:LINE", without using the heap more than spawning does. */
static bool look_up(const char *path, ptrdiff_t offset, char *answer, size_t size)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    char address[24];
    snprintf(address, sizeof address, "0x%tx", offset);
    char *words[] = {"addr2line", "-pfCe", (char *)path, address, NULL};
    char *variables[] = {"LC_ALL=C", NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child;
    bool spawned = posix_spawnp(&child, words[0], &actions, NULL, words, variables) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    size_t length = 0;
    for (ssize_t count; (count = read(ends[0], answer + length, size - 1 - length)) > 0;)
        length += (size_t)count;
    close(ends[0]);
    if (spawned)
        waitpid(child, NULL, 0);
    answer[length] = '\0';
    return strstr(answer, " at /") && !strstr(answer, ":?");
}

static bool is_users(const char *file)
{
    static const char *const others[] = {"/share/bqsim/", "/plugins/board/", "/usr/include/"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (strstr(file, others[i]))
            return false;
    return true;
}

/* The innermost frame in the user's own source, or else the innermost in the plugin. */
void place_describe(const struct place *place, const char *path, struct buffer *text)
{
    Dl_info info, first = {0};
    ptrdiff_t first_offset = 0;
    for (int i = 0; i < PLACE_MOST_FRAMES && place->frames[i]; i++) {
        if (!dladdr(place->frames[i], &info) || strcmp(info.dli_fname, path) != 0)
            continue;
        ptrdiff_t offset = (char *)place->frames[i] - (char *)info.dli_fbase -
                           ((uintptr_t)place->frames[i] != place->interrupted_at);
        char answer[2 * PATH_MAX];
        if (look_up(path, offset, answer, sizeof answer) && is_users(answer)) {
            const char *line = strrchr(answer, '/') + 1;
            const char *end = strstr(line, " (discriminator");
            buffer_add(text, " (%s+0x%tx), in %.*s at %.*s", basename(path), offset,
                       (int)strcspn(answer, "( "), answer,
                       (int)(end ? (size_t)(end - line) : strcspn(line, "\n")), line);
            return;
        }
        if (!first.dli_fname) {
            first = info;
            first_offset = offset;
        }
    }
    if (first.dli_sname)
        buffer_add(text, ", in %s", first.dli_sname);
    if (first.dli_fname)
        buffer_add(text, " (%s+0x%tx)", basename(path), first_offset);
}
