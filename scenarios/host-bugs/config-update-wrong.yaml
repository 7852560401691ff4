# The host in config-update.c stores its value and forgets SOFT_RESET. The value reads back well,
# but gauging stands still until the gauge gives up waiting, 240 s later. The charge that flowed
# meanwhile is never counted, so the state of charge reads high.
name: CONFIG UPDATE is never left
cell: {model: lco-1100, soc: 80 %}
chip: {part: bq27425-g2a, preset: golden}
host: {plugin: config-update, args: [bug]}

steps:
  - rest: 10 s
  - discharge: {current: 1 A, for: 5 min}
  - expect: abs(StateOfCharge - cell.soc) < 4 %
