# Run this once. It writes aged-pack.json beside itself, for use-the-aged-pack.yaml.
name: Age a pack by 100 cycles
cell: lco-1100
chip: {part: bq27200, preset: golden}
steps:
  - repeat:
      times: 100
      steps:
        - discharge: {current: 0.5 C, until: 3.0 V}
        - charge: {current: 0.7 C, until: C/50}
        - rest: 10 min
  - save: aged-pack.json
