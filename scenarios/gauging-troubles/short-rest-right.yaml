# The cell rests until its voltage has settled.
cell: {model: lco-1100, soc: 30 %}
chip:
  part: bq27542-g1
  preset: golden
  config: {Update Status: 0}
steps:
  - discharge: {current: C/5, until: 3.0 V}
  - rest: 5 h
  - control: IT_ENABLE
  - charge: {current: C/2, until: C/25}
  - rest: 3 h
  - expect: config.UpdateStatus == 5
