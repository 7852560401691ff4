# The gauge tells the charger what to do at each temperature. It switches nothing itself.
name: JEITA charging limits
cell: {model: supply, voltage: 3.8 V}
chip: bq27542-g1

steps:
  - wait: 5 s
  - expect: ChargingVoltage == 4350 mV and ChargingCurrent == 800 mA

  # Under T2, half of Design Capacity; under T1, nothing.
  - set: {ambient: 5 °C}
  - wait: 1 min
  - expect: ChargingCurrent == 500 mA
  - set: {ambient: -5 °C}
  - wait: 1 min
  - expect: FLAGS.CHG_INH and ChargingCurrent == 0 mA

  # A charge must begin under T4, and may then go on up to T5 at a lower voltage.
  - set: {ambient: 47 °C}
  - charge: {current: 500 mA, voltage: 4.3 V, for: 1 min}
  - expect: ChargingVoltage == 4300 mV
  - set: {ambient: 53 °C}
  - wait: 1 min
  - expect: ChargingVoltage == 4250 mV and not FLAGS.CHG_INH
  - set: {ambient: 62 °C}
  - wait: 1 min
  - expect: FLAGS.CHG_SUS and ChargingVoltage == 0 mV
