/* Arduino sketches and libraries. */
#include "sim/cosim/plugin_builder/arduino/units.h"

const struct project_kind arduino_kind = {
    .name = "arduino",
    .title = "Arduino",
    .entry = "setup() and loop(), or main()",
    .flags = "-DARDUINO=10819 -fsigned-char",
    .takes_sketches = true,
    .signs = INCLUDE_OF("(Arduino|WProgram|Wire)\\.h|avr/|util/delay"),
    .framework = "arduino",
    .build = units_build,
};
