/* The linker takes this file only if the user's code has no entry point of its own. */
#include "Arduino.h"
#include "plugins/board/board.h"

int main()
{
    setup();
    for (;;) {
        unsigned calls = board_calls;
        loop();
        /* A pass that touched nothing can only be waiting for an interrupt. */
        if (board_calls == calls)
            board_sleep_ns(BOARD_MS);
        else
            board_poll_ms();
    }
}
