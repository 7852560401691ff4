# The cell has rested before the gauge loses power.
cell: {model: lco-1100, soc: 95 %}
chip: {part: bq27500, preset: golden}
steps:
  - rest: 10 min
  - discharge: {current: C/2, for: 1 h}
  - rest: 2 h
  - let: {before: StateOfCharge}
  - battery: remove
  - wait: 10 s
  - battery: insert
  - wait: 10 s
  - expect: abs(StateOfCharge - before) <= 3
