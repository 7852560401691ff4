# The system sleeps through the rest.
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
  - discharge: {current: 0.5 mA, for: 5.5 h}
  - expect: config.UpdateStatus == 5
