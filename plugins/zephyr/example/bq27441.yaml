chip: bq27441-g1a
host: {start: ready}
steps:
  - rest: 10 s
  - discharge: {current: 400 mA, for: 1 min}
  - expect: AverageCurrent < -380 mA
