# The gauge expects a 4.35 V charger, so a taper at 4.2 V does not count.
cell: {model: lco-1100, soc: 50 %}
chip:
  part: bq27542-g1
  preset: golden
  config: {Charging Voltage: 4.35 V}
steps:
  - rest: 1 min
  - charge: {current: C/2, voltage: 4.2 V, until: C/20}
  - expect: FLAGS.FC
