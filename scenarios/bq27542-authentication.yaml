# A host proves that a sealed pack is genuine. The digest is SHA-1(key, SHA-1(key, challenge)), here
# with the factory's key, 0123456789ABCDEFFEDCBA9876543210.
name: Authentication over HDQ
cell: lco-4v35
chip: {part: bq27542-g1, interface: hdq, preset: golden, sealed: true}

steps:
  - wait: 2 s
  # Sealed, block 0 takes the challenge: 00 01 ... 13, then 255 minus the low byte of their sum.
  - hdq: {write: [0x3F, 0x00]}
  - hdq: {write: [0x40, 0x00]}
  - hdq: {write: [0x41, 0x01]}
  - hdq: {write: [0x42, 0x02]}
  - hdq: {write: [0x43, 0x03]}
  - hdq: {write: [0x44, 0x04]}
  - hdq: {write: [0x45, 0x05]}
  - hdq: {write: [0x46, 0x06]}
  - hdq: {write: [0x47, 0x07]}
  - hdq: {write: [0x48, 0x08]}
  - hdq: {write: [0x49, 0x09]}
  - hdq: {write: [0x4A, 0x0A]}
  - hdq: {write: [0x4B, 0x0B]}
  - hdq: {write: [0x4C, 0x0C]}
  - hdq: {write: [0x4D, 0x0D]}
  - hdq: {write: [0x4E, 0x0E]}
  - hdq: {write: [0x4F, 0x0F]}
  - hdq: {write: [0x50, 0x10]}
  - hdq: {write: [0x51, 0x11]}
  - hdq: {write: [0x52, 0x12]}
  - hdq: {write: [0x53, 0x13]}
  - hdq: {write: [0x54, 0x41]}

  # The digest replaces it: 67 D8 D9 05 ... A2 46. A real host compares all 20 bytes.
  - wait: 45 ms
  - hdq: {read: 0x40, as: first}
  - hdq: {read: 0x41, as: second}
  - hdq: {read: 0x53, as: last}
  - expect: first.data[0] == 0x67 and second.data[0] == 0xD8 and last.data[0] == 0x46
