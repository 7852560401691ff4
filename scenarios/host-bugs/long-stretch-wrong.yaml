# While the gauge writes its flash, it holds SCL low in the next packet. This master's time-out is
# ample for every other access, so it fails only just after a block has been stored.
name: The master gives up on a long stretch
chip: bq27500
bus: {stretch-limit: 10 ms}

steps:
  # Design Capacity, at offset 10 of subclass 48, goes from 0x03E8 to 0x044C.
  - write: {register: BlockDataControl, value: 0}
  - write: {register: DataFlashClass, value: 48}
  - read: {register: BlockDataCheckSum, as: old}
  - i2c: {write: [0x4A, 0x04, 0x4C]}
  - write: {register: BlockDataCheckSum, value: (old + 0x03 + 0xE8 - 0x04 - 0x4C) & 0xFF}
  - i2c: {write: [0x08], read: 2, as: voltage}
  - expect: voltage.ok
