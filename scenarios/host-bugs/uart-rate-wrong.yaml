# The host in uart-rate.c runs its UART at 115200 baud. A 0 is then low for 61 us, where the gauge
# needs 86 us, and a bit lasts 95 us, where it needs 190 us.
name: A UART rate that makes illegal HDQ pulses
cell: {model: lco-1100, soc: 60 %}
chip: {part: bq27000, preset: golden}
host: {plugin: uart-rate, args: [bug]}
