# The host in firmware-version.c accepts only the version on its author's desk. A later lot of the
# same part arrives, and the product finds no gauge. chip.identity stands in for that lot.
name: An unexpected firmware version is refused
chip: {part: bq27500, identity: {firmware: 0x0108}}
host: {plugin: firmware-version, args: [bug]}
