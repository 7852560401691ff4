# The host in absent-pack.c uses the flags only if the transfer succeeded, and carries on when the
# pack is back.
name: An absent pack is noticed
cell: {model: lco-1100, soc: 80 %}
chip: bq27200
host: {plugin: absent-pack}

steps:
  - wait: 5 s
  - battery: remove
  - wait: 2 s
  - battery: insert
  - wait: 5 s
