# The gauge is set up for 1600 mAh, and the cell has 1100. At Terminate Voltage the charge falls from
# 30 % to 0.
cell: {model: lco-1100, soc: 100 %}
chip: {part: bq27500, preset: golden, chemistry: {capacity: 1600 mAh}}
steps:
  - rest: 10 min
  - discharge: {current: C/12, until: 2.9 V}
  - rest: 1 min
  - expect: decisions.charge_jump.done == 0
