chip: {part: bq27200, preset: golden, chemistry: {model: lco-1100, capacity: 1 Ah, resistance: 2}}
bus: {speed: 100 kHz, gap: 66 us, stretch-limit: 1 s, pullup: 4.7 kOhm, pullup-voltage: 3.3 V, capacitance: 30 pF}
steps:
  - fault: {kind: internal-short, resistance: 20 Ohm, for: 2 s}
  - fault: {kind: tab-disconnect, share: 50 %, for: 2 s}
  - fault: {kind: stretch, time: 1 ms, rate: 0.5, count: 1}
  - fault: {kind: bit-flip, bit: 3, count: 1}
  - fault: {kind: brown-out, voltage: 1 V, for: 100 ms}
  - fault: {kind: bounce, for: 1 ms}
  - fault: {kind: stuck-low, line: SDA, for: 1 ms}
  - rest: 3 s
  - i2c: {address: 0x55, write: [8], read: 2, as: r}
  - write: {register: AR, value: 100 mA}
  - expect: r.data[1] > 10
