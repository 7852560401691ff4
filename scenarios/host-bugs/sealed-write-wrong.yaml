# The host in sealed-write.c worked on the evaluation board, which is unsealed. Production packs
# are sealed: they refuse the block commands, and this host does not look at the result.
name: A write while sealed
chip: {part: bq27500, sealed: true}
host: {plugin: sealed-write, args: [bug]}

steps:
  - wait: 3 s
  - expect: config.DesignCapacity == 1100 mAh
