# The host in firmware-version.c knows the part by DEVICE_TYPE. With a version that it has not met,
# it says so and keeps to the standard commands, since the data flash's layout can differ.
name: An unexpected firmware version is tolerated
chip: {part: bq27500, identity: {firmware: 0x0108}}
host: {plugin: firmware-version}
