cell: {soc: 30 %, capacity: 1 Ah, resistance: 1}
chip:
  part: bq27542-g1
  preset: golden
  sense: 5 mOhm
  identity: {firmware: 513}
  timing: {subcommand: 66 us, checksum: 100 ms, block: 1 ms, poll-limit: 10, poll-window: 5 s}
  config: {Design Capacity: 1000 mAh, Design Energy: 3800 mWh, Qmax Cell 0: 1000 mAh, CC Gain: 0.95, Terminate Voltage: 3000 mV, Load Select: 1, Load Mode: 0}
board: {thermistor: {resistance: 10 kOhm, beta: 3435 K}, offset: 1 uV}
steps:
  - discharge: {current: 1 A, for: 5 s}
  - control: {subcommand: 33}
  - write: {register: AtRate, value: -100}
  - charge: {power: 2 W, for: 5 s}
  - configure: {Design Capacity: 1200 mAh}
