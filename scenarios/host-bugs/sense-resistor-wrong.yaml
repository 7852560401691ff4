# The board has 20 mOhm, and the gauge's calibration is still for 10 mOhm. The gauge measures only
# the voltage across the resistor, so every current and charge reads double. No rule can see this:
# a known load shows it.
name: The wrong sense resistor
chip:
  part: bq27500
  sense: 20 mOhm

steps:
  - discharge: {current: 500 mA, for: 10 s}
  - expect: abs(AverageCurrent - cell.current) < 10 mA
