# Taper Current is well above the charger's cut-off.
cell: {model: lco-1100, soc: 50 %}
chip:
  part: bq27542-g1
  preset: golden
  config: {Taper Current: 160 mA}
steps:
  - rest: 1 min
  - charge: {current: C/2, voltage: 4.2 V, until: 130 mA}
  - expect: FLAGS.FC
