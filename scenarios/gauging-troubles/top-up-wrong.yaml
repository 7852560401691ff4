# A top-up in the middle of the discharge disqualifies it, so LMD is not learned.
cell: {model: lco-1100, soc: 90 %}
chip: {part: bq27200, preset: golden}
steps:
  - charge: {current: C/2, until: FLAGS.IMIN}
  - discharge: {current: 400 mA, for: 1 h}
  - charge: {current: 400 mA, for: 10 min}
  - discharge: {current: 400 mA, until: FLAGS.EDV1}
  - expect: decisions.capacity_learning.done == 1
