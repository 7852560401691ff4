# A short inside the cell passes no current through the sense resistor. The gauge finds it from
# open-circuit voltages an hour apart, and raises its interrupt on the HDQ pin.
name: An internal short
cell: {model: lco-4v35, soc: 90 %}
chip:
  part: bq27542-g1
  preset: golden
  config:
    Pack Configuration B: 0xB7 # SE_ISD on
    Pack Configuration C: 0xB8 # trip points off, as they supersede every other interrupt
    Pack Configuration D: 0x00 # no interrupts for Imax()

steps:
  - rest: 8 h
  - expect: not SafetyStatus.ISD and pin.HDQ

  - fault: {kind: internal-short, resistance: 20 Ohm}
  - rest: {until: SafetyStatus.ISD, timeout: 3 h}
  - expect: AverageCurrent == 0 mA and SelfDischargeCurrent <= -100 mA
  - expect: not pin.HDQ
