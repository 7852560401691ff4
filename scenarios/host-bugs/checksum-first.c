/* Sets a bq27500's Design Capacity. */
#include "gauge.h"

enum { DATA_SUBCLASS = 48, DESIGN_CAPACITY_OFFSET = 10, CAPACITY_MAH = 1100 };

int bqsim_host_main(int argc, char **argv)
{
    bool bug = wants_bug(argc, argv);
    host_delay_ms(START_UP_MS);
    uint8_t checksum = gauge_prepare(DATA_SUBCLASS, DESIGN_CAPACITY_OFFSET, CAPACITY_MAH);
    if (bug) {
        gauge_write(BLOCK_CHECKSUM, checksum);
        gauge_edit(DESIGN_CAPACITY_OFFSET, CAPACITY_MAH);
    } else {
        gauge_edit(DESIGN_CAPACITY_OFFSET, CAPACITY_MAH);
        gauge_write(BLOCK_CHECKSUM, checksum);
    }
    return 0;
}
