/* A mains-powered device that shuts down when the bq27200 in its pack says "empty". */
#include "gauge.h"

enum { FLAGS = 0x0A, EDVF = 1 << 0 };

int bqsim_host_main(int argc, char **argv)
{
    bool bug = wants_bug(argc, argv);
    for (;;) {
        host_delay_ms(START_UP_MS);
        uint8_t flags = 0xFF; /* what a bus gives when only its pull-ups drive it */
        enum host_status status = gauge_read(FLAGS, &flags, 1);
        if (!bug && status != HOST_OK)
            host_log("no pack");
        else if (flags & EDVF)
            host_fail("shutting down: FLAGS is 0x%02X, so the battery is empty", flags);
    }
}
