# Why a gauge in the field may never learn: a top-up during the discharge disqualifies it. The
# limit is 255 counts of 3.57 uVh, which is 45.5 mAh through 20 mOhm.
name: A top-up disqualifies the learning discharge
cell: {model: lco-1100, soc: 90 %}
chip:
  part: bq27200
  sense: 20 mOhm
  config: {Design Capacity: 1200 mAh, EDV1: 3.5 V, EDVF: 3.0 V}

steps:
  - charge: {current: 0.5 C, until: FLAGS.IMIN}
  - let: {design: LMD}
  - discharge: {current: 400 mA, for: 1 h}

  # 40 mAh are forgiven...
  - charge: {current: 400 mA, for: 6 min}
  - expect: FLAGS.VDQ
  # ...but 53 mAh are not.
  - wait: 2 min
  - expect: not FLAGS.VDQ

  - discharge: {current: 400 mA, until: FLAGS.EDV1}
  - expect: FLAGS.CI and LMD == design
