# The host in config-update.c ends with SOFT_RESET, so gauging resumes at once with the new value.
name: CONFIG UPDATE is left with SOFT_RESET
cell: {model: lco-1100, soc: 80 %}
chip: {part: bq27425-g2a, preset: golden}
host: {plugin: config-update}

steps:
  - rest: 10 s
  - discharge: {current: 1 A, for: 5 min}
  - expect: abs(StateOfCharge - cell.soc) < 4 %
