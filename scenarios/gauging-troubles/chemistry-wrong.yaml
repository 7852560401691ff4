# The gauge has a cobalt cell's OCV table, and the cell is NCA. The first rested reading moves the
# charge.
cell: {model: nca-18650, soc: 100 %}
chip: {part: bq27500, preset: golden, chemistry: {model: lco-1100, capacity: 2900 mAh}}
steps:
  - rest: 10 min
  - discharge: {current: C/4, for: 2 h}
  - let: {before: StateOfCharge}
  - rest: 5 h
  - expect: abs(StateOfCharge - before) <= 3
