# The host in block-too-soon.c reads BlockData() straight after selecting a block. The gauge is
# still fetching it, and answers with what the buffer held before. A debugger or a print statement
# adds enough delay to hide this.
name: A block is read too soon after selecting it
chip: {part: bq27500, config: {Design Capacity: 1100 mAh}}
host: {plugin: block-too-soon, args: [bug]}
