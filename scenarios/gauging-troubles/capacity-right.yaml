# The gauge is set up for the cell's own capacity.
cell: {model: lco-1100, soc: 100 %}
chip: {part: bq27500, preset: golden, chemistry: {capacity: 1100 mAh}}
steps:
  - rest: 10 min
  - discharge: {current: C/12, until: 2.9 V}
  - rest: 1 min
  - expect: decisions.charge_jump.done == 0
