# No current crosses the sense resistor on a shelf, so the gauge estimates self-discharge. With
# SD = 8 it takes 1/512 off its count every 23.3 h at 20 to 30 °C, and twice as often 10 K higher.
name: A month on the shelf
cell: {model: lco-1100, soc: 90 %}
chip:
  part: bq27200
  config: {DMFSD: 0x48} # a 19.6 uV filter, and SD = 8
record: {every: 1 h}

steps:
  - charge: {current: 0.5 C, until: FLAGS.IMIN}
  - rest: 1 min
  - let: {full: NAC}

  # Out of its device the bus lines fall, and after 18 s the gauge sleeps.
  - set: {pullup: off}
  - rest: 1 min
  - expect: chip.mode == "sleep"

  # 15 estimates in the first half of the month: (511/512)^15 = 0.971.
  - rest: 15 d
  - expect: abs(NAC / full - 0.971) < 0.003

  # 31 more in a warm second half: (511/512)^46 = 0.914.
  - set: {ambient: 35 °C}
  - rest: 15 d
  - set: {pullup: 10 kOhm}
  - rest: 10 s
  - expect: chip.mode == "active"
  - read: {register: NAC, as: left}
  - expect: abs(left / full - 0.914) < 0.005
