# The host in uart-rate.c runs its UART at 57600 baud with two stop bits. A 1 is low for 35 us, a 0
# for 122 us, and a bit lasts 191 us. With one stop bit it would be too short.
name: A UART rate that makes legal HDQ pulses
cell: {model: lco-1100, soc: 60 %}
chip: {part: bq27000, preset: golden}
host: {plugin: uart-rate}
