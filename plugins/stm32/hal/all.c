/* One unit, so that a project's headers are read only once. */
#include "clocks.c"
#include "core.c"
#include "gpio.c"
#include "i2c.c"
#include "timers.c"
#include "uart.c"
#include "wakeup.c"
