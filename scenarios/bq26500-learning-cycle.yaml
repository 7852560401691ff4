# The bq26500 counts charge with a voltage-to-frequency converter, in steps of 3 uVh. Here its
# EEPROM promises less than the cell holds, and learning upwards has no limit.
name: A bq26500 learns that its cell is larger
cell: {model: lco-1100, soc: 60 %}
chip:
  part: bq26500
  sense: 20 mOhm
  config: {Design Capacity: 845 mAh, EDV1: 3.5 V, EDVF: 3.0 V}
host:
  poll: {every: 1 min, read: [VOLT, RSOC, FLAGS]}

steps:
  # 845 mAh * 20 mOhm / 768 uVh = 22, which becomes LMD's high byte.
  - charge: {current: 0.5 C, voltage: 4.2 V, until: FLAGS.IMIN}
  - expect: LMD == 22 * 256 and FLAGS.CI and FLAGS.VDQ

  # The count runs out early, but waits at a sixteenth until the voltage agrees.
  - let: {start: time}
  - discharge: {current: 400 mA, for: 135 min}
  - expect: RSOC == 6 % and not FLAGS.EDV1 and cell.soc > 12 %

  # The converter's gain may be off by 1 %, and its offset by 15 uV, or 0.75 mA.
  - discharge: {current: 400 mA, until: FLAGS.EDV1}
  - let: {delivered: 400 mA * (time - start)}
  - expect: not FLAGS.CI
  - expect: abs(LMD - (delivered + 845 mAh / 16)) < 0.012 * delivered
