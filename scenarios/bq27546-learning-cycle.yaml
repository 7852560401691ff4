# TI's learning cycle on a factory part. Update Status is 4 once Impedance Track is enabled, 5 once
# a charge between two rests has given Qmax, and 6 once a discharge has given the Ra table.
name: A bq27546-G1 learns its cell
cell: {model: lco-4v35, capacity: 1100 mAh, soc: 30 %}
chip:
  part: bq27546-g1
  config: {Design Capacity: 1100 mAh, Design Energy: 4180 mWh}
host:
  poll: {every: 1 min, read: [Voltage, StateOfCharge, Flags]}

steps:
  - discharge: {current: C/5, until: cell.voltage < 3.0 V}
  - rest: 5 h
  - control: IT_ENABLE
  - expect: config.UpdateStatus == 4 and CONTROL_STATUS.QEN

  - charge: {current: C/2, voltage: 4.35 V, until: FLAGS.FC}
  - rest: 2 h
  - expect: config.UpdateStatus == 5
  - expect: abs(config.QmaxCell0 - cell.capacity) < 40 mAh

  - discharge: {current: C/5, until: cell.voltage < 3.0 V}
  - rest: 5 h
  - expect: config.UpdateStatus == 6

  # It now runs out when the cell does.
  - charge: {current: C/2, voltage: 4.35 V, until: FLAGS.FC}
  - rest: 2 h
  - discharge: {current: C/5, until: cell.voltage < 3.1 V}
  - expect: StateOfCharge <= 3 %
