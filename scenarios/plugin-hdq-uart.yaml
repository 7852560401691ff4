# plugins/examples/hdq-uart.c makes each HDQ bit out of one UART character.
name: HDQ over a UART as a plugin
cell: {model: lco-1100, soc: 80 %}
chip: {part: bq26500, preset: golden}
host: {plugin: hdq-uart}

steps:
  - discharge: {current: 550 mA, for: 5 min}
  - expect: abs(VOLT - cell.voltage) < 25 mV
