# The host reads the gauge on each pass of a 25 ms display loop. The values change only once a
# second, and a gauge that is kept this busy can be reset by its own watchdog.
name: Polling at 40 Hz
chip: bq27500
host:
  poll: {every: 25 ms, read: [Voltage, StateOfCharge]}

steps:
  - discharge: {current: 300 mA, for: 10 s}
