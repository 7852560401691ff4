# SHUTDOWN switches a bq27441's regulator off. A rise of GPOUT wakes it, with ROM's defaults.
name: A bq27441 shuts down and loses its configuration
cell: {model: lco-1100, soc: 70 %}
chip: {part: bq27441-g1a, preset: golden}

steps:
  - wait: 5 s
  - expect: DesignCapacity == 1100 mAh and not Flags.ITPOR
  - control: SHUTDOWN_ENABLE
  - control: SHUTDOWN
  - wait: 1 h
  - expect: chip.mode == "shutdown"

  - pin: {GPOUT: low}
  - wait: 1 ms
  - pin: {GPOUT: float}
  - wait: 2 s
  - expect: Flags.ITPOR and DesignCapacity == 1340 mAh

  # ITPOR tells the host to configure it again.
  - configure: {Design Capacity: 1100 mAh, Design Energy: 4070 mWh}
  - expect: not Flags.ITPOR and abs(StateOfCharge - cell.soc) < 5 %
