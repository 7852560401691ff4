# A real bq27500, as Omar Mekkawy captured it on its evaluation board: the same stored data and the
# same history, on a bench supply. The expected values are those that the real part gave.
# docs/chips/bq27500-captures.md has the source and the differences.
name: A real bq27500 near the end of a charge
ambient: 24.9 °C
cell: {model: supply, voltage: 4.1 V}
chip:
  part: bq27500
  identity: {firmware: 0x0100}
  config:
    Design Capacity: 2200 mAh
    Qmax 1: 2200 mAh
    Terminate Voltage: 2500 mV
    Chg Current Threshold: 250 mA
    Cycle Count 0: 1
    Pack V% Range: 20 %
    CC Delta: 559500
    CC Offset: -1339
    Int Temp Offset: 0x4E
bus: {speed: 33 kHz}

steps:
  # Its lot codes, in subclass 56, have no names in the datasheet.
  - wait: 1 s
  - i2c: {write: [0x61, 0x00]}
  - i2c: {write: [0x3E, 56, 0]}
  - i2c: {write: [0x40, 0x07, 0x10, 0x00, 0x00, 0x6D, 0x44, 0xAA, 0x20, 0x01, 0xF4]}
  - i2c: {write: [0x60, 0x78]}

  # At rest it measures its own offset. Then it meets its standby load and its heaviest one.
  - rest: 1 min
  - discharge: {current: 9 mA, for: 10 min}
  - discharge: {current: 1219 mA, for: 5 s}

  # The charge has to begin above Chg Current Threshold, or DSG would stay set.
  - set: {voltage: 4.187 V}
  - charge: {current: 500 mA, until: RM >= 970 mAh}
  - charge: {current: 147 mA, until: RM >= 977 mAh}
  - expect: FLAGS == 0x0138 and SOC == 98 and TTF == 11 and STTE == 6513
  - expect: abs(AI - 147) <= 1 and abs(AP - 615) <= 5 and abs(AE - 3697) <= 40

  - charge: {current: 137 mA, until: RM >= 984 mAh}
  - control: {subcommand: CONTROL_STATUS, as: status}
  - expect: status == 0x0004 and FLAGS == 0x0038
  - expect: abs(VOLT - 4187) <= 2 and abs(TEMP - 2981) <= 2
  - expect: NAC == 984 and FAC == 1000 and FCC == 1000 and SOC == 99
  - expect: abs(AI - 137) <= 1 and abs(AP - 574) <= 5 and abs(AE - 3726) <= 40
  - expect: SI == -9 and STTE == 6560 and abs(MLI + 1219) <= 2 and MLTTE == 48
  - expect: TTF == 9 and TTE == 65535 and TTECP == 65535 and ARTTE == 65535
