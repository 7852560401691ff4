# CC Gain scales the current and CC Delta the charge, so both are set to the resistor that is
# fitted.
name: The gauge is told its sense resistor
chip:
  part: bq27500
  sense: 20 mOhm
  config: {CC Gain: 20 mOhm, CC Delta: 20 mOhm}

steps:
  - discharge: {current: 500 mA, for: 10 s}
  - expect: abs(AverageCurrent - cell.current) < 10 mA
