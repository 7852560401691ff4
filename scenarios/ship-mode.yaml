# Ship mode stops the gauge until the pack meets its first device. The bq27000 then does a full
# reset, so whatever it knew of the charge is gone.
name: Ship mode
cell: {model: lco-1100, soc: 90 %}
chip: bq27000
record: {every: 1 h}

steps:
  - charge: {current: 0.5 C, until: FLAGS.IMIN}
  - rest: 1 min
  - write: {register: MODE, value: 0x41} # SHIP, with GPSTAT left high
  - write: {register: CTRL, value: 0xA9}

  # The command only arms it. HDQ must then stay low for 18 s.
  - rest: 1 min
  - expect: chip.mode == "active"
  - set: {pullup: off}
  - rest: 15 s
  - expect: chip.mode == "active"
  - rest: 15 s
  - expect: chip.mode == "ship"

  # Unlike sleep, it makes no estimate of self-discharge.
  - let: {shipped: NAC}
  - rest: 60 d
  - expect: chip.mode == "ship" and NAC == shipped

  - set: {pullup: 10 kOhm}
  - rest: 10 s
  - read: {register: RSOC, as: reported}
  - expect: chip.mode == "active" and not MODE.POR
  - expect: reported == 0 % and FLAGS.CI and cell.soc > 80 %
