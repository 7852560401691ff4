# The host reads the gauge as often as its values change. A faster loop can use a copy.
name: Polling once a second
chip: bq27500
host:
  poll: {every: 1 s, read: [Voltage, StateOfCharge]}

steps:
  - discharge: {current: 300 mA, for: 10 s}
