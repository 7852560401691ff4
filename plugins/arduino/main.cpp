/* The linker takes this file only if the user's code has no entry point of its own. */
#include "Arduino.h"
#include "plugins/board/board.h"

int main()
{
    /* An Uno's boot loader. Sketches that address a gauge at once count on its being up by then. */
    constexpr uint32_t usual_boot_ms = 1000;
    board_boot(&arduino_boot_ms ? arduino_boot_ms : usual_boot_ms);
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
