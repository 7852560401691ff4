# The gauge has the cell's own OCV table.
cell: {model: nca-18650, soc: 100 %}
chip: {part: bq27500, preset: golden, chemistry: {model: nca-18650, capacity: 2900 mAh}}
steps:
  - rest: 10 min
  - discharge: {current: C/4, for: 2 h}
  - let: {before: StateOfCharge}
  - rest: 5 h
  - expect: abs(StateOfCharge - before) <= 3
