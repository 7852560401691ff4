# plugins/examples/hdq-gpio.c times every pulse itself, and notices when the pack is pulled.
name: Bit-banged HDQ as a plugin
cell: {model: lco-1100, soc: 80 %}
chip: {part: bq27000, preset: golden}
host:
  plugin: hdq-gpio
  args: PA3
  pins: {PA3: HDQ}

steps:
  - discharge: {current: 550 mA, for: 5 min}
  - expect: abs(VOLT - cell.voltage) < 25 mV
  - battery: remove
  - wait: 1 min
