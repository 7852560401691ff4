# The capacitor on RBI keeps the gauge's RAM alive while it stays above 1.3 V. At the worst-case
# 20 nA, 100 nF fall from 2.0 V to there in 3.5 s. Compare brown-out-without-rbi.yaml.
name: RBI carries the count through a brown-out
cell: {model: lco-1100, soc: 90 %}
chip: bq27200
board: {rbi: 100 nF}

steps:
  - charge: {current: 0.5 C, until: FLAGS.IMIN}
  - discharge: {current: 500 mA, for: 30 min}
  - rest: 1 min
  - expect: FLAGS.VDQ and not MODE.POR
  - let: {before: NAC}

  - fault: {kind: brown-out, voltage: 0 V, for: 2 s}
  - rest: 1 s
  - expect: chip.mode == "data retention"
  - rest: 10 s

  # The count survives, but any reset ends a learning discharge.
  - read: {register: NAC, as: after}
  - expect: after == before
  - expect: MODE.POR and not FLAGS.VDQ
