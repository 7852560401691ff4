# The host in block-too-soon.c waits 1 ms between selecting a block and reading it.
name: A block is read once it has arrived
chip: {part: bq27500, config: {Design Capacity: 1100 mAh}}
host: {plugin: block-too-soon}
