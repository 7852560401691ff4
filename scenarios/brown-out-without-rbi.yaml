# With no capacitor on RBI, even a short loss of power wipes the gauge's RAM: a cell that is three
# quarters full reads as empty. Compare brown-out-with-rbi.yaml.
name: Without RBI a brown-out loses the count
cell: {model: lco-1100, soc: 90 %}
chip: bq27200
board: {rbi: 0 nF}

steps:
  - charge: {current: 0.5 C, until: FLAGS.IMIN}
  - discharge: {current: 500 mA, for: 30 min}
  - expect: abs(RSOC - cell.soc) < 5 %

  - fault: {kind: brown-out, voltage: 0 V, for: 100 ms}
  - rest: 10 s

  - read: {register: RSOC, as: reported}
  - expect: MODE.POR and FLAGS.CI
  - expect: reported == 0 % and cell.soc > 70 %
