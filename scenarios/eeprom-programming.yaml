# The pack maker's station programs the EEPROM: enable, write, read back, pulse PGM with 21 V,
# disable. The first half spells that out; `configure` does the same in one step.
name: Programming the EEPROM
cell: {model: supply, voltage: 3.8 V}
chip:
  part: bq27200
  sense: 20 mOhm
  config: {ILMD: 0x10}

steps:
  # 1100 mAh * 20 mOhm / (256 * 3.57 uVh) = 24
  - write: {register: EE_EN, value: 0xDD}
  - write: {register: ILMD, value: 24}
  - read: {register: ILMD, as: written}
  - expect: written == 24 and config.ILMD == 0x10 # not stored before the pulse

  # 0.5 to 1.5 ms up, 10 to 100 ms high, 0.5 to 1.5 ms down.
  - pin: {PGM: 21 V, over: 1 ms}
  - wait: 50 ms
  - pin: {PGM: 0 V, over: 1 ms}
  - wait: 5 ms
  - write: {register: EE_EN, value: 0x00}
  - expect: config.ILMD == 24

  # A full reset loads LMD from the EEPROM.
  - wait: 5 s
  - write: {register: MODE, value: 0x42} # FRST, with GPSTAT left high
  - write: {register: CTRL, value: 0xA9}
  - wait: 5 s
  - read: {register: LMD, as: capacity}
  - expect: capacity == 24 * 256

  # 3200 mV / 8 - 256 = 144
  - configure: {EDVF: 3.2 V}
  - read: {register: SEDVF, as: threshold}
  - expect: threshold == 144
