# A FlashStream file is played over the bus, as on a production line. Change the part, or a byte of
# the checksum in the file, to see a compare fail.
name: A FlashStream file writes a serial number
cell: {model: lco-1100, soc: 50 %}
chip: bq27425-g2a
steps:
  - flashstream: serial-number.gm.fs
  - expect: not Flags.ITPOR and not Flags.CFGUPMODE

  # Manufacturer Info is in NVM, so it outlasts a reset.
  - control: RESET
  - wait: 2 s
  - expect: Flags.ITPOR and config.BlockA0 == 0x12 and config.BlockA3 == 0x78
