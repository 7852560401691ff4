# A cold cell reaches its cut-off with charge still in it. The gauge allows for that in CACT, and
# refuses to learn from such a discharge.
name: Capacity in the cold
cell: {model: lco-1100, soc: 90 %}
chip:
  part: bq27200
  config:
    Design Capacity: 1100 mAh
    EDV1: 3.4 V
    EDVF: 3.0 V
    PKCFG.TCFIX: 1 # the fixed compensation: 0.68 % of the design capacity per degree below 12 °C

steps:
  - charge: {current: 0.5 C, until: FLAGS.IMIN}
  - rest: 10 min
  - expect: CACT == CACD
  - let: {design: LMD}

  # 22 degrees below the threshold take 15 %. The thermometer may be off by 3 K, or 2 %.
  - set: {ambient: -10 °C}
  - rest: 2 h
  - expect: abs(TEMP - cell.temperature) <= 3 K
  - expect: abs(CACD - CACT - 0.15 * design) < 0.021 * design

  - discharge: {current: 0.5 C, until: FLAGS.EDVF}
  - let: {stranded: cell.soc}
  - expect: FLAGS.CI and not FLAGS.VDQ and LMD == design

  # Warm again, the cell gives up the charge that the cold had stranded.
  - set: {ambient: 25 °C}
  - rest: 2 h
  - discharge: {current: 0.5 C, until: cell.voltage < 3.0 V}
  - expect: stranded - cell.soc > 2 %
