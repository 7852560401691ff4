/* Sets the Design Capacity of a bq27500 that left the factory sealed. */
#include "gauge.h"

enum { DATA_SUBCLASS = 48, DESIGN_CAPACITY_OFFSET = 10, CAPACITY_MAH = 1100 };
enum { UNSEAL_KEY_LOW = 0x0414, UNSEAL_KEY_HIGH = 0x3672, SEALED = 0x0020 };

int bqsim_host_main(int argc, char **argv)
{
    bool bug = wants_bug(argc, argv);
    host_delay_ms(START_UP_MS);
    if (!bug) {
        gauge_control(UNSEAL_KEY_LOW);
        gauge_control(UNSEAL_KEY_HIGH);
    }
    gauge_store(DATA_SUBCLASS, DESIGN_CAPACITY_OFFSET, CAPACITY_MAH);
    gauge_control(SEALED);
    return 0;
}
