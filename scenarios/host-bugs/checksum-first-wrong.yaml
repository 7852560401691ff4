# The host in checksum-first.c works out the right checksum, but sends it first. Writing the
# checksum is what stores a block, so the gauge holds it against the old bytes and drops it. The
# new bytes are then never stored. Every byte is acknowledged, and reading the block back even
# shows them.
name: The checksum is sent before the data
chip: bq27500
host: {plugin: checksum-first, args: [bug]}

steps:
  - wait: 3 s
  - expect: config.DesignCapacity == 1100 mAh
