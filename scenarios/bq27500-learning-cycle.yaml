# A bq27500 comes knowing neither the capacity nor the resistance of its cell. Two rests, far apart
# in charge, teach it Qmax; the discharge after them teaches it Ra.
name: A factory bq27500 goes through a learning cycle
cell: {model: lco-1100, soc: 30 %}
chip: bq27500
host:
  poll: {every: 30 s, read: [VOLT, AI, SOC, FLAGS]}

steps:
  - configure: {Design Capacity: 1100 mAh, CC Threshold: 990 mAh}
  - discharge: {current: C/5, until: VOLT < 3.0 V}
  - rest: 5 h

  # Until IT_ENABLE it only counts charge against the factory's Qmax.
  - expect: FLAGS.WAIT_ID and FCC == 1000 mAh and not CONTROL_STATUS.QEN
  - control: IT_ENABLE
  - rest: 10 min
  - expect: CONTROL_STATUS.QEN and not FLAGS.WAIT_ID and config.UpdateStatus0 == 0

  # The first Qmax needs 90 % of Design Capacity between two rested voltages.
  - charge: {current: C/2, voltage: 4.2 V, until: cell.current < 50 mA and VOLT > 4.1 V}
  - expect: FLAGS.FC and not FLAGS.CHG
  - rest: 3 h
  - expect: config.UpdateStatus0 == 1
  - expect: abs(config.Qmax0 - cell.capacity) < 0.03 * cell.capacity

  - discharge: {current: C/5, until: VOLT < 3.0 V}
  - rest: 5 h
  - expect: config.UpdateStatus0 == 2 and APPSTAT.LU_PROF == 0

  # Now it foresees what a discharge will deliver.
  - charge: {current: C/2, voltage: 4.2 V, until: cell.current < 50 mA and VOLT > 4.1 V}
  - rest: 3 h
  - discharge: {current: 400 mA, for: 10 min}
  - let: {promised: RM, start: time}
  - discharge: {current: 400 mA, until: VOLT < 3.0 V}
  - expect: abs(promised - 400 mA * (time - start)) < 0.02 * cell.capacity
