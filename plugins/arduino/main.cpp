/* The linker takes this file only if the user's code has no entry point of its own. */
#include "plugins/arduino/cores.h"

int main()
{
    setjmp(core_start); /* NOLINT(cert-err52-cpp): a reset runs no destructors either */
    core_can_restart = true;
    board_boot(arduino_board.boot_ms);
    setup();
    for (;;) {
        unsigned calls = board_calls;
        loop();
        /* A pass that touched nothing can only be waiting for an interrupt. */
        if (board_calls == calls)
            board_sleep_ns(NS_PER_MS);
        else
            board_poll_ms();
    }
}
