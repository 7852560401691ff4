# CC Gain and CC Delta are negative, so the charge rises in a discharge.
cell: {model: lco-1100, soc: 70 %}
chip:
  part: bq27425-g2a
  preset: golden
  config: {CC Gain: -0.47095, CC Delta: -559538.8}
steps:
  - rest: 1 min
  - discharge: {current: 250 mA, for: 30 min}
  - expect: AverageCurrent < 0 mA and StateOfCharge < 65 %
