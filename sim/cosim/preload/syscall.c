/* The function syscall: the futexes of C++ and Rust, and calls that would leave the simulation. */
#include <fcntl.h>
#include <linux/futex.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sim/cosim/preload/redirect.h"
#include "sim/cosim/preload/signals.h"
#include "sim/cosim/preload/waits.h"

enum {
    ARGUMENTS = 6,
    FUTEX_WORD = 0,
    FUTEX_OPERATION,
    FUTEX_VALUE,
    FUTEX_LIMIT,
    FUTEX_OTHER,
    FUTEX_BITS
};

union argument {
    long number;
    void *pointer;
};

static long pass_on(long call, const union argument given[ARGUMENTS])
{
    return REAL(syscall)(call, given[0].number, given[1].number, given[2].number, given[3].number,
                         given[4].number, given[5].number);
}

static long futex(union argument given[ARGUMENTS])
{
    int operation = (int)given[FUTEX_OPERATION].number, command = operation & FUTEX_CMD_MASK;
    const struct timespec *limit = given[FUTEX_LIMIT].pointer;
    bool waits = command == FUTEX_WAIT || command == FUTEX_WAIT_BITSET;
    if (command == FUTEX_WAKE || command == FUTEX_WAKE_BITSET)
        wait_note_wake(given[FUTEX_WORD].pointer);
    else if (!waits)
        signals_note_sent();
    if (!waits || !wait_is_virtual(limit))
        return pass_on(SYS_futex, given);
    struct wait wait;
    wait_begin_until(&wait, command == FUTEX_WAIT ? clock_after_ns(limit) : clock_moment_ns(limit),
                     given[FUTEX_WORD].pointer);
    if (command == FUTEX_WAIT)
        given[FUTEX_BITS].number = FUTEX_BITSET_MATCH_ANY;
    given[FUTEX_OPERATION].number = (operation & ~FUTEX_CMD_MASK) | FUTEX_WAIT_BITSET;
    given[FUTEX_LIMIT].pointer = &wait.real_limit;
    return wait_end_call(&wait, pass_on(SYS_futex, given), ETIMEDOUT);
}

static bool names_a_bus(long call, const union argument given[ARGUMENTS])
{
    struct redirect redirect = {.bus = -1};
    if (call == SYS_openat || call == SYS_faccessat)
        redirect_path(&redirect, (int)given[0].number, given[1].pointer);
#ifdef SYS_open
    if (call == SYS_open || call == SYS_access || call == SYS_stat)
        redirect_path(&redirect, AT_FDCWD, given[0].pointer);
#endif
    return redirect.bus >= 0;
}

/* The guard's filter cannot see a path, so it would miss those that are not opened for writing. */
static long report_bus(void)
{
    REAL(syscall)(SYS_ioctl, -1, CHANNEL_DIRECT_LOOK, 0);
    return fail_with(ENOENT);
}

/* The C library has no function for a futex, so this is how everyone reaches one. */
WRAP(long, syscall, long call, ...)
{
    union argument given[ARGUMENTS];
    va_list list;
    va_start(list, call);
    for (size_t i = 0; i < ARGUMENTS; i++)
        given[i].number = va_arg(list, long);
    va_end(list);
    if (call == SYS_kill || call == SYS_tkill || call == SYS_tgkill ||
        call == SYS_pidfd_send_signal)
        signals_note_sent();
    if (names_a_bus(call, given))
        return report_bus();
    return call == SYS_futex ? futex(given) : pass_on(call, given);
}
