/* A power-on self-test with a bq27500: with no charger attached, the battery must be draining. */
#include "gauge.h"

enum { AVERAGE_CURRENT = 0x14, SETTLE_MS = 5000 };

int bqsim_host_main(int argc, char **argv)
{
    bool bug = wants_bug(argc, argv);
    host_delay_ms(SETTLE_MS);
    uint16_t raw = gauge_word(AVERAGE_CURRENT);
    int current_ma = bug ? raw : (int16_t)raw;
    if (current_ma > 0)
        host_fail("charging at %d mA with no charger", current_ma);
    host_log("discharging at %d mA", -current_ma);
    return 0;
}
