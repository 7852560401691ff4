/* How a scenario's `host.avr` and the keys beside it reach the plugin: as its argv. */
#pragma once

enum avr_argument {
    AVR_FIRMWARE = 1,
    AVR_MCU, /* empty if not given */
    AVR_CLOCK_HZ,
    AVR_WIRE_SCL, /* unless empty, the TWI unit's pin goes to that line */
    AVR_WIRE_SDA,
    AVR_FIRST_PIN /* from here on, the AVR's pins that `host.pins` wires */
};
