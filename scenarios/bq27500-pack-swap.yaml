# The bq27500 sits on the system's board, and keeps a profile for each of the last two packs. It
# tells them apart by their impedance, which takes an open-circuit voltage and then a load.
name: Two packs take turns
cell: {model: lco-1100, soc: 90 %}
chip: {part: bq27500, preset: golden}
board: {external-power: true, bat-gd-gates-load: true}

steps:
  - discharge: {current: 500 mA, for: 20 min}
  - expect: APPSTAT.LU_PROF == 0 and not pin.BAT_GD

  # With the pack out, the pull-up takes BI/TOUT high, and BAT_GD holds the load off.
  - battery: remove
  - wait: 5 s
  - expect: chip.mode == "bat insert check" and not FLAGS.BAT_DET
  - expect: pin.BI_TOUT and pin.BAT_GD

  # A worn pack. The load is still asked for, but the first voltage is taken without it.
  - battery: {swap: {soc: 60 %, resistance: 200 %}}
  - wait: {until: FLAGS.OCV_GD, timeout: 3 s}
  - expect: FLAGS.WAIT_ID and abs(SOC - cell.soc) < 4 %
  - wait: {until: not FLAGS.WAIT_ID, timeout: 1 min}
  - expect: APPSTAT.LU_PROF == 1
  - wait: 10 min

  # The first pack is known again.
  - battery: {swap: {soc: 75 %}}
  - wait: 1 min
  - expect: not FLAGS.WAIT_ID and APPSTAT.LU_PROF == 0
