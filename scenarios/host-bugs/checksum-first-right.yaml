# The host in checksum-first.c changes the bytes, and then writes the checksum, which stores them.
name: The checksum is sent after the data
chip: bq27500
host: {plugin: checksum-first}

steps:
  - wait: 3 s
  - expect: config.DesignCapacity == 1100 mAh
