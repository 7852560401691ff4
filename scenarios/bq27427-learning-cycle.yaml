# A bq27427 as TI ships it, with a 4.2 V cell that has lost some capacity.
# Bits 0 and 1 of Update Status lift the limits on Qmax and Ra. What it learns stays in RAM, so
# save it with 'bqsim image' and have the host load it after each reset.
name: A bq27427 learns its cell
cell: {model: lco-1100, soc: 30 %, cycles: 200}
chip: bq27427
host:
  poll: {every: 5 min, read: [Voltage, StateOfCharge, Flags]}

steps:
  - control: SET_CFGUPDATE
  - wait: 1100 ms
  - control: CHEM_B # the chemistry for 4.2 V
  - control: SOFT_RESET
  - wait: 2 s
  - configure:
      Design Capacity: 1100 mAh
      Design Energy: 4070 mWh
      Terminate Voltage: 3.0 V
      Update Status: 0x03
      CC Gain: 0.34 # negative from the factory
  - expect: not Flags.ITPOR

  # Qmax takes two rested voltages, far apart.
  - charge: {current: C/2, voltage: 4.2 V, until: C/25}
  - expect: Flags.FC
  - rest: 2 h
  - discharge: {current: C/5, until: 3.0 V}
  - rest: 5 h
  - expect: CONTROL_STATUS.QMAX_UP
  - expect: abs(config.Qmax / 16384 * config.DesignCapacity - cell.capacity) < 3 % * cell.capacity

  # The next discharge fills the resistance table.
  - charge: {current: C/2, voltage: 4.2 V, until: C/25}
  - rest: 2 h
  - discharge: {current: C/5, until: 3.0 V}
  - rest: 5 h
  - expect: CONTROL_STATUS.RES_UP
  - configure: {Update Status: 0x00}

  # What it now predicts is what the cell delivers.
  - charge: {current: C/2, voltage: 4.2 V, until: C/25}
  - rest: 2 h
  - read: {register: RemainingCapacity, as: predicted}
  - let: {full: cell.passed}
  - discharge: {current: C/5, until: 3.0 V}
  - expect: abs(full - cell.passed - predicted) < 2 % * cell.capacity
  - expect: StateOfCharge <= 1 %
