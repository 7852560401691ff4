# Changing Design Capacity by hand, as a driver does. The `configure` step does all this for you.
name: Data memory on a bq27220
cell: {model: lco-1100, soc: 70 %}
chip: bq27220

steps:
  - control: ENTER_CFG_UPDATE
  - wait: {until: OperationStatus.CFGUPDATE, timeout: 1 s}

  # The manual's example reads MACDataLen() before the data. That moves the window on by 32 bytes,
  # so the example goes on to change another parameter, with the wrong checksum.
  - write: {register: ManufacturerAccessControl, value: 0x929F}
  - read: MACDataLen
  - expect: ManufacturerAccessControl == 0x92BF

  # This works: the address and 1200 mAh, a pause, and then the checksum of all four and the length.
  - i2c: {write: [0x3E, 0x9F, 0x92, 0x04, 0xB0]}
  - wait: 250 us
  - i2c: {write: [0x60, 0x1A, 6]}
  - wait: 10 ms
  - control: EXIT_CFG_UPDATE_REINIT
  - wait: 2 s
  - expect: DesignCapacity == 1200 mAh

  # The gauge counts against Full Charge Capacity, so set that too.
  - expect: FullChargeCapacity == 3000 mAh
  - configure: {Full Charge Capacity: 1200 mAh}
  - expect: FullChargeCapacity == 1200 mAh

  # All of it is in RAM, and no flag tells of a reset.
  - control: RESET
  - wait: 2 s
  - expect: DesignCapacity == 3000 mAh
