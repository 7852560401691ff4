# One discharge may lower the learned capacity by an eighth at most, so a gauge programmed for a
# much larger cell needs several. The bq27000 is a bq27200 that speaks HDQ.
name: A small cell takes several learning cycles
cell: {model: lco-1100, capacity: 850 mAh, soc: 80 %}
chip:
  part: bq27000
  config: {Design Capacity: 1200 mAh, EDV1: 3.5 V, EDVF: 3.0 V}
host:
  poll: {every: 1 min, read: [VOLT, RSOC, FLAGS]}

steps:
  # 1200 mAh to 1050, then to 920: both times the limit holds LMD above the truth.
  - repeat:
      times: 2
      steps:
        - charge: {current: 0.5 C, voltage: 4.2 V, until: FLAGS.IMIN}
        - read: {register: LMD, as: before}
        - discharge: {current: 300 mA, until: FLAGS.EDV1}
        - read: {register: LMD, as: after}
        - expect: abs(after - before * 7 / 8) < 1 mAh

  # The third step down is within the limit.
  - charge: {current: 0.5 C, voltage: 4.2 V, until: FLAGS.IMIN}
  - discharge: {current: 300 mA, until: FLAGS.EDV1}
  - expect: LMD > after * 7 / 8 + 1 mAh
  - expect: abs(LMD - cell.capacity) < 50 mAh
