# Host code beside the steps: plugins/examples/i2c-monitor.c reports every five minutes.
name: An I2C driver as a plugin
cell: {model: lco-1100, soc: 80 %}
chip: {part: bq27542-g1, preset: golden}
host: {plugin: i2c-monitor, args: [300]}

steps:
  - rest: 1 min
  - discharge: {current: 550 mA, for: 30 min}
  - expect: abs(StateOfCharge - cell.soc) < 5 %
