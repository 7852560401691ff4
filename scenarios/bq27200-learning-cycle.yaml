# A new pack's gauge knows only the design capacity in its EEPROM. One discharge from full to the
# EDV1 threshold teaches it what the cell really holds.
name: A new pack learns its capacity
ambient: 25 °C
cell: {model: lco-1100, soc: 40 %}
chip:
  part: bq27200
  sense: 20 mOhm
  config: {Design Capacity: 1200 mAh, EDV1: 3.5 V, EDVF: 3.0 V}
host:
  poll: {every: 5 s, read: [VOLT, AI, RSOC, FLAGS]}

steps:
  # After its first power-up the gauge takes the cell for empty, and says that it may be wrong.
  - rest: 10 s
  - expect: FLAGS.CI and RSOC == 0 %
  - let: {design: LMD}

  # The end of the taper marks the cell full, and arms the learning.
  - charge: {current: 0.5 C, voltage: 4.2 V, until: FLAGS.IMIN}
  - expect: NAC == LMD and FLAGS.VDQ
  - rest: 30 min

  - let: {start: time}
  - discharge: {current: 400 mA, until: FLAGS.EDV1}
  - let: {delivered: 400 mA * (time - start)}
  - read: {register: LMD, as: learned}

  # It learns what it counted, plus a sixteenth of the old capacity for what lies below EDV1.
  # The coulomb counter's gain may be off by 1.7 %.
  - expect: not FLAGS.CI and not FLAGS.VDQ
  - expect: abs(learned - (delivered + design / 16)) < 0.017 * delivered
  - expect: abs(learned - cell.capacity) < 80 mAh

  - discharge: {current: 400 mA, until: FLAGS.EDVF}
  - expect: RSOC == 0 % and cell.soc < 3 %
