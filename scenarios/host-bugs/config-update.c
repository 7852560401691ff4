/* Sets a bq27425's Design Capacity, which takes CONFIG UPDATE mode. */
#include "gauge.h"

enum { STATE_SUBCLASS = 82, DESIGN_CAPACITY_OFFSET = 12, CAPACITY_MAH = 1100 };
enum { SET_CFGUPDATE = 0x0013, SOFT_RESET = 0x0042, FLAGS = 0x06, CFGUPMODE = 1 << 4 };

int bqsim_host_main(int argc, char **argv)
{
    bool bug = wants_bug(argc, argv);
    host_delay_ms(START_UP_MS);
    gauge_control(SET_CFGUPDATE);
    while (!(gauge_word(FLAGS) & CFGUPMODE))
        host_delay_ms(500);
    gauge_store(STATE_SUBCLASS, DESIGN_CAPACITY_OFFSET, CAPACITY_MAH);
    if (!bug)
        gauge_control(SOFT_RESET);
    return 0;
}
