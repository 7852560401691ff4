# The gauge expects the charger's 4.2 V.
cell: {model: lco-1100, soc: 50 %}
chip:
  part: bq27542-g1
  preset: golden
  config: {Charging Voltage: 4.2 V}
steps:
  - rest: 1 min
  - charge: {current: C/2, voltage: 4.2 V, until: C/20}
  - expect: FLAGS.FC
