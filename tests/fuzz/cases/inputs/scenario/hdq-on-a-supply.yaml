cell: {model: supply, voltage: 3.8 V, capacity: 1 Ah}
chip: bq26500
bus: {hdq: {one: 30 us, zero: 120 us, break: 200 us, bit: 220 us, recovery: 50 us}}
host: {poll: {every: 2 s, read: [VOLT]}}
steps:
  - set: {voltage: 3 V, over: 1 s}
  - discharge: {power: 1 W, for: 1 s}
  - pin: {GPIO: 1 V, over: 1 ms}
  - hdq: {write: [2, 1]}
  - hdq: {read: 8, as: r}
  - configure: {ILMD: 20}
