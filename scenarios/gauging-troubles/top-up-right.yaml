# The discharge goes from full to EDV1 with no charge in it.
cell: {model: lco-1100, soc: 90 %}
chip: {part: bq27200, preset: golden}
steps:
  - charge: {current: C/2, until: FLAGS.IMIN}
  - discharge: {current: 400 mA, for: 1 h}
  - discharge: {current: 400 mA, until: FLAGS.EDV1}
  - expect: decisions.capacity_learning.done == 1
