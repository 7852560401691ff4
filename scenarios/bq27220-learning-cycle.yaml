# A CEDV gauge learns from one discharge, from full to the EDV2 threshold. It needs no rests.
name: Learning cycle on a bq27220
cell: {model: lco-1100, soc: 60 %, cycles: 300}
chip:
  part: bq27220
  preset: golden # set up for a new cell
  config: {Gauging Configuration.EDV_CMP: 0} # fixed thresholds, which suit C/5

steps:
  - charge: {current: 0.5 C, until: C/25}
  - expect: BatteryStatus.FC and StateOfCharge == 100 %
  - expect: FullChargeCapacity > cell.capacity + 30 mAh

  # The load must be 3C/32 or more at EDV2, and nothing may charge the cell on the way.
  - discharge: {current: C/5, for: 1 min}
  - expect: OperationStatus.VDQ
  - discharge: {current: C/5, until: OperationStatus.EDV2}
  - expect: StateOfCharge == 7 % and decisions.capacity-learning.done == 1
  - expect: abs(FullChargeCapacity - cell.capacity) < 30 mAh

  - discharge: {current: C/5, until: BatteryStatus.FD}
  - expect: StateOfCharge == 0 % and cell.soc < 3 %
