# A bqStudio export sets up a factory part for its pack, and the host later changes one value.
name: A pack is set up from a bqStudio export
cell: {model: lco-4v35, soc: 80 %}
chip:
  part: bq27542-g1
  interface: hdq
  sense: 10 mOhm # the export's CC Gain and CC Delta say so too; the factory's suit 5 mOhm
  config: pack.gg.csv
  sealed: true
steps:
  - read: {register: DesignCapacity, as: design}
  - expect: design == 1020 mAh
  - discharge: {current: 500 mA, for: 1 min}
  - expect: abs(AverageCurrent + 500 mA) < 10 mA

  # This unseals the gauge, rewrites the block, reads it back and seals the gauge again.
  - configure: {Terminate Voltage: 3.2 V}
  - expect: config.TerminateVoltage == 3.2 V and CONTROL_STATUS.SS
