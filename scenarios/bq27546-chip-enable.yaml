# A pack is shipped with CE low. The gauge draws nothing and loses its RAM, but keeps its data flash,
# and finds the charge again from the cell's voltage.
name: A bq27546-G1 is shut down for shipping
cell: {model: lco-4v35, soc: 60 %}
chip: {part: bq27546-g1, preset: golden}

steps:
  - configure: {Block A 0: 0x42}
  - pin: {CE: low}
  - rest: 90 days
  - expect: chip.mode == "shutdown"

  - pin: {CE: high}
  - read: {register: StateOfCharge, as: charge}
  - expect: abs(charge - cell.soc) < 5 %
  - expect: config.BlockA0 == 0x42
