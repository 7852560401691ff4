# The gauge loses power just after a load, and takes the sagging voltage for an OCV.
cell: {model: lco-1100, soc: 95 %}
chip: {part: bq27500, preset: golden}
steps:
  - rest: 10 min
  - discharge: {current: C/2, for: 1 h}
  - rest: 1 s
  - let: {before: StateOfCharge}
  - battery: remove
  - wait: 10 s
  - battery: insert
  - wait: 10 s
  - expect: abs(StateOfCharge - before) <= 3
