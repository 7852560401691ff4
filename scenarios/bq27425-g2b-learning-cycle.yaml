# A bq27425-G2B as TI ships it, with a 4.35 V cell that has lost some capacity. It needs no
# IT_ENABLE: learning begins when it is told of a battery.
name: A bq27425-G2B learns its cell
cell: {model: lco-4v35, soc: 30 %, cycles: 200}
chip: bq27425-g2b
host:
  poll: {every: 5 min, read: [Voltage, StateOfCharge, Flags]}

steps:
  - configure: {Design Capacity: 1000 mAh, Design Energy: 3800 mWh, Terminate Voltage: 3.0 V}
  - expect: chip.mode == "initialization" and not Flags.ITPOR
  - control: BAT_INSERT

  # The first Qmax takes two rested voltages, at least 90 % of the capacity apart.
  - charge: {current: C/2, voltage: 4.35 V, until: C/25}
  - expect: Flags.FC
  - rest: 2 h
  - discharge: {current: C/5, until: 3.0 V}
  - rest: 5 h
  - expect: CONTROL_STATUS.QMAX_UP and not CONTROL_STATUS.RES_UP
  - expect: config.UpdateStatus == 0x35

  # The next discharge fills the resistance table.
  - charge: {current: C/2, voltage: 4.35 V, until: C/25}
  - rest: 2 h
  - discharge: {current: C/5, until: 3.0 V}
  - rest: 5 h
  - expect: CONTROL_STATUS.RES_UP and config.UpdateStatus == 0x36

  # What it now predicts is what the cell delivers.
  - charge: {current: C/2, voltage: 4.35 V, until: C/25}
  - rest: 2 h
  - read: {register: RemainingCapacity, as: predicted}
  - let: {full: cell.passed}
  - discharge: {current: C/5, until: 3.0 V}
  - expect: abs(full - cell.passed - predicted) < 2 % * cell.capacity
  - expect: StateOfCharge <= 1 % and StateOfHealth < 100 %
