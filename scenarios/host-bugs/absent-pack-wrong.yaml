# The gauge is in the pack, and leaves with it. The host in absent-pack.c ignores the NACK and
# believes the 0xFF that it is left with. That has every flag set, so it shuts down for an empty
# battery.
name: An absent pack is read as 0xFF flags
cell: {model: lco-1100, soc: 80 %}
chip: bq27200
host: {plugin: absent-pack, args: [bug]}

steps:
  - wait: 5 s
  - battery: remove
  - wait: 2 s
  - battery: insert
  - wait: 5 s
