ambient: 25 C
seed: 3
cell: {model: lco-4v35, soc: 50 %, capacity: 2 Ah, resistance: 1.5, cycles: 300}
chip: {part: bq27000, sense: 10 mOhm, tolerance: random, config: {Design Capacity: 2 Ah, EDV1: 3.4 V, Taper Current: C/20, Self Discharge: 0.2 %/day, PKCFG.GPIEN: 1}}
board: {rbi: 100 nF, rbi-resistor: 1 MOhm, offset: 10 uV, sense-error: 1 %, sense-drift: 75 ppm/K}
record: {every: 1 s, signals: [VOLT, FLAGS.VDQ]}
duration: 1 h
steps:
  - set: {ambient: 40 C, over: 10 s}
  - discharge: {pulse: {high: 2 A, low: 100 mA, width: 577 us, period: 4.615 ms}, for: 3 s}
  - discharge: {power: 2 W, for: 3 s, until: 3.3 V}
  - discharge: {resistance: 4 Ohm, for: 3 s}
  - charge: {current: 1 A, voltage: 4.2 V, for: 3 s, until: 50 mA}
  - Hold at 4.1 V for 3 seconds or until C/50
  - profile: {file: log.csv, scale: 2}
  - battery: {swap: {capacity: 1 Ah, soc: 20 %, cycles: 10}}
  - repeat: {times: 2, steps: [rest: 2 s, let: {n: NAC / 2}]}
  - wait: {until: time > 60 s, timeout: 30 s}
