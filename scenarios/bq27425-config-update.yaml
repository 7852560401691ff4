# Changing Design Capacity by hand, as a driver does. The `configure` step does all this for you.
name: CONFIG UPDATE on a bq27425
cell: {model: lco-1100, soc: 70 %}
chip: bq27425-g2a

steps:
  # ITPOR tells the host that RAM holds its defaults.
  - read: {register: Flags, as: flags}
  - expect: flags.ITPOR and DesignCapacity == 1340 mAh
  - control: BAT_INSERT
  - control: SET_CFGUPDATE
  - wait: {until: Flags.CFGUPMODE, timeout: 1 s}

  # Design Capacity is at offset 12 of subclass 82, high byte first: 0x053C becomes 0x044C.
  - write: {register: BlockDataControl, value: 0}
  - write: {register: DataClass, value: 82}
  - write: {register: DataBlock, value: 0}
  - read: {register: BlockDataCheckSum, as: old}
  - i2c: {write: [0x4C, 0x04, 0x4C]}
  - write: {register: BlockDataCheckSum, value: (old + 256 + 0x05 + 0x3C - 0x04 - 0x4C) & 0xFF}

  # Gauging stands still until SOFT_RESET, or for 240 s.
  - control: SOFT_RESET
  - expect: not Flags.CFGUPMODE and not Flags.ITPOR
  - expect: DesignCapacity == 1100 mAh and abs(StateOfCharge - cell.soc) < 3 %

  # That subclass is in NVM. The alarm thresholds are in RAM, and must be sent after each reset.
  - configure: {SOC1 Set Threshold: 12 %}
  - control: RESET
  - wait: 2 s
  - expect: Flags.ITPOR and DesignCapacity == 1100 mAh and config.SOC1SetThreshold == 10 %
