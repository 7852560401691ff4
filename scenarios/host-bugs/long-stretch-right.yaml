# The master's time-out is longer than the 144 ms for which the gauge may stretch the clock. A
# master that cannot wait so long has to pause after the checksum instead.
name: The master waits out a long stretch
chip: bq27500
bus: {stretch-limit: 150 ms}

steps:
  # Design Capacity, at offset 10 of subclass 48, goes from 0x03E8 to 0x044C.
  - write: {register: BlockDataControl, value: 0}
  - write: {register: DataFlashClass, value: 48}
  - read: {register: BlockDataCheckSum, as: old}
  - i2c: {write: [0x4A, 0x04, 0x4C]}
  - write: {register: BlockDataCheckSum, value: (old + 0x03 + 0xE8 - 0x04 - 0x4C) & 0xFF}
  - i2c: {write: [0x08], read: 2, as: voltage}
  - expect: voltage.ok
