# The host in sealed-write.c sends the two halves of the unseal key, with nothing between them. It
# seals the gauge again when it is done.
name: A write between unsealing and sealing
chip: {part: bq27500, sealed: true}
host: {plugin: sealed-write}

steps:
  - wait: 3 s
  - expect: config.DesignCapacity == 1100 mAh
