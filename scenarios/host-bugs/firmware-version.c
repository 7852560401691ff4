/* Probes for a bq27500, and reads its state of charge. */
#include "gauge.h"

enum { DEVICE_TYPE = 0x0001, FW_VERSION = 0x0002, STATE_OF_CHARGE = 0x2C };
enum { BQ27500 = 0x0500, TESTED_VERSION = 0x0106 };

static uint16_t ask(uint16_t subcommand)
{
    gauge_control(subcommand);
    return gauge_word(CONTROL);
}

int bqsim_host_main(int argc, char **argv)
{
    bool bug = wants_bug(argc, argv);
    host_delay_ms(START_UP_MS);
    uint16_t type = ask(DEVICE_TYPE);
    uint16_t version = ask(FW_VERSION);
    if (type != BQ27500 || (bug && version != TESTED_VERSION))
        host_fail("no gauge found: type 0x%04X, firmware 0x%04X", type, version);
    if (version != TESTED_VERSION)
        host_log("firmware 0x%04X is untested: leaving its data flash alone", version);
    host_log("the state of charge is %u %%", gauge_word(STATE_OF_CHARGE));
    return 0;
}
