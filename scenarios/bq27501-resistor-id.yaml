# The bq27501 reads the pack's type from the voltage on its ID resistor. board.rid is the first
# pack's resistor.
name: Packs are told apart by their ID resistor
cell: {model: lco-1100, soc: 80 %}
chip:
  part: bq27501
  preset: golden
  config: {Qmax 1: 2200 mAh}
board: {rid: 8 kOhm, external-power: true}

steps:
  # 8 kOhm gives Pack 0 Voltage, 1070 mV.
  - rest: 5 s
  - expect: APPSTAT.LU_PROF == 0 and not APPSTAT.UNSUPBAT and FCC < 1200 mAh

  # 500 Ohm gives Pack 1 Voltage, 110 mV: the large pack.
  - battery: {swap: {capacity: 2200 mAh, soc: 50 %, rid: 500 Ohm}}
  - rest: 5 s
  - expect: APPSTAT.LU_PROF == 1 and not APPSTAT.UNSUPBAT and FCC > 2000 mAh

  # 1.8 kOhm gives 360 mV, which is neither.
  - battery: {swap: {soc: 70 %, rid: 1.8 kOhm}}
  - rest: 5 s
  - expect: APPSTAT.UNSUPBAT and FLAGS.WAIT_ID

  # The host gives it the older of the two types.
  - configure: {Pack 0 Voltage: 360 mV}
  - rest: 30 s
  - expect: not APPSTAT.UNSUPBAT and APPSTAT.LU_PROF == 0
