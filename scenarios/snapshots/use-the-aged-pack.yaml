# Run age-a-pack.yaml first. The cell, the gauge and the clock all come from its file.
name: An aged pack's gauge has followed its capacity
restore: aged-pack.json
steps:
  - expect: [time > 10 d, CYCT > 90, not FLAGS.CI]
  - discharge: {current: 0.5 C, for: 1 h}
  - expect: abs(RSOC - cell.soc) < 8 %
