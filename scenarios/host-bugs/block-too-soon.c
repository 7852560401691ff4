/* Reads a bq27500's Design Capacity from its data flash. */
#include "gauge.h"

enum { DATA_SUBCLASS = 48, DESIGN_CAPACITY_OFFSET = 10 };

int bqsim_host_main(int argc, char **argv)
{
    bool bug = wants_bug(argc, argv);
    host_delay_ms(START_UP_MS);
    gauge_select(DATA_SUBCLASS);
    if (!bug)
        host_delay_ms(1);
    uint8_t bytes[2];
    if (gauge_read(BLOCK_DATA + DESIGN_CAPACITY_OFFSET, bytes, sizeof bytes) != HOST_OK)
        return 1;
    host_log("Design Capacity is %d mAh", bytes[0] << 8 | bytes[1]);
    return 0;
}
